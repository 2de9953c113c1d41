"""A row's tests, in HumanEval's form or MBPP's, and what they ask of the code."""

import ast
import builtins
import sys
import textwrap
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from arena.checks.families.code.extraction import MAX_CODE_CHARACTERS, defined, names, parsed
from arena.checks.settings import BadSetting, decoded
from arena.core.items import Item

MAX_TEST_CHARACTERS = 1_000_000
TEST_COLUMNS = ("test_list", "test", "tests")
_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)


class Problem(NamedTuple):
    tests: str
    entry_point: str
    # The code that the prompt gives, to be completed.
    stub: str
    # The names that the tests expect of the code.
    wanted: frozenset[str]


def lines_of(value: Any, setting: str = "value") -> str:
    listed = decoded(value) if isinstance(value, str) and value.startswith("[") else value
    lines = listed if isinstance(listed, list) else [value or ""]
    if not all(isinstance(line, str) for line in lines):
        raise BadSetting("must be Python, as a text or a list of texts", setting)
    return textwrap.dedent("\n".join(lines))


def problem_of(item: Item, values: Mapping[str, Any]) -> Problem:
    source = (
        "value" if "value" in values else next((name for name in TEST_COLUMNS if item.columns.get(name)), "")
    )
    if not source:
        raise BadSetting("is needed where a row has no test or test_list")
    parts = [lines_of(item.columns.get(name), name) for name in ("test_imports", "test_setup_code")]
    parts.append(values.get("value") or lines_of(item.columns[source], source))
    entry_point = str(item.columns.get("entry_point") or values.get("entry_point") or "").strip()
    return _problem(item.question, "\n".join(filter(None, parts)), entry_point, source)


@lru_cache(maxsize=64)
def _problem(question: str, tests: str, entry_point: str, source: str) -> Problem:
    if len(tests) > MAX_TEST_CHARACTERS or not (tree := parsed(tests)):
        raise BadSetting(f"must be valid Python, of at most {MAX_TEST_CHARACTERS:,} characters", source)
    if entry_point and not entry_point.isidentifier():
        raise BadSetting("must be the name of a function", "entry_point")
    if not any(_can_fail(node, entry_point) for node in tree.body):
        raise BadSetting(
            "would pass any code. It needs an assert, a test_ function, or a check and an entry_point",
            source,
        )
    wanted = frozenset([entry_point] if entry_point else _undefined(tree))
    stub = _stub(question, wanted)
    if absent := {*_imports(tree), *_imports(parsed(stub))} - {*sys.stdlib_module_names, "solution"}:
        raise BadSetting(f"needs {min(absent)}, but the sandbox has only the standard library", source)
    return Problem(tests, entry_point, stub, wanted)


def _imports(node: ast.AST | None) -> Iterator[str]:
    """One inside a `try` can be done without."""
    if isinstance(node, ast.Import | ast.ImportFrom):
        modules = (
            [alias.name for alias in node.names] if isinstance(node, ast.Import) else [node.module or "."]
        )
        yield from (module.partition(".")[0] for module in modules)
    elif node and not isinstance(node, ast.Try | ast.expr):
        for child in ast.iter_child_nodes(node):
            yield from _imports(child)


def _can_fail(node: ast.stmt, entry_point: str) -> bool:
    if isinstance(node, _FUNCTIONS):
        return (
            bool(entry_point) if node.name == "check" else node.name.startswith("test") and not node.args.args
        )
    if isinstance(node, ast.ClassDef):
        is_suite = node.name.startswith("Test") or any("TestCase" in ast.unparse(base) for base in node.bases)
        return is_suite and any(
            isinstance(each, _FUNCTIONS) and each.name.startswith("test") for each in node.body
        )
    return any(map(_is_claim, ast.walk(node)))


def _is_claim(node: ast.AST) -> bool:
    """An assert, or a call that may hold one."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
        return getattr(node.value.func, "id", None) != "print"
    return isinstance(node, ast.Assert | ast.Raise)


def _undefined(tree: ast.Module) -> set[str]:
    nodes = list(ast.walk(tree))
    bound = {getattr(node, field, None) for node in nodes for field in ("arg", "name", "asname")}
    return names([tree]) - names([tree], ast.Store) - defined(tree) - bound - set(dir(builtins))


def _stub(question: str, wanted: frozenset[str]) -> str:
    if len(question) > MAX_CODE_CHARACTERS:
        return ""
    tree = parsed(question) or parsed(f"{question.rstrip()}\n    pass")
    return question if defined(tree) & wanted else ""
