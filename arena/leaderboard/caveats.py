"""What a reader should know before trusting a comparison of runs."""

from collections.abc import Iterator, Sequence

from arena.core.db import db
from arena.core.notices import Notice
from arena.leaderboard.cells import ENDPOINT_CHANGED
from arena.leaderboard.models import Cell, Source
from arena.runs.eligibility import endpoint_digest
from arena.runs.models import Run


def between(runs: Sequence[Run]) -> Iterator[Notice]:
    """Where runs on the same questions did not meet the same conditions."""
    if len({_own_prompt(run) for run in runs}) > 1:
        yield Notice("compare-prompts-differ", "The runs used different templates or examples.")
    if len({run.judge_id for run in runs}) > 1:
        yield Notice("compare-judges-differ", "The runs were scored by different judges.")
    if any(run.self_judged for run in runs):
        yield Notice("compare-self-judged", "A model judged its own answers.")
    cells = (db.session.get(Cell, (run.llm_id, run.dataset_id)) for run in runs)
    if any(cell and cell.source == Source.PEOPLE for cell in cells):
        yield Notice(
            "compare-not-peoples-scores",
            "This compares a judge's scores, not the people's scores on the leaderboard.",
        )


def _own_prompt(run: Run) -> tuple[object, ...]:
    """A variant's template is part of the model, and no condition of the run."""
    template = None if run.custom_template == run.llm.template else run.custom_template
    return template, run.examples_version_id, run.shots


def within(run: Run) -> Iterator[str]:
    yield from map(Notice.restore, run.notices) if run.notices else filter(None, [run.warning])
    if not run.imported and run.endpoint_digest != endpoint_digest(run.llm):
        yield ENDPOINT_CHANGED
