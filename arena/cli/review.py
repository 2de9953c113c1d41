"""`arena review`."""

from collections.abc import Mapping
from typing import Any

import click

from arena.accounts.models import User
from arena.api.testing.reviews import ReviewReport, drawn_values, report_values
from arena.cli.context import open_instance
from arena.cli.lookup import acting_admin
from arena.cli.output import json_option, print_json, print_table, say, with_interval
from arena.core.figures import rounded
from arena.reviews import reviewing
from arena.runs.reports import get_run

_PASS_OR_FAIL = {"y": 100.0, "n": 0.0}


@click.command()
@click.argument("run_id", metavar="RUN", type=int)
@click.option("--summary", is_flag=True, help="Only show what the reviews so far come to.")
@json_option
def review(run_id: int, summary: bool, as_json: bool) -> None:
    """Score random replies of a run, to correct its judge. The scores are entered as the first admin's.

    \b
    Examples:
      arena review 12
      arena review 12 --summary
    """
    open_instance()
    user = acting_admin()
    while not (summary or as_json) and _review_one(user, run_id):
        pass
    report = ReviewReport(exclude=["message"]).dump(report_values(reviewing.report(user, run_id)))
    if as_json:
        print_json(report)
    else:
        _print_report(run_id, report)


def _review_one(user: User, run_id: int) -> bool:
    drawn = drawn_values(reviewing.draw(user, run_id))
    if drawn["position"] is None:
        return False
    parts = [("Look for", text) for text in drawn["criteria"]]
    parts += [(message["role"].title(), message["content"]) for message in drawn["messages"]]
    parts += [("Reply", drawn["reply"])]
    parts += [("Calls", f"{call['name']} {call['arguments']}") for call in drawn["tool_calls"]]
    for question, reply in zip(drawn["follow_ups"], drawn["later_replies"], strict=False):
        parts += [("User", question), ("Reply", reply)]
    parts += [("Expected", " / ".join(drawn["expected"]) or drawn["example"])]
    say(f"\n===== {drawn['reviewed']:,} reviewed; {drawn['needed']} give a corrected score =====")
    for title, text in parts:
        if text or title == "Reply":
            say(f"--- {title}\n{text}")
    if (score := _ask(drawn["subjective"])) is None:
        return False
    _, result = reviewing.give_score(user, run_id, drawn["position"], score, drawn["repeat"])
    if result.judge_score is not None:
        say(f"The judge gave {rounded(result.judge_score)}. {result.judge_reason or ''}")
    return True


def _ask(subjective: bool) -> float | None:
    question = "Your score from 0 to 100, or q to stop" if subjective else "Does it pass? y, n, or q to stop"
    while (typed := click.prompt(question).strip().lower()) != "q":
        if subjective and typed.isdecimal() and len(typed) <= 3 and int(typed) <= 100:
            return int(typed)
        if not subjective and typed in _PASS_OR_FAIL:
            return _PASS_OR_FAIL[typed]
    return None


def _print_report(run_id: int, report: Mapping[str, Any]) -> None:
    run, corrected = get_run(run_id), report["corrected"]
    lacking = f"after {report['needed'] - report['reviewed']} more reviews" if report["reviewable"] else "-"
    rows = [
        ("reviewed", f"{report['reviewed']:,} of {report['reviewable']:,}"),
        ("the run's score", with_interval(run.credit, run.interval)),
        ("corrected", with_interval(corrected["credit"], corrected["interval"]) if corrected else lacking),
        ("the judge agrees, in %", with_interval(report["agreement"], report["agreement_interval"])),
        ("the judge less people", with_interval(report["bias"], report["bias_interval"], "+z.1f")),
    ]
    say("")
    print_table((f"run {run.id}", "figure (95% interval)"), rows)
    if report["disagreements"]:
        say("")
        worst = (
            (
                each["position"],
                each["question"][:60],
                rounded(each["score"]),
                rounded(each["judge_score"]),
                each["judge_reason"],
            )
            for each in report["disagreements"]
        )
        print_table(("position", "question", "people", "judge", "the judge's reason"), worst)
