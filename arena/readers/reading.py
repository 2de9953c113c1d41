"""Reads a whole upload, and decides what is skipped and what is refused."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from arena.core.errors import InvalidInput
from arena.core.items import Item, Kind
from arena.readers import plausibility
from arena.readers.columns.known import apply_known
from arena.readers.columns.layout import find_layout
from arena.readers.formats.archive import split_of, subject_of
from arena.readers.formats.sources import Source, find_sources
from arena.readers.limits import MAX_SKIPPED, Budget
from arena.readers.options import Options, parse_columns
from arena.readers.rows.checks import check_columns
from arena.readers.rows.keys import find_convention
from arena.readers.rows.reader import Draft, RowReader
from arena.readers.table import NoQuestions, Place, Table, Unusable, listed

Skipped = list[tuple[Place, str]]


@dataclass(frozen=True)
class Reading:
    items: list[Item]
    subjective: bool
    warnings: list[str]
    # What was detected or chosen. What differs between the files of a zip stands under "files".
    assumed: dict[str, Any]
    # What the file itself says of how it is asked and checked.
    recipe: dict[str, Any] = field(default_factory=dict)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Rows form no cycles, and searching a million of them for some took a third of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def read_dataset(
    data: bytes,
    filename: str,
    *,
    columns: Mapping[str, Any] | None = None,
    encoding: str | None = None,
    index_base: int | None = None,
    answer_format: str | None = None,
    keyless: bool = False,
    aside: Sequence[str] = (),
) -> Reading:
    """Raises InvalidInput for a file that is broken or ambiguous, and TooLarge for one past a limit.

    `keyless` says that a recipe with checks came with the file, which then needs no column of answers.
    The columns named in `aside` play no part and are not warned of, but are kept in `Item.columns`.
    """
    options = Options(parse_columns(columns), encoding, index_base, answer_format, keyless, tuple(aside))
    budget = Budget()
    parts: list[tuple[str, Reading]] = []
    warnings: list[str] = []
    passed_over: InvalidInput | None = None
    for source in find_sources(data, filename, options, budget):
        try:
            part = _read_source(source, filename, options, budget)
        except RecursionError:
            raise _in_source(source, InvalidInput("The JSON is nested too deeply.")) from None
        except InvalidInput as error:
            located = _in_source(source, error)
            if not (source.may_be_notes and isinstance(error, NoQuestions)):
                raise located from None
            passed_over = located if error.fields or not passed_over else passed_over
            warnings.append(f"Skipped {located.message}")
        else:
            parts.append((source.name, part))
            warnings += part.warnings
        if len(warnings) > MAX_SKIPPED:
            raise InvalidInput(f"Over {MAX_SKIPPED:,} rows or files are unusable. The first: {warnings[0]}")
    if not parts:
        raise passed_over or InvalidInput("The zip holds no files.")
    return _combine(parts, warnings)


def _in_source(source: Source, error: InvalidInput) -> InvalidInput:
    message = f"{source.name}: {error.message}" if source.name else error.message
    return InvalidInput(message, field=next(iter(error.fields), "file"))


def _read_source(source: Source, filename: str, options: Options, budget: Budget) -> Reading:
    table = source.load()
    budget.spend(rows=table.size)
    is_headerless = table.assumed.get("header_row", 0) is None and bool(table.roles)
    table.keyless |= options.keyless
    apply_known(table)
    layout = find_layout(table, options.columns, check_columns(table), options.aside)
    # A headerless file has nowhere but its name to say what it is about.
    subject = source.subject or (subject_of(filename) if is_headerless else "")
    sample = table.sample
    entries, skipped = _read_rows(table, RowReader(layout, subject, verbatim=table.verbatim))
    assumed = (
        table.assumed | {"columns": layout.describe(), "ignored_columns": layout.ignored} | layout.assumed
    )
    items = _settle_keys(entries, options, skipped, assumed)
    skipped.sort()
    has_answers = layout.subjective or not table.filled.isdisjoint(layout.roles.get("answer", ()))
    _refuse_if_mostly_unusable(len(items), skipped, has_answers=has_answers)
    if options.answer_format != "text":
        plausibility.refuse_missing_choices(items, layout, sample)
    where = f"{source.name}, " if source.name else ""
    warnings = [f"Skipped {where}{place}: {cause}." for place, cause in skipped]
    warnings += plausibility.doubts_about_columns(items, layout, sample)
    return Reading(items, layout.subjective, table.warnings + warnings, assumed, table.recipe)


def _read_rows(table: Table, reader: RowReader) -> tuple[list[Item | Draft], Skipped]:
    entries: list[Item | Draft] = []
    skipped: Skipped = []
    for place, record in table.rows:
        try:
            if isinstance(record, Unusable):
                raise record
            entries.append(reader.read(place, record))
        except Unusable as cause:
            skipped.append((place, str(cause)))
            if len(skipped) > MAX_SKIPPED:
                break
    return entries, skipped


def _settle_keys(
    entries: list[Item | Draft], options: Options, skipped: Skipped, assumed: dict[str, Any]
) -> list[Item]:
    keys = [entry.key for entry in entries if isinstance(entry, Draft)]
    convention = find_convention(keys, options)
    if keys:
        assumed["answer_format"] = convention.answer_format
        if convention.index_base is not None:
            assumed["index_base"] = convention.index_base
    # A file that marks its right choices, and always lists them first, leaves the shuffling to its reader.
    shuffle = bool(keys) and all(key.is_marked and 0 in (key.letter or ()) for key in keys)
    if shuffle:
        assumed["shuffled_choices"] = True
    items = []
    for entry in entries:
        try:
            items.append(entry.finish(convention, shuffle=shuffle) if isinstance(entry, Draft) else entry)
        except Unusable as cause:
            assert isinstance(entry, Draft)
            skipped.append((entry.key.place, str(cause)))
    return items


def _refuse_if_mostly_unusable(usable: int, skipped: Skipped, *, has_answers: bool) -> None:
    if not usable and not skipped:
        raise NoQuestions("There is a header, but no row below it.")
    if len(skipped) < usable and len(skipped) <= MAX_SKIPPED:
        return
    causes = "; ".join(f"{place}: {cause}" for place, cause in skipped[:3])
    if len(skipped) > MAX_SKIPPED:
        raise InvalidInput(f"Over {MAX_SKIPPED:,} rows are unusable: {causes}.")
    advice = (
        ""
        if has_answers or not skipped[0][1].endswith("no answer")
        else " No column holds answers. Set answer in the columns option, or prompt for open prompts."
    )
    raise InvalidInput(f"{len(skipped):,} of {len(skipped) + usable:,} rows are unusable: {causes}.{advice}")


def _combine(parts: list[tuple[str, Reading]], warnings: list[str]) -> Reading:
    by_kind = {part.subjective: name for name, part in reversed(parts)}
    if len(by_kind) > 1:
        raise InvalidInput(
            f"{by_kind[True]} holds open prompts, but {by_kind[False]} holds questions with answers. "
            "Upload them as two datasets.",
            field="file",
        )
    items = [item for _, part in parts for item in part.items]
    shared = {
        key: value
        for key, value in parts[0][1].assumed.items()
        if all(key in part.assumed and part.assumed[key] == value for _, part in parts)
    }
    if parts[0][0]:
        shared["files"] = {
            name: {"items": len(part.items)}
            | {key: part.assumed[key] for key in part.assumed.keys() - shared}
            for name, part in parts
        }
    if len(splits := sorted({split_of(name) for name, _ in parts} - {""})) > 1:
        warnings.append(f"The zip holds the splits {listed(splits)}, which were all read as one dataset.")
    warnings += plausibility.doubts_about_items(items)
    recipe = parts[0][1].recipe
    if other := next((name for name, part in parts if part.recipe != recipe), None):
        raise InvalidInput(
            f"{parts[0][0]} and {other} differ in their prompt or checks. Upload them as two datasets.",
            field="file",
        )
    subjective = "checks" not in recipe and all(item.kind is Kind.OPEN and not item.checks for item in items)
    return Reading(items, subjective, list(dict.fromkeys(warnings)), shared, recipe)
