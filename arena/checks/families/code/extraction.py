"""Taking the program from a reply: a fenced block, a whole function, or a body for the prompt's."""

import ast
import re
import textwrap
import threading
import warnings
from collections.abc import Iterable
from contextlib import suppress

MAX_CODE_CHARACTERS = 100_000
_FILE = "<reply>"
_MOST_TRIES = 8
# The last block may be left open.
_FENCED = re.compile(r"(?s)(?<!`)```++[ \t]*+([\w+#-]*+)[^\n`]*+\n(.*?)(?:(?<!`)```++[ \t]*+(?=\n|\Z)|\Z)")
_PYTHON = ("", "py", "python", "python3", "py3")
_CODE_STARTS = re.compile(r"(?m)^(?:(?:async )?def \w+\(|class \w+[:(]|import \w|from [\w.]+ import |@\w)")
_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
# Early releases of Python 3.11 share one count of depth between the threads that build a tree.
_parsing = threading.Lock()

# A model's odd escapes are nothing for the service's log.
warnings.filterwarnings("ignore", module=_FILE)


def parsed(source: str) -> ast.Module | None:
    if _first_fault(source):
        return None
    with _parsing, suppress(RecursionError):
        return ast.parse(source, _FILE)
    return None


def names(trees: Iterable[ast.AST | None], use: type[ast.expr_context] = ast.Load) -> set[str]:
    nodes = (node for tree in trees if tree for node in ast.walk(tree))
    return {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, use)}


def defined(tree: ast.Module | None) -> set[str]:
    """The names that a module offers."""
    body = tree.body if tree else []
    imports = [node for node in body if isinstance(node, ast.Import | ast.ImportFrom)]
    return (
        {node.name for node in body if isinstance(node, _DEFINITIONS)}
        | {(alias.asname or alias.name).partition(".")[0] for node in imports for alias in node.names}
        | names((node for node in body if isinstance(node, ast.Assign | ast.AnnAssign)), ast.Store)
    )


def program(reply: str, stub: str, wanted: frozenset[str]) -> str | None:
    """`stub` is the code that the prompt gave, if any, and `wanted` the names that the tests call."""
    text = reply[:MAX_CODE_CHARACTERS].replace("\r\n", "\n")
    if _answers(parsed(text), wanted):
        return _after(stub, text)
    blocks = [code for language, code in _FENCED.findall(text) if language.lower() in _PYTHON][-_MOST_TRIES:]
    pieces = {code: tree for block in blocks or [text] if (code := _whole(block)) and (tree := parsed(code))}
    chosen = [code for code, tree in pieces.items() if _answers(tree, wanted)]
    if stub and not chosen:
        bodies = (_continued(stub, body) for body in [*blocks, text.partition("```")[0]])
        if continued := next(filter(None, bodies), None):
            return continued
    chosen = chosen or [code for code, tree in pieces.items() if defined(tree)]
    # Imports and helpers may have blocks of their own.
    for _ in pieces:
        trees = [pieces[code] for code in chosen]
        lacking = names(trees) - names(trees, ast.Store).union(*map(defined, trees))
        chosen = [code for code, tree in pieces.items() if code in chosen or defined(tree) & lacking]
    kept = [_without_examples(code, pieces[code], wanted) for code in chosen]
    return _after(stub, "\n".join(kept)) if kept else None


def _answers(tree: ast.Module | None, wanted: frozenset[str]) -> bool:
    """To import the function, as an example of its use may, is not to write it."""
    written = [
        node for node in (tree.body if tree else []) if not isinstance(node, ast.Import | ast.ImportFrom)
    ]
    return bool(defined(ast.Module(written, [])) & wanted)


def _first_fault(source: str) -> int:
    """The line where it stops being Python, or 0."""
    try:
        # The parser alone would allow a `return` outside a function, which is what marks a bare body.
        compile(source, _FILE, "exec", dont_inherit=True)
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        return getattr(error, "lineno", None) or 1
    return 0


def _after(stub: str, code: str) -> str:
    """The prompt's imports and helpers stay in force, and `__future__` imports have to come first."""
    future = re.compile(r"(?m)^from __future__ import .*$")
    closed = stub if parsed(stub) else f"{stub.rstrip()}\n    pass"
    return "\n".join([*future.findall(f"{closed}\n{code}"), future.sub("", closed), future.sub("", code)])


def _whole(block: str) -> str:
    """The code without the prose around it."""
    # Some servers put a space before a reply's first word.
    block = textwrap.dedent(block).lstrip(" ")
    starts = dict.fromkeys([0, *(found.start() for found in _CODE_STARTS.finditer(block))][:3])
    return next(filter(None, (_trimmed(block[start:]).strip() for start in starts)), "")


def _trimmed(source: str) -> str:
    """Cut only at the left margin, since half of a function is not the model's answer."""
    for _ in range(_MOST_TRIES):
        if not (fault := _first_fault(source)):
            return source
        lines = source.split("\n")[:fault]
        margins = [number for number, line in enumerate(lines) if re.match(r"[^\s#]", line)]
        source = "\n".join(lines[: max(margins, default=0)])
    return ""


def _continued(stub: str, body: str) -> str | None:
    """A body may come as it is, with some other indent or none, or with only its first line's indent lost."""
    head, body = stub.rstrip(), body.strip("\n")
    if not (body.startswith(("  ", "\t")) or re.search(r"\b(?:return|yield)\b", body)):
        return None
    forms = [textwrap.indent(textwrap.dedent(body), "    "), f"    {body.lstrip()}"]
    forms = [body, *forms] if body.startswith(("  ", "\t")) else forms
    programs = [f"{head}\n{form}" for form in forms]
    candidates = [*(each for each in programs if not _first_fault(each)), *map(_trimmed, programs)]
    return next((each for each in candidates if each[len(head) :].strip()), None)


def _without_examples(source: str, tree: ast.Module, wanted: frozenset[str]) -> str:
    """What a model adds to show its function in use may ask for input, or assert something untrue."""
    lines, shown = source.split("\n"), set(wanted) | {"input", "unittest", "doctest"}
    for node in tree.body:
        stored = names([node], ast.Store)
        if names([node]) & shown and not isinstance(node, _DEFINITIONS) and not stored & wanted:
            shown |= stored
            span = slice(node.lineno - 1, node.end_lineno)
            lines[span] = [""] * len(lines[span])
    return "\n".join(lines)
