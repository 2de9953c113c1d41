"""The program that runs inside the sandbox. It is passed as text, so it can import nothing of Arena's.

It reads its job from standard input, and reports on the descriptor that the job names.
"""

import marshal
import os
import resource
import sys


def run_the_tests(tests: str, entry_point: str, names: dict) -> None:  # type: ignore[type-arg]
    """Tests that are only defined would pass any code, so those of each usual form are called."""
    if "unittest" in tests:
        import unittest

        unittest.main = lambda *_, **__: None  # type: ignore[assignment]
    before = dict(names)
    names["__name__"] = "__main__"
    exec(compile(tests, "tests", "exec"), names)
    for name, value in list(names.items()):
        if value is before.get(name) or getattr(value, "__module__", None) != "__main__":
            continue
        if name == "check" and entry_point:
            value(eval(entry_point, before))
        elif "unittest" in tests and isinstance(value, type) and issubclass(value, unittest.TestCase):
            unittest.defaultTestLoader.loadTestsFromTestCase(value).debug()
        elif name.startswith("Test") and isinstance(value, type):
            for method in [each for each in vars(value) if each.startswith("test")]:
                call(getattr(value(), method))
        elif name.startswith("test") and hasattr(value, "__code__") and not value.__code__.co_argcount:
            call(value)


def call(test) -> None:  # type: ignore[no-untyped-def]
    if hasattr(result := test(), "__await__"):
        import asyncio

        asyncio.run(result)


def describe(error: BaseException, tests: str) -> str:
    if isinstance(error, SystemExit):
        return "The code exited before the tests had ended."
    text = f"{type(error).__name__}: {error}".removesuffix(": ")[:200]
    if isinstance(error, ModuleNotFoundError):
        return f"{text}. Only the standard library is there."
    step, line = error.__traceback__, 0
    while step:
        line = step.tb_lineno if step.tb_frame.f_code.co_filename == "tests" else line
        step = step.tb_next
    source = "".join(tests.split("\n")[line - 1 : line]).strip()[:300]
    return f"{text}, at: {source}" if source else text


def main() -> None:
    code, tests, entry_point, limits, report, proof = marshal.loads(sys.stdin.buffer.read())
    for name, value in limits.items():
        ceiling = resource.getrlimit(getattr(resource, name))[1]
        resource.setrlimit(getattr(resource, name), (value if ceiling < 0 else min(value, ceiling),) * 2)
    os.environ.clear()
    # The job, with its proof, could otherwise be read again.
    empty, unused = os.pipe()
    os.dup2(empty, 0)
    os.close(unused)
    write, leave = os.write, os._exit
    solution = sys.modules["solution"] = type(sys)("solution")
    vars(solution).update(exit=sys.exit, quit=sys.exit)
    if "random" in code or "random" in tests:
        import random

        random.seed(0)
    write(report, b"started\n")
    try:
        exec(compile(code, "code", "exec"), vars(solution))
        run_the_tests(tests, entry_point, vars(solution))
    except BaseException as error:
        write(report, describe(error, tests).encode(errors="replace"))
    else:
        write(report, proof)
    # Threads and exit handlers that the code left behind have no say.
    leave(0)


if __name__ == "__main__":
    main()
