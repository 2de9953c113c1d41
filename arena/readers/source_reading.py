"""Reads one table of an upload, and decides which of its rows are skipped and whether it is refused."""

from dataclasses import dataclass, field
from typing import Any

from arena.core.errors import InvalidInput
from arena.core.items import Item
from arena.core.notices import Notice
from arena.readers.cells import as_json, json_text
from arena.readers.columns import candidates
from arena.readers.columns.known import apply_known
from arena.readers.columns.layout import Layout, find_layout
from arena.readers.columns.several import one_question_a_row
from arena.readers.doubts.keys import doubts_about_choices
from arena.readers.doubts.prompts import doubts_about_prompts
from arena.readers.formats.archive import subject_of
from arena.readers.formats.sources import Source
from arena.readers.limits import MAX_SKIPPED, Budget
from arena.readers.options import Options
from arena.readers.rows.checks import check_columns
from arena.readers.rows.conventions import BASES
from arena.readers.rows.reader import RowReader
from arena.readers.rows.settling import Draft, Skipped, settle
from arena.readers.table import NO_ANSWER, LeftOut, NoAnswers, NoQuestions, Table, Unclear, Unusable


@dataclass(frozen=True)
class Reading:
    items: list[Item]
    subjective: bool
    warnings: list[str]
    # What was detected or chosen. What differs between the files of a zip stands under "files".
    assumed: dict[str, Any]
    # What the file itself says of how it is asked and checked.
    recipe: dict[str, Any] = field(default_factory=dict)


def read_source(source: Source, filename: str, options: Options, budget: Budget) -> Reading:
    table = source.load()
    budget.spend(rows=table.size)
    if not table.roles and options.columns.keys().isdisjoint(("question", "prompt")):
        table = one_question_a_row(table, budget)
    # A headerless file has nowhere but its name to say what it is about.
    is_headerless = table.assumed.get("header_row", 0) is None and bool(table.roles)
    subject = source.subject or (subject_of(filename) if is_headerless else "")
    table.keyless |= options.keyless
    recipe = {**table.recipe, **options.recipe}
    table.is_framed = bool(recipe.get("system") or recipe.get("template"))
    words = json_text([table.recipe, options.recipe])
    table.used += tuple(column for column in table.columns if f"{{{column}}}" in words)
    apply_known(table, options.columns)
    layout = find_layout(table, options.columns, check_columns(table), options.aside)
    entries, skipped = _read_rows(table, RowReader(layout, subject, budget, verbatim=table.verbatim))
    assumed = as_json(table.assumed | layout.describe())
    items = settle(entries, options, skipped, assumed)
    skipped.sort()
    _refuse_if_mostly_unusable(len(items), skipped, table, layout)
    warnings = [_in_file(source.name, warning) for warning in table.warnings]
    for place, cause in skipped:
        where = Notice("place-in-file", "{file}, {place}", file=source.name, place=place.notice)
        warnings.append(
            Notice(
                "skipped-row",
                "Skipped {place}: {cause}.",
                place=where if source.name else place.notice,
                cause=cause,
            )
        )
    warnings += layout.warnings
    warnings += doubts_about_prompts(items, layout, table)
    if options.answer_format != "text":
        warnings += doubts_about_choices(items, layout, table)
    return Reading(items, layout.subjective, warnings, assumed, table.recipe)


def _in_file(name: str, warning: str) -> str:
    return Notice("warning-in-file", "{file}: {warning}", file=name, warning=warning) if name else warning


def _read_rows(table: Table, reader: RowReader) -> tuple[list[Item | Draft], Skipped]:
    entries: list[Item | Draft] = []
    skipped: Skipped = []
    left_out = 0
    for place, record in table.all_rows():
        try:
            if isinstance(record, Unusable):
                raise record
            entries += reader.read(place, record)
        except LeftOut:
            left_out += 1
        except Unusable as cause:
            skipped.append((place, cause.args[0]))
            if len(skipped) > MAX_SKIPPED:
                break
    if left_out:
        table.warnings.append(
            Notice(
                "unanswerable", "Left out the questions that are marked as unanswerable: {n:,}.", n=left_out
            )
        )
    return entries, skipped


def _refuse_if_mostly_unusable(usable: int, skipped: Skipped, table: Table, layout: Layout) -> None:
    if not usable and not skipped:
        raise NoQuestions("There is a header, but no row below it.")
    if len(skipped) < usable and len(skipped) <= MAX_SKIPPED:
        return
    count = (
        f"{len(skipped):,} of {len(skipped) + usable:,}"
        if len(skipped) <= MAX_SKIPPED
        else f"Over {MAX_SKIPPED:,}"
    )
    causes = "; ".join(f"{place}: {cause}" for place, cause in skipped[:3])
    message, cause = f"{count} rows are unusable: {causes}.", skipped[0][1]
    question, answer = layout.roles["question"][0], layout.roles.get("answer", ())[:1]
    if "its question" in cause or "no question" in cause:
        raise Unclear(message, field="file", remedies=candidates.as_questions(table, besides=[question]))
    if "index_base" in cause:
        raise Unclear(message, field="index_base", remedies=BASES)
    if "answer" not in cause and "turns" not in cause:
        raise InvalidInput(message)
    remedies = candidates.as_answers(table, [*layout.ignored, *answer])
    remedies = [remedy for remedy in remedies if remedy["columns"]["answer"] not in answer]
    if "choices" not in layout.roles and not usable:
        remedies.append({"columns": {"prompt": question}})
    if cause == NO_ANSWER and not usable:
        advice = "No column holds answers. If they are in a second file, upload both in one zip or folder."
        raise NoAnswers(f"{message} {advice}", field="file", remedies=remedies)
    raise Unclear(message, field="file", remedies=remedies)
