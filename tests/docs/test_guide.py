"""The guide's commands, as they are written, against a model and a judge on loopback."""

import csv
import json
import re
import shlex

import pytest

from tests.support.service import ROOT
from tests.support.terminal import Terminal

GUIDE = (ROOT / "docs/guide.md").read_text()
WORK = ROOT / "examples/team"
INTENTS = dict(csv.reader((WORK / "tickets.csv").read_text().splitlines()))
INVOICES = [json.loads(line) for line in (WORK / "invoices.jsonl").read_text().splitlines()]


def model(request):
    if intent := INTENTS.get(request.prompt.partition("\n")[0]):
        return f"This ticket is about {intent.replace('bug', 'account')}."
    for invoice in INVOICES:
        if request.prompt.startswith(invoice["text"]):
            return json.dumps(dict(reversed(invoice["expected"].items())) | {"number": "312"})
    return "We are sorry, and will call you today."


def judge(request):
    return json.dumps({"reason": "So.", "pass": "sometimes" not in request.prompt})


@pytest.mark.usefixtures("app")
def test_the_commands_work_and_print_the_summaries(app_settings, make_provider, monkeypatch):
    asked, arena = make_provider(model), Terminal(app_settings)
    variables = {
        "URL": asked.base_url,
        "MODEL": "ours",
        "JUDGE_URL": make_provider(judge).url,
        "JUDGE_MODEL": "j",
    }
    script = "".join(re.findall(r"```sh\n(.*?)```", GUIDE, re.S)).replace("\\\n", "")
    monkeypatch.chdir(ROOT)

    tickets, recipe, invoices, again, _, complaints, last_week, table = (
        " ".join(
            arena(*shlex.split(re.sub(r"\$(\w+)", lambda name: variables[name[1]], line))[1:]).stdout.split()
        )
        for line in script.splitlines()
    )

    assert "ours on tickets: 75.0" in tickets
    assert "bug 8 0.0 0.0 0.0" in tickets
    assert "bug 8 0 0 0" in tickets
    assert "type: label" in recipe
    assert "account, billing, bug, delivery" in recipe
    assert "number 8 12.5 (" in invoices
    assert "bare JSON 8 100.0 (" in invoices
    assert "8 of 8 replies were reused" in again
    assert "ours on complaints: 100.0" in complaints
    assert "last-week on complaints: 66.7" in last_week
    assert "last-week" in table
    assert len(asked.requests) == 32 + 8 + 6


def test_the_recipes_shown_are_the_files():
    shown = re.findall(r"```yaml\n(.*?)```", GUIDE, re.S)
    assert shown == [(WORK / name).read_text() for name in ("invoices.yaml", "complaints.yaml")]
