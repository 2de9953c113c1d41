"""Matches the rows of a file of replies with the items that they answer."""

from collections import defaultdict, deque
from collections.abc import Mapping, Sequence

from arena.core.items import Item
from arena.core.spreadsheet import restored
from arena.readers.replies.contents import Row, asked_in, named, plain, refusal, reply_turns
from arena.readers.replies.evidence import Evidence
from arena.readers.replies.numbering import POSITIONS, counted, settled
from arena.readers.table import listed, quoted

# For a column of the file, what it holds for each item.
Keys = dict[str, list[str]]

# An earlier name wins over a later one.
_REPLY_NAMES = """reply replies output modeloutput response completion prediction generation 回复 输出 回答
    modelresponse modelanswer actualoutput generatedtext predicted predictedlabel pred messages"""
_QUESTION_NAMES = "question prompt input text 问题 题目"
_ASKED = "user message"
_FROM_ZERO = " Positions count from 0, unless the column is called position_from_1."
_NUMBER_THEM = "number the rows in a column position_from_0 or position_from_1"
# These mark a run's own export, which as CSV guards text that looks like a formula.
_EXPORTED = {"position", "messages", "reply", "outcome"}


def column_of_calls(rows: Sequence[Row], items: Sequence[Item]) -> str | None:
    """Where the dataset offers tools, the calls are the reply."""
    column = named(list({name: None for row in rows for name in row}), ["tool_calls", "calls"])
    if column and any(column in item.columns for item in items):
        raise refusal(
            f"The column {quoted(column)} is also the dataset's own, and so may hold the calls expected. "
            "Name the column of the calls that were made in column."
        )
    return column


def match_replies(
    rows: Sequence[Row], items: Sequence[Item], aliases: Mapping[str, str], column: str | None = None
) -> dict[int, list[str]]:
    """By position, one reply for each turn. `aliases` has the dataset's own names for an item's parts."""
    if not rows:
        raise refusal("The file holds no replies.")
    columns = list({name: None for row in rows for name in row})
    is_export = _EXPORTED.issubset(columns)
    if is_export and isinstance(rows[0].get("messages"), str):
        rows = [{name: restored(cell) for name, cell in row.items()} for row in rows]
    questions, ids = [plain(item.question) for item in items], _ids(items)
    asking = [name for name, part in aliases.items() if part == "question"] + _QUESTION_NAMES.split()
    keys = _keys_by_name(columns, asking, questions, ids)
    column = _reply_column(columns, column, keys, rows)
    keys.pop(column, None)
    if not any(_fits(rows, name, values) for name, values in keys.items()):
        others = [name for name in columns if name != column]
        keys = _keys_by_content(rows, others, questions, ids, keys) or keys
    if not keys and all(asked := [asked_in(row.get(column)) for row in rows]):
        rows = [{**row, _ASKED: text} for row, text in zip(rows, asked, strict=True)]
        keys = {_ASKED: questions}
    own_ids = {name: ids[own] for name in columns if name != column and (own := named(list(ids), [name]))}
    evidence = Evidence(rows, column, questions, own_ids)
    has_questions = any(values is questions for values in keys.values())
    for name, values in keys.items():
        if values is not questions and not is_export:
            keys[name] = settled(
                rows, name, values, evidence, is_own=name in own_ids, is_checked=has_questions
            )
    positions = _matched(rows, keys, questions) if keys else _in_order(rows, columns, column, len(items))
    if not has_questions:
        evidence.refuse_if_contradicted(positions, f"by {listed(list(keys))}" if keys else "in order")
    elif len(keys) == 1:
        _refuse_namesakes(positions, items, questions)
    return {
        position: reply_turns(row, column, items[position], f"Row {number:,}")
        for number, (row, position) in enumerate(zip(rows, positions, strict=True), 1)
    }


def _ids(items: Sequence[Item]) -> Keys:
    """The dataset's columns that tell its rows apart."""
    names = (name for name in items[0].columns if not named([name], _REPLY_NAMES.split()))
    columns = ((name, [plain(item.columns.get(name)) for item in items]) for name in names)
    return {name: values for name, values in columns if len(set(values)) == len(items) > 1}


def _keys_by_name(columns: list[str], asking: list[str], questions: list[str], ids: Keys) -> Keys:
    keys = {question: questions} if (question := named(columns, asking)) else {}
    for name, first in POSITIONS.items():
        if position := named(columns, [name]):
            return keys | {position: counted(first, len(questions))}
    for name in columns:
        if name not in keys and (own := named(list(ids), [name])):
            return keys | {name: ids[own]}
    return keys


def _keys_by_content(
    rows: Sequence[Row], columns: list[str], questions: list[str], ids: Keys, by_name: Keys
) -> Keys:
    """The questions or ids under another name. Numbers look alike, so both columns must be called ids."""
    for name in columns:
        for own, values in [("question", questions), *ids.items()]:
            is_comparable = not values[0].isdecimal() or (_is_id(name) and _is_id(own))
            if is_comparable and _fits(rows, name, values):
                return {key: held for key, held in by_name.items() if held is questions} | {name: values}
    return {}


def _is_id(name: str) -> bool:
    return name.casefold().endswith("id")


def _fits(rows: Sequence[Row], column: str, values: list[str]) -> bool:
    known = set(values)
    return 2 * sum(plain(row.get(column)) in known for row in rows) > len(rows)


def _reply_column(columns: list[str], given: str | None, keys: Keys, rows: Sequence[Row]) -> str:
    if found := named(columns, [given] if given else _REPLY_NAMES.split()):
        return found
    if given:
        raise refusal(f"The file has no column {quoted(given)}; the columns are {listed(columns)}.")
    free = [name for name in columns if name not in keys]
    # A bare list of texts is read as prompts, and "text" may as well be what was answered.
    if not free and (alone := columns[0] if len(columns) == 1 else named(columns, ["text"])):
        free = [] if _fits(rows, alone, keys[alone]) or named([alone], ["question"]) else [alone]
    if len(free) != 1:
        raise refusal(
            f"No column holds the replies; the columns are {listed(columns)}. "
            'Call one "reply", or name it in column.'
        )
    return free[0]


def _in_order(rows: Sequence[Row], columns: list[str], replies: str, size: int) -> Sequence[int]:
    advice = f"Add a column question, or {_NUMBER_THEM}."
    if len(rows) != size:
        raise refusal(
            f"The file has {len(rows):,} replies and the dataset {size:,} questions, so they cannot be "
            f"matched in order. {advice}"
        )
    for name in columns:
        cells = [plain(row.get(name)) for row in rows]
        for numbers in (counted(first, size) for first in (0, 1)):
            if name != replies and size > 2 and cells != numbers and set(cells) == set(numbers):
                raise refusal(f"The column {quoted(name)} shows that the rows are out of order. {advice}")
    return range(size)


def _matched(rows: Sequence[Row], keys: Keys, questions: list[str]) -> list[int]:
    """Beside an id, the question may stand inside the prompt that was sent."""
    asked = next((name for name, values in keys.items() if values is questions), None)
    if asked is None or len(keys) == 1:
        return _positions(rows, keys)
    positions = _positions(rows, {name: values for name, values in keys.items() if name != asked})
    is_inside = (questions[at] in plain(row.get(asked)) for row, at in zip(rows, positions, strict=True))
    return positions if all(is_inside) else _positions(rows, keys)


def _refuse_namesakes(positions: Sequence[int], items: Sequence[Item], questions: list[str]) -> None:
    """Items that share only their question are told apart by order, so that must be whole and unbroken."""
    alike: dict[str, list[int]] = defaultdict(list)
    for position, question in enumerate(questions):
        alike[question].append(position)
    answered, is_in_order = set(positions), list(positions) == sorted(positions)
    for question, group in alike.items():
        if group[0] not in answered or (is_in_order and group[-1] in answered):
            continue
        if len({(items[at].passage, tuple(items[at].choices)) for at in group}) > 1:
            raise refusal(
                f"{len(group):,} items ask {quoted(question)} with different passages or choices, and the "
                f"file does not show which a row answers. Add the dataset's ids, or {_NUMBER_THEM}."
            )


def _positions(rows: Sequence[Row], keys: Keys) -> list[int]:
    """Copies of a question are answered in their order."""
    waiting: dict[tuple[str, ...], deque[int]] = defaultdict(deque)
    for position, held in enumerate(zip(*keys.values(), strict=True)):
        waiting[held].append(position)
    positions = []
    for number, row in enumerate(rows, 1):
        held = tuple(plain(row.get(name)) for name in keys)
        if not waiting.get(held):
            fault = "is answered by an earlier row too" if held in waiting else "is not in the dataset"
            told = " with ".join(f"{name} {quoted(value)}" for name, value in zip(keys, held, strict=True))
            counting = _FROM_ZERO if named(list(keys), ["position"]) else ""
            raise refusal(f"Row {number:,} answers {told}, which {fault}.{counting}")
        positions.append(waiting[held].popleft())
    return positions
