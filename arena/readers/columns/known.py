"""Layouts that the general rules would misread. A rule that serves one benchmark belongs here."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from arena.readers.cells import structure_in, text_of
from arena.readers.columns.names import role_name
from arena.readers.options import Columns
from arena.readers.table import LeftOut, Record, Table

TOOL_COLUMNS = ("tools", "function", "functions")
_COPA = {"cause": "What was the cause of this?", "effect": "What happened as a result?"}


@dataclass(frozen=True)
class Known:
    name: str
    # A file is of this layout if it has all of these columns, and one of its first rows passes the test.
    columns: str
    test: Callable[[Record], object] = lambda _: True
    # Columns to add to each row, or to replace.
    rewrite: Callable[[Record], dict[str, Any]] | None = None
    roles: dict[str, tuple[str, ...]] = field(default_factory=dict)
    # Further columns that the rewriting or a check uses, or that are known not to be needed.
    used: str = ""
    # Its rows are checked by their other columns, none of which is to be taken for a key.
    keyless: bool = False
    # Its prompts keep the white space at their ends.
    verbatim: bool = False


def _field(row: Record, column: str, key: str) -> Any:
    return value.get(key) if isinstance(value := row.get(column), dict) else None


def _offers_tools(row: Record) -> bool:
    keys = [structure_in(value) for name, value in row.items() if value and role_name(name) == "answer"]
    if not all(isinstance(key, list | dict) for key in keys):
        return False
    values = [structure_in(row.get(column)) for column in TOOL_COLUMNS]
    tools = [tool for value in values for tool in (value if isinstance(value, list) else [value])]
    return any(isinstance(tool, dict) and not tool.keys().isdisjoint(("name", "function")) for tool in tools)


def _is_unanswerable(row: Record) -> bool:
    return row.get("is_impossible") is True or _field(row, "answers", "text") == []


def _squad(row: Record) -> dict[str, Any]:
    if _is_unanswerable(row):
        raise LeftOut
    return {}


def _drop(row: Record) -> dict[str, Any]:
    def written(answer: Any) -> str:
        if not isinstance(answer, dict):
            return text_of(answer, "its answer")
        spans = answer["spans"] if isinstance(answer.get("spans"), list) else []
        date = " ".join(text_of(_field(answer, "date", part)) for part in ("day", "month", "year"))
        return text_of(answer.get("number")) or ", ".join(map(text_of, spans)) or " ".join(date.split())

    return {"answer": written(row.get("answer"))}


def _wsc(row: Record) -> dict[str, Any]:
    noun, pronoun = (_field(row, "target", key) or row.get(key) for key in ("span1_text", "span2_text"))
    return {"question": f'In this text, does "{pronoun}" refer to "{noun}"? Answer yes or no.'}


def _cruxeval(row: Record) -> dict[str, Any]:
    return {"question": f"What does f({text_of(row.get('input'))}) return? Write it as a Python literal."}


_LAYOUTS = (
    Known("HumanEval", "prompt entry_point test", used="canonical_solution", keyless=True, verbatim=True),
    Known("MBPP", "test_list", used="code test_setup_code test_imports challenge_test_list", keyless=True),
    Known("IFEval", "prompt instruction_id_list", used="kwargs", keyless=True, verbatim=True),
    Known(
        "tool calls",
        "",
        _offers_tools,
        roles={"answer": (), "example": ()},
        used="tools function functions ground_truth expected expected_calls tool_calls answer",
        keyless=True,
    ),
    Known("Z-Bench", "Prompt GPT4 GPT3.5"),
    Known("SQuAD 2.0", "question answers is_impossible", rewrite=_squad, used="plausible_answers"),
    Known(
        "SQuAD",
        "question context answers",
        lambda row: _field(row, "answers", "answer_start") is not None,
        _squad,
    ),
    Known(
        "DROP",
        "question answer",
        lambda row: _field(row, "answer", "spans") is not None,
        _drop,
        used="validated_answers",
    ),
    Known(
        "DROP",
        "question answers_spans",
        rewrite=lambda row: {"answer": _field(row, "answers_spans", "spans")},
        roles={"answer": ("answer",)},
    ),
    Known(
        "COPA",
        "premise choice1 choice2 question",
        lambda row: row.get("question") in tuple(_COPA),
        lambda row: {"question": _COPA.get(str(row.get("question")), row.get("question"))},
    ),
    Known(
        "WSC",
        "text label",
        lambda row: _field(row, "target", "span1_text") or row.get("span1_text"),
        _wsc,
        {"question": ("question",), "passage": ("text",), "answer": ("label",)},
        used="target",
    ),
    Known(
        "CRUXEval",
        "code input output",
        lambda row: "def f(" in str(row.get("code")),
        _cruxeval,
        {"question": ("question",), "passage": ("code",), "answer": ("output",)},
    ),
)


def apply_known(table: Table, mapping: Columns) -> None:
    columns = set(table.columns)
    fitting = (each for each in _LAYOUTS if columns.issuperset(each.columns.split()))
    if not (known := next((each for each in fitting if any(map(each.test, table.sample))), None)):
        return
    # Whoever names a column for a part that the layout would make up knows better.
    if known.rewrite and not mapping.keys().isdisjoint(("prompt", *known.roles)):
        return
    table.assumed["layout"] = known.name
    table.roles = known.roles | table.roles
    table.used += (*known.columns.split(), *known.used.split())
    table.keyless |= known.keyless
    table.verbatim |= known.verbatim
    table.rewrite = known.rewrite
    added = [column for each in known.roles.values() for column in each if column not in columns]
    table.columns += added
    table.filled.update(added)
