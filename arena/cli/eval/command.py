"""`arena eval`: from a file and an endpoint to a score, with no server running."""

import sys
from enum import IntEnum
from typing import Any, TextIO

import click

from arena.api.testing.runs_schemas import RunSchema, TestRequest
from arena.cli.context import open_instance
from arena.cli.eval.dataset import dataset_for
from arena.cli.eval.gate import Gate, gate_options, print_verdict, take_gate, verdict_json
from arena.cli.eval.model import choose_model, model_named
from arena.cli.eval.run import carry_out, is_resumable, start_import, start_or_resume
from arena.cli.eval.summary import print_run
from arena.cli.lookup import checked, named
from arena.cli.options.endpoint import endpoint_options, endpoint_values
from arena.cli.options.file import file_options, take_file
from arena.cli.output import json_option, note, print_json
from arena.core.errors import ArenaError, InvalidInput
from arena.datasets.models import Dataset
from arena.decisions.gate.verdict import Verdict
from arena.readers.replies import reply_turns
from arena.runs import planning
from arena.runs.models import Run, Status


class Exit(IntEnum):
    PASSED = 0
    BELOW_MIN_SCORE = BELOW_BASELINE = 1
    BAD_INPUT = 2
    NO_SCORE = 3
    INTERRUPTED = 130


@click.command("eval")
@file_options
@endpoint_options
@click.option("--name", help="The name to store the model under.  [default: --model]")
@click.option("--dataset", help="The dataset whose content FILE becomes.  [default: a new one]")
@click.option(
    "--hidden/--no-hidden",
    default=None,
    help="Show the items to admins only.  [default: if it shares a name or a question with a hidden dataset]",
)
@click.option("--template", type=click.File(encoding="utf-8-sig"), help="A file with a prompt template.")
@click.option("--examples", metavar="DATASET", help="A stored dataset to take few-shot examples from.")
@click.option("--shots", type=int, help=f"How many examples.  [default: {planning.DEFAULT_SHOTS}]")
@click.option("--limit", type=int, help="A trial on this many questions, which leaves the leaderboard alone.")
@click.option("--seed", type=int, help="Picks the trial's questions.")
@click.option("--repeats", type=int, help="Ask each question this often, to see where the model wavers.")
@click.option(
    "--reuse", is_flag=True, help="Take stored replies to the same messages, and ask only the rest."
)
@click.option(
    "--replies", metavar="COLUMN", help="Score the replies in this column of FILE, and ask no model."
)
@click.option("--min-score", type=float, metavar="0..100", help="Exit with 1 below this score.")
@gate_options
@click.option("--restart", is_flag=True, help="Start afresh where an unfinished run would be resumed.")
@click.option("--subjects", is_flag=True, help="Show each subject's score too.")
@json_option
def evaluate(min_score: float | None, subjects: bool, as_json: bool, **options: Any) -> None:
    """Test a model on FILE, a dataset file or a folder of them. It needs no server.

    The run is stored, and shows on the pages. After Ctrl-C or an outage, the same command resumes it.
    The exit status is 1 below --min-score or --baseline, 2 for bad input, and 3 where the run gave no score.

    \b
    Examples:
      arena eval questions.csv --url http://localhost:8000/v1/chat/completions --model ours-7b
      OPENAI_API_KEY=… arena eval questions.csv --preset openai --model gpt-4o-mini --limit 100
      arena eval questions.csv --model a-registered-model --min-score 80 --json
      arena eval tickets.csv --model ours-7b --system "You sort tickets." --check label --reuse
      arena eval outputs.csv --model last-week --replies output
      arena eval questions.csv --model ours-7b --baseline baseline.json --junit junit.xml
    """
    if min_score is not None and not 0 <= min_score <= 100:
        raise click.BadParameter("Must be from 0 to 100.", param_hint="--min-score")
    try:
        gate = take_gate(options, min_score)
        run, interrupted = _run(gate, **options)
        verdict = gate.conclude(run)
    except ArenaError as error:
        note(f"Error: {error.message}")
        sys.exit(Exit.BAD_INPUT)
    if as_json:
        print_json(RunSchema().dump(run) | ({"gate": verdict_json(verdict)} if verdict else {}))
    else:
        print_run(run, subjects=subjects)
        if verdict:
            print_verdict(verdict)
    sys.exit(_exit_status(run, gate, verdict, interrupted=interrupted))


def _run(
    gate: Gate,
    name: str | None,
    dataset: str | None,
    hidden: bool | None,
    template: TextIO | None,
    examples: str | None,
    restart: bool,
    replies: str | None,
    **options: Any,
) -> tuple[Run, bool]:
    file = take_file(options)
    asked = {key: options.pop(key) for key in ("shots", "limit", "seed", "repeats", "reuse")}
    asked["template"] = template and _read_template(template)
    endpoint = endpoint_values(**options)
    app = open_instance()
    asked["examplesDatasetId"] = named(Dataset, examples).id if examples else None
    run_options = planning.Options(**checked(TestRequest(), asked))
    if replies is None:
        model = choose_model(endpoint, name)
        questions, _ = dataset_for(file, dataset, hidden)
        gate.check(questions, run_options)
        return carry_out(app, start_or_resume(model.save(), questions, run_options, restart=restart))
    if run_options.reuse or run_options.repeats > 1:
        raise InvalidInput("--replies gives each question its one reply, so nothing is reused or repeated.")
    model = model_named(endpoint, name)
    questions, reading = dataset_for(file.setting_aside(replies), dataset, hidden)
    gate.check(questions, run_options)
    given = {
        position: reply_turns(item.columns, replies, item, f"Item {position + 1:,}")
        for position, item in enumerate(reading.items)
    }
    return carry_out(app, start_import(model.save(), questions, run_options, given))


def _read_template(file: TextIO) -> str:
    try:
        return file.read().removesuffix("\n")
    except UnicodeDecodeError:
        raise click.BadParameter("The file is not UTF-8 text.", param_hint="--template") from None


def _exit_status(run: Run, gate: Gate, verdict: Verdict | None, *, interrupted: bool) -> Exit:
    if run.status != Status.DONE:
        if is_resumable(run):
            note("The same command resumes this run.")
        return Exit.INTERRUPTED if interrupted else Exit.NO_SCORE
    if run.credit is None:
        return Exit.NO_SCORE if gate.needs_score else Exit.PASSED
    if gate.min_score is not None and run.credit < gate.min_score:
        note(f"The score, {run.credit:g}, is below {gate.min_score:g}.")
        return Exit.BELOW_MIN_SCORE
    return Exit.BELOW_BASELINE if verdict and verdict.failed else Exit.PASSED
