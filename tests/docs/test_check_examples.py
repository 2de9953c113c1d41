"""The commands that show instructions, tool calls and code on a team's own rows, as they are written."""

import re
import shlex
import shutil

import pytest

from tests.support.provider import Response, completion
from tests.support.service import ROOT
from tests.support.terminal import Terminal

TRACK = {"id": "1", "type": "function", "function": {"name": "track_order", "arguments": '{"order": 1042}'}}
SLUG = "```python\ndef slug(title):\n    return '-'.join(title.lower().split())\n```"
needs_sandbox = pytest.mark.skipif(not shutil.which("bwrap"), reason="bubblewrap is not installed")


@pytest.mark.usefixtures("app")
@pytest.mark.parametrize(
    ("page", "reply", "printed"),
    [
        (
            "instructions.md",
            "We are closed. See you soon.",
            ["notices: 50.0", "instructions, strictly 5 60.0"],
        ),
        (
            "tool-calls.md",
            Response(200, completion(None, tool_calls=[TRACK])),
            ["orders: 25.0", "1 unwanted call", "track_order 2 50.0"],
        ),
        pytest.param("code.md", SLUG, ["functions: 33.3", "1 passed, 2 failed"], marks=needs_sandbox),
    ],
)
def test_the_command_works_and_prints_the_summary(app_settings, provider, monkeypatch, page, reply, printed):
    provider.reply = reply
    [line] = re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / page).read_text(), re.S)
    assignments, command = line.replace("$MODEL_URL", provider.url).split("arena ")
    variables = dict(each.split("=") for each in assignments.split())
    monkeypatch.chdir(ROOT)
    output = " ".join(Terminal(app_settings)(*shlex.split(command), **variables).stdout.split())
    assert [text for text in printed if text not in output] == [], output
