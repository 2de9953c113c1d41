"""Python that passes its tests, in the sandbox and nowhere else."""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import Any

from arena.checks.base import NO_REPLY, Check
from arena.checks.families.code.extraction import program
from arena.checks.families.code.problems import TEST_COLUMNS, lines_of, problem_of
from arena.checks.settings import BadSetting, Setting, amount, filled_text
from arena.checks.verdict import Case, NotCarriedOut, Services, Verdict
from arena.config import Settings
from arena.core.items import Item
from arena.core.sandbox import SandboxUnavailable, ensure_sandbox, run_tests
from arena.grading.prompts import is_chinese

MAX_SECONDS = 60
_USUAL_SECONDS = 3
_OFF = "Running code is off. Read docs/code.md, then set ARENA_RUN_CODE=true."
_ENDINGS = ("passed", "failed", "limit", "no_code")
_ENGLISH = {
    "stub": "Complete this function.",
    "shown": "Your code must pass these tests:\n{}\n",
    "named": "Your code must define {}.",
    "form": "Reply with all of the Python in one code block, and use the standard library alone.",
}
_CHINESE = {
    "stub": "请补全这个函数。",
    "shown": "你的代码必须通过这些测试：\n{}\n",
    "named": "你的代码必须定义 {}。",
    "form": "请把全部 Python 代码写在一个代码块里，并且只使用标准库。",
}
# Once it has started, it is not tried again for each request.
_sandbox_starts = cache(ensure_sandbox)


def _seconds(value: Any) -> int:
    if not (seconds := amount(value)).is_integer() or not 1 <= seconds <= MAX_SECONDS:
        raise BadSetting(f"must be a whole number from 1 to {MAX_SECONDS}")
    return int(seconds)


class Tests(Check):
    type = "tests"
    description = "the reply's Python passes the row's tests, in a sandbox"
    settings = (
        Setting("value", "long-text", "The tests. Empty: the row's test or test_list.", lines_of),
        Setting("entry_point", "text", "The function under test, for rows that name none.", filled_text),
        Setting("seconds", "number", f"Processor time for one reply. Empty: {_USUAL_SECONDS}.", _seconds),
    )
    waits = True

    @classmethod
    def reads_columns(cls, items: Sequence[Item]) -> bool:
        return all(any("assert" in str(item.columns.get(name)) for name in TEST_COLUMNS) for item in items)

    @classmethod
    def obstacle(cls, settings: Settings) -> str | None:
        if not settings.run_code:
            return _OFF
        try:
            _sandbox_starts()
        except SandboxUnavailable as refusal:
            return str(refusal)
        return None

    @classmethod
    def summary(cls) -> "ByEnding":
        return ByEnding()

    def inspect(self, item: Item) -> None:
        problem_of(item, self.values)

    def instruction(self, item: Item) -> str:
        if self.context.has_template:
            return ""
        words, problem = _CHINESE if is_chinese(item) else _ENGLISH, problem_of(item, self.values)
        if problem.stub:
            task = f"{words['stub']} "
        elif shown := item.columns.get("test_list"):
            # MBPP's questions leave the function's name and arguments to its tests.
            task = words["shown"].format(lines_of(shown))
        else:
            task = f"{words['named'].format(', '.join(sorted(problem.wanted)))} " if problem.wanted else ""
        return f"\n{task}{words['form']}"

    def verdict(self, case: Case, services: Services) -> Verdict:
        if not services.may_run_code:
            raise NotCarriedOut(_OFF, lost=True)
        problem = problem_of(case.item, self.values)
        if not (code := program(case.reply, problem.stub, problem.wanted)):
            return self.missed(case.item)._replace(reason="The reply holds no Python that compiles.")
        seconds = self.values.get("seconds", _USUAL_SECONDS)
        try:
            how, reason = run_tests(code, problem.tests, problem.entry_point, seconds=seconds)
        except SandboxUnavailable as refusal:
            raise NotCarriedOut(str(refusal), lost=True) from refusal
        return Verdict(how == "passed", reason or "The tests ran to their end.", detail=how)

    def missed(self, item: Item) -> Verdict:
        return Verdict(False, NO_REPLY, unread=True, detail="no_code")


class ByEnding:
    def __init__(self) -> None:
        self._endings: Counter[str] = Counter()

    def add(self, detail: str, cluster: int) -> None:
        self._endings[detail] += 1

    def figures(self) -> dict[str, Any]:
        return {"tests": {ending: self._endings[ending] for ending in _ENDINGS}}
