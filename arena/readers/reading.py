"""Reads a whole upload, of one table or of several."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from arena.core.errors import InvalidInput
from arena.core.items import Kind
from arena.core.notices import Notice
from arena.readers.advice import advised, combined
from arena.readers.doubts.keys import doubts_about_keys
from arena.readers.formats.archive import split_of
from arena.readers.formats.sources import Source, find_sources
from arena.readers.limits import MAX_SKIPPED, Budget
from arena.readers.options import Options, parse_columns
from arena.readers.source_reading import Reading, read_source
from arena.readers.table import NoAnswers, NoQuestions, Remedy, Unclear, listed

__all__ = ["Reading", "read_dataset"]

# A setting after which one of these is warned of has not settled the matter.
_UNSETTLED = ("letter-keys", "bare-prompts")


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
    recipe: Mapping[str, Any] | None = None,
) -> Reading:
    """Raises InvalidInput for a file that is broken or ambiguous, and TooLarge for one past a limit.

    A `recipe` that came with the file tells which columns its words use. With `keyless`, it has checks that
    need no answers. The columns named in `aside` play no part, and are only kept.
    """
    options = Options(
        parse_columns(columns), encoding, index_base, answer_format, keyless, tuple(aside), recipe or {}
    )
    budget = Budget()
    try:
        return _read(data, filename, options, budget)
    except Unclear as error:
        # Without its traceback, which holds the rows that were read.
        refusal = Unclear(error.message, field=next(iter(error.fields)), remedies=error.remedies)
    raise advised(refusal, partial(_attempt, data, filename, options), budget.size)


def _attempt(data: bytes, filename: str, options: Options, remedy: Remedy) -> None:
    settings = combined(
        {"columns": options.columns}, remedy | {"columns": parse_columns(remedy.get("columns"))}
    )
    reading = _read(data, filename, replace(options, **settings), Budget())
    for warning in reading.warnings:
        if getattr(warning, "code", None) in _UNSETTLED:
            raise InvalidInput(warning)


def _read(data: bytes, filename: str, options: Options, budget: Budget) -> Reading:
    parts: list[tuple[str, Reading]] = []
    warnings: list[str] = []
    passed_over: Unclear | None = None
    for source in find_sources(data, filename, options, budget):
        try:
            part = read_source(source, filename, options, budget)
        except RecursionError:
            raise _in_source(source, InvalidInput("The JSON is nested too deeply.")) from None
        except InvalidInput as error:
            located = _in_source(source, error)
            # A split whose answers are withheld often lies beside those that have them.
            is_withheld = source.name and isinstance(error, NoAnswers)
            if not is_withheld and not (source.may_be_notes and isinstance(error, NoQuestions)):
                raise located from None
            passed_over = located if error.fields or not passed_over else passed_over
            warnings.append(
                Notice("skipped-file", "Skipped {file}: {cause}", file=source.name, cause=error.message)
            )
        else:
            parts.append((source.name, part))
            warnings += part.warnings
        if len(warnings) > MAX_SKIPPED:
            raise InvalidInput(f"Over {MAX_SKIPPED:,} rows or files are unusable. The first: {warnings[0]}")
    if not parts:
        raise passed_over or InvalidInput("The zip holds no files.")
    return _combine(parts, warnings)


def _in_source(source: Source, error: InvalidInput) -> Unclear:
    message = f"{source.name}: {error.message}" if source.name else error.message
    return Unclear(message, field=next(iter(error.fields), "file"), remedies=getattr(error, "remedies", []))


def _combine(parts: list[tuple[str, Reading]], warnings: list[str]) -> Reading:
    by_kind = {part.subjective: name for name, part in reversed(parts)}
    if len(by_kind) > 1:
        raise InvalidInput(
            f"{by_kind[True]} holds open prompts, but {by_kind[False]} holds questions with answers. "
            "Upload them as two datasets.",
            field="file",
        )
    recipe = parts[0][1].recipe
    if other := next((name for name, part in parts if part.recipe != recipe), None):
        raise InvalidInput(
            f"{parts[0][0]} and {other} differ in their prompt or checks. Upload them as two datasets.",
            field="file",
        )
    items = [item for _, part in parts for item in part.items]
    if len(splits := sorted({split_of(name) for name, _ in parts} - {""})) > 1:
        warnings.append(
            Notice(
                "several-splits",
                "The zip holds the splits {splits}, which were all read as one dataset.",
                splits=listed(splits),
            )
        )
    warnings += doubts_about_keys(items)
    subjective = "checks" not in recipe and all(item.kind is Kind.OPEN and not item.checks for item in items)
    return Reading(items, subjective, list(dict.fromkeys(warnings)), _assumed_of(parts), recipe)


def _assumed_of(parts: list[tuple[str, Reading]]) -> dict[str, Any]:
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
    return shared
