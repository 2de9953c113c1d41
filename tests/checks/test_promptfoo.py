"""Real promptfoo and Arena, given one file of generated tests, reach the same verdicts."""

import json
import random
import subprocess
import sys
from pathlib import Path

import pytest

from arena.checks import CHECKS
from benchmarks.support import promptfoo
from benchmarks.support.isolation import isolated
from benchmarks.support.venvs import offline_environment
from tests.support.provider import Provider, Response, completion

pytestmark = pytest.mark.extended

CASES_EACH = 50
OURS_ALONE = {"answer", "label", "fields", "number", "instructions", "tool-calls", "tests"}
SHARED = [name for name, check in CHECKS.items() if name not in OURS_ALONE and not check.judged]
WORDS = [
    "Lima",
    "lima",
    "İstanbul",
    "STRASSE",
    "straße",
    "café",
    "cafe\u0301",
    "42",
    "٤٢",
    "4.5",
    "好",
    "a,b",
    "🙂",
]
GAPS = [" ", " ", " ", "", "\n", "\r\n", "\t", "\xa0", "\u2028", "\ufeff", "\x1c", "\x85", ", ", "."]
PATTERNS = [
    *(
        r"^\w+$",
        r"\d{2}",
        r"\bLima\b",
        r"^lima",
        r"42$",
        r"a.b|a.\d",
        r"\s\S+\s",
        r"[^\d\s]{7}",
        r"\W\W",
        r"caf\w",
    ),
    *(
        r"(?<x>\d).*\k<x>",
        r"^[^]*$",
        r"^.*$",
        r"[\w,]{6,}",
        r"(?<=a)\s",
        r"\u597d\b",
        r"[[(]|\D\d",
        r"^$",
        r"\B4",
    ),
]
VALUES = [
    {"name": "Lima"},
    {"name": 1, "tags": [1, 2]},
    {"name": True},
    {"mail": "a@b.org"},
    {"mail": "a@"},
    [1.0],
    {},
]
NEARLY_JSON = [
    *(
        "NaN",
        '"text"',
        "12",
        "01",
        "null",
        '{"name": "Lima",}',
        "{name: Lima}",
        "{'name': 1}",
        '{"name": "Lima"',
    ),
    *(
        '{"name": "a" // so\n}',
        '{"name": "}"}',
        "{a b: [}",
        '{"a": {"name": "Lima"}}',
        '{"when": "2026-02-30"}',
    ),
    *(
        '{"when": "2026-02-03T10:00:00Z"}',
        '{"when": "2026-02-03"}',
        '{"name": 1.0}',
        "}{",
        '{"name": "a\nb"}',
    ),
]
SCHEMAS = [
    None,
    {"type": "object", "required": ["name"]},
    {"type": "object", "properties": {"name": {"type": "integer"}}, "additionalProperties": False},
    {"type": "object", "properties": {"mail": {"type": "string", "format": "email"}}},
    {
        "type": "object",
        "required": ["when"],
        "properties": {"when": {"type": "string", "format": "date-time"}},
    },
    {"type": "object", "required": ["when"], "properties": {"when": {"type": "string", "format": "date"}}},
    "type: array",
]
THRESHOLDS = {"latency": [0, 600_000], "cost": [0.001, 0.0199, 0.0201, 1]}


def prose(draw):
    words = [draw.choice(WORDS) + draw.choice(GAPS) for _ in range(draw.randint(0, 4))]
    return (
        draw.choice(["", "", "", " ", "\n"])
        + "".join(words)
        + draw.choice(WORDS)
        + draw.choice(["", "", "\n"])
    )


def some_json(draw):
    text = draw.choice(
        [json.dumps(draw.choice(VALUES), indent=draw.choice([None, 1])), draw.choice(NEARLY_JSON)]
    )
    return draw.choice(["%s", "%s", " %s\n", "```json\n%s\n```", 'Here: %s and {"name": 2}']) % text


def case(kind, draw):
    """A reply, and a check's settings."""
    reply, several = prose(draw), draw.sample(WORDS, draw.randint(1, 2))
    match kind:
        case "equals" if draw.random() < 0.4:
            return draw.choice([json.dumps(value := draw.choice(VALUES)), some_json(draw)]), {"value": value}
        case "equals":
            return reply, {"value": draw.choice([reply, reply.strip(), reply.lower(), 42])}
        case "starts-with":
            return reply, {"value": draw.choice([reply[:3], reply.strip()[:3], several[0]])}
        case "contains" | "icontains":
            return reply, {"value": draw.choice([several[0], reply.split()[0].upper(), 42, 4.5])}
        case "regex":
            return reply, {"value": draw.choice(PATTERNS)}
        case "word-count":
            return reply, {"value": draw.choice([2, "3", {"min": 3}, {"max": 2}, {"min": 2, "max": 3}])}
        case "is-json" | "contains-json":
            return some_json(draw), {"value": schema} if (schema := draw.choice(SCHEMAS)) else {}
        case "latency" | "cost":
            return reply, {"threshold": draw.choice(THRESHOLDS[kind])}
        case "webhook":
            return reply, {"value": "ORIGIN/hook"}
    several = draw.choice([several, reply.split()[:2]])
    return reply, {
        "value": draw.choice([several, ", ".join(f'"{each}"' for each in several), ",".join([*several, "a"])])
    }


def cases():
    draw = random.Random(12)
    return [
        (reply, {"type": draw.choice(["", "not-"]) + kind, **settings})
        for kind in SHARED
        for reply, settings in (case(kind, draw) for _ in range(CASES_EACH))
    ]


def answer(request, replies):
    """The model, which gives the reply that the prompt numbers, and the webhook."""
    if request.path == "/hook":
        sent = request.json
        is_whole = sent["context"]["prompt"] == f"Case {sent['context']['vars']['case']}"
        return Response(200, {"pass": is_whole and len(sent["output"]) % 2 == 0})
    return Response(200, completion(replies[int(request.prompt.split()[-1])]))


def configuration(provider):
    generated = cases()
    provider.reply, provider.delay = lambda request: answer(request, [reply for reply, _ in generated]), 0.002
    prices = {"apiBaseUrl": provider.base_url, "apiKey": "unused", "inputCost": 0.001, "outputCost": 0.002}
    tests = [{"vars": {"case": f"{at}"}, "assert": [check]} for at, (_, check) in enumerate(generated)]
    config = {
        "prompts": ["Case {{case}}"],
        "providers": [{"id": "openai:chat:gpt-4o", "config": prices}],
        "tests": tests,
    }
    return json.dumps(config, ensure_ascii=False).replace("ORIGIN", provider.origin)


def promptfoos_verdicts(folder):
    promptfoo.command()
    side = isolated(sys.executable, "-m", "tests.checks.test_promptfoo")
    subprocess.run(side, cwd=folder, env=offline_environment(folder), check=True, timeout=600)
    results = json.loads((folder / "results.json").read_text())["results"]["results"]
    assert [result["error"] for result in results if not result["gradingResult"]] == []
    return [result["success"] for result in sorted(results, key=lambda result: int(result["vars"]["case"]))]


@pytest.mark.usefixtures("worker")
def test_every_shared_check_gives_promptfoos_verdict(admin, provider, tmp_path):
    theirs = promptfoos_verdicts(tmp_path)
    dataset = admin.add_dataset("tests", configuration(provider), "promptfooconfig.json")
    run = admin.run(admin.add_model("m", provider, price_input=1000, price_output=2000), dataset)
    items = admin.get(f"/testing/run/{run['id']}/items?page_size=1000").json["data"]

    compared = list(zip(cases(), theirs, [item["checks"][0]["passed"] for item in items], strict=True))
    assert [(case, verdict) for case, verdict, ours in compared if ours is not verdict] == []
    seen = {
        (check["type"].removeprefix("not-"), verdict != check["type"].startswith("not-"))
        for (_, check), verdict, _ in compared
    }
    assert seen == {(kind, verdict) for kind in SHARED for verdict in (True, False)}


if __name__ == "__main__":
    with Provider() as inside:
        Path("promptfooconfig.json").write_text(configuration(inside))
        subprocess.run([*promptfoo.command(), "eval", "--no-cache", "--no-table", "--output", "results.json"])
