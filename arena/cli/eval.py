"""`arena eval`: from a file and an endpoint to a score, with no server running."""

import sys
from enum import IntEnum
from typing import Any, TextIO

import click

from arena.api.testing.runs_schemas import RunSchema, TestRequest
from arena.cli.context import open_instance
from arena.cli.endpoint_options import endpoint_options, endpoint_values
from arena.cli.eval_run import carry_out, is_resumable, start_or_resume
from arena.cli.eval_subjects import choose_model, dataset_for
from arena.cli.file_options import file_options, take_file
from arena.cli.lookup import checked, named
from arena.cli.output import json_option, note, print_json, print_table, say, with_interval
from arena.core.errors import ArenaError
from arena.datasets.models import Dataset
from arena.runs import planning
from arena.runs.models import Outcome, Run, Status


class Exit(IntEnum):
    PASSED = 0
    BELOW_MIN_SCORE = 1
    BAD_INPUT = 2
    NO_SCORE = 3
    INTERRUPTED = 130


@click.command("eval")
@file_options
@endpoint_options
@click.option("--name", help="The name to store the model under.  [default: --model]")
@click.option("--dataset", help="The dataset whose content FILE becomes.  [default: a new one]")
@click.option("--template", type=click.File(encoding="utf-8-sig"), help="A file with a prompt template.")
@click.option("--examples", metavar="DATASET", help="A stored dataset to take few-shot examples from.")
@click.option("--shots", type=int, help=f"How many examples.  [default: {planning.DEFAULT_SHOTS}]")
@click.option("--limit", type=int, help="A trial on this many questions, which leaves the leaderboard alone.")
@click.option("--seed", type=int, help="Picks the trial's questions.")
@click.option("--min-score", type=float, metavar="0..100", help="Exit with 1 below this score.")
@click.option("--restart", is_flag=True, help="Start afresh where an unfinished run would be resumed.")
@click.option("--subjects", is_flag=True, help="Show each subject's score too.")
@json_option
def evaluate(min_score: float | None, subjects: bool, as_json: bool, **options: Any) -> None:
    """Test a model on FILE, a dataset file or a folder of them. It needs no server.

    The run is stored, and shows on the pages. After Ctrl-C or an outage, the same command resumes it.
    The exit status is 1 below --min-score, 2 for bad input, and 3 where the run gave no score.

    \b
    Examples:
      arena eval questions.csv --url http://localhost:8000/v1/chat/completions --model ours-7b
      OPENAI_API_KEY=… arena eval questions.csv --preset openai --model gpt-4o-mini --limit 100
      arena eval questions.csv --model a-registered-model --min-score 80 --json
    """
    if min_score is not None and not 0 <= min_score <= 100:
        raise click.BadParameter("Must be from 0 to 100.", param_hint="--min-score")
    try:
        run, interrupted = _run(**options)
    except ArenaError as error:
        note(f"Error: {error.message}")
        sys.exit(Exit.BAD_INPUT)
    if as_json:
        print_json(RunSchema().dump(run))
    else:
        _print(run, subjects=subjects)
    sys.exit(_exit_status(run, min_score, interrupted=interrupted))


def _run(
    name: str | None,
    dataset: str | None,
    template: TextIO | None,
    examples: str | None,
    restart: bool,
    **options: Any,
) -> tuple[Run, bool]:
    file = take_file(options)
    asked = {key: options.pop(key) for key in ("shots", "limit", "seed")}
    asked["template"] = template and _read_template(template)
    endpoint = endpoint_values(**options)
    app = open_instance()
    asked["examplesDatasetId"] = named(Dataset, examples).id if examples else None
    run_options = planning.Options(**checked(TestRequest(), asked))
    model = choose_model(endpoint, name)
    questions = dataset_for(file, dataset)
    return carry_out(app, start_or_resume(model.save(), questions, run_options, restart=restart))


def _read_template(file: TextIO) -> str:
    try:
        return file.read().removesuffix("\n")
    except UnicodeDecodeError:
        raise click.BadParameter("The file is not UTF-8 text.", param_hint="--template") from None


def _print(run: Run, *, subjects: bool) -> None:
    # A run that did not finish has a number too, but an outage would pass for a weak model.
    score = run.credit if run.status == Status.DONE else None
    heading = f"{run.llm.name} on {run.dataset.name}"
    if score is None:
        say(f"{heading}: no score, the run is {run.status}")
    elif run.interval:
        say(f"{heading}: {score:.1f} (95% interval {run.interval[0]:.1f} to {run.interval[1]:.1f})")
    else:
        say(f"{heading}: {score:.1f}")
    counts = [f"{run.counts[outcome]:,} {outcome}" for outcome in Outcome if run.counts.get(outcome)]
    counts += [f"{run.total - run.completed:,} not asked"] * (run.completed < run.total)
    say(f"{run.total:,} question{'s' * (run.total != 1)}: {', '.join(counts)}")
    if run.input_tokens or run.output_tokens:
        cost = "" if run.cost is None else f", at a cost of {run.cost:.4g}"
        say(f"{run.input_tokens:,} tokens in and {run.output_tokens:,} out{cost}")
    if run.judge_name:
        say(f"Judged by {'itself' if run.self_judged else run.judge_name}: {run.judged:,} verdicts")
    elif run.subjective:
        say("No model is marked as the judge, so people must score these answers, on the pages.")
    for remark in filter(None, (run.error, run.warning)):
        say(remark)
    if subjects and score is not None:
        rows = (
            (row["subject"], row["total"], with_interval(row["credit"], row["interval"]))
            for row in run.subjects
        )
        say("")
        print_table(("subject", "questions", "score (95% interval)"), rows)
    note(f"Stored as run {run.id}. `arena serve` shows every reply, at /#/run/{run.id}")


def _exit_status(run: Run, min_score: float | None, *, interrupted: bool) -> Exit:
    if run.status != Status.DONE:
        if is_resumable(run):
            note("The same command resumes this run.")
        return Exit.INTERRUPTED if interrupted else Exit.NO_SCORE
    if min_score is None:
        return Exit.PASSED
    if run.credit is None:
        return Exit.NO_SCORE
    if run.credit < min_score:
        note(f"The score, {run.credit:g}, is below {min_score:g}.")
        return Exit.BELOW_MIN_SCORE
    return Exit.PASSED
