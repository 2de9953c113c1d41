import shutil

import pytest

from arena.checks.families.code.extraction import program
from arena.core.errors import InvalidInput
from tests.support.marking import prepared, verdict

RECIPE = {"checks": ["tests"]}
STUB = 'import math\n\n\ndef root(x):\n    """The whole part of its root."""\n'
HUMAN_EVAL = {"prompt": STUB, "entry_point": "root", "test": "def check(f):\n    assert f(17) == 4\n"}
MBPP = {
    "text": "Find a root.",
    "test_setup_code": "",
    "test_list": ["assert root(17) == 4", "assert root(1)"],
}
WHOLE = "def root(x):\n    y = math.isqrt(x)\n    return y\n"
needs_sandbox = pytest.mark.skipif(not shutil.which("bwrap"), reason="bubblewrap is not installed")


@pytest.mark.parametrize(
    "reply",
    [
        WHOLE,
        f" {WHOLE}",
        f"Here it is:\r\n```python\r\n{WHOLE}```\r\nIt uses `isqrt`.",
        f"Here it is: ```\n{WHOLE.rstrip()}```",
        f"```python\n{WHOLE}",
        f"Here it is:\n\n{WHOLE}\nThat's all there is to it.",
        "1. Write:\n   ```py\n   def root(x):\n       return math.isqrt(x)\n   ```",
        f"```python\n{WHOLE}\nn = int(input())\nprint(root(n))\nassert root(9) == 2\n```",
        f"```sh\nls\n```\n```python\n{WHOLE}```\nUse:\n```python\nfrom mine import root\nroot()\n```",
        f"```python\ndef root(x):\n    return 0\n```\nOr rather:\n```python\n{WHOLE}```",
        "```python\nfrom math import isqrt\n```\nThen:\n```python\ndef root(x):\n    return isqrt(x)\n```",
        f"```python\nfrom __future__ import annotations\n{WHOLE}```",
        "root = lambda x: math.isqrt(x)",
        "    y = math.isqrt(x)\n    return y\n",
        "y = math.isqrt(x)\n    return y",
        "if x:\n    x = math.isqrt(x)\nreturn x",
        "```python\n  return math.isqrt(x)\n```",
        "    return math.isqrt(x)\n```\nDone.",
        "    return math.isqrt(x)\n\n\ndef cut_off(y:",
        "    def inner():\n        return math.isqrt(x)\n    return inner()",
    ],
)
def test_the_code_is_found_however_it_is_set_out(reply):
    names = {}
    exec(program(reply, STUB, frozenset(["root"])), names)
    assert names["root"](17) == 4


@pytest.mark.parametrize(
    "reply",
    [
        "",
        "Sorry",
        "I cannot return that.",
        "```js\nlet a = 1\n```",
        "def root(x):\n    return 4\n    if x",
        "(" * 9999,
    ],
)
def test_a_reply_with_no_whole_code_is_unread(reply):
    record = verdict(HUMAN_EVAL, RECIPE, reply)
    assert (record["passed"], record["unread"]) == (False, True)


@needs_sandbox
@pytest.mark.parametrize(
    "row", [HUMAN_EVAL, MBPP, {"prompt": "Find a root.", "tests": "assert root(17) == 4"}]
)
def test_each_form_passes_right_code_only(row):
    ready, [item] = prepared([row], RECIPE)
    assert (
        "root(" in ready.task.prompt(item)[-1].content or "define root" in ready.task.prompt(item)[-1].content
    )
    assert verdict(row, RECIPE, f"```python\nimport math\n{WHOLE}```")["passed"] is True
    wrong = verdict(row, RECIPE, "def root(x):\n    return x")
    assert wrong["passed"] is False
    assert "(17) == 4" in wrong["reason"]


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({}, "has no test"),
        ({"test": "import numpy.linalg\nassert f()"}, "needs numpy"),
        ({"test": "assert ("}, "valid Python"),
        ({"test": "def check(f):\n    assert f()"}, "would pass any code"),
        ({"test": "def test_it(f):\n    assert f()"}, "would pass any code"),
        ({"test": "print(root(4) == 2)"}, "would pass any code"),
        ({"test": "assert f()", "entry_point": "f()"}, "the name of a function"),
    ],
)
def test_tests_that_cannot_tell_are_refused(columns, cause):
    with pytest.raises(InvalidInput, match=cause):
        prepared([{"prompt": "?", **columns}], RECIPE)


def test_prompts_are_offered_the_check_and_questions_get_it():
    assert prepared([HUMAN_EVAL])[0].suggestion == {"checks": [{"type": "tests"}]}
    assert prepared([MBPP])[0].task.recipe.checks == ({"type": "tests"},)
