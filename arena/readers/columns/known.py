"""Layouts that the general rules would misread. A rule that serves one benchmark belongs here."""

from collections.abc import Callable
from dataclasses import dataclass, field

from arena.readers.cells import structure_in
from arena.readers.table import Table

TOOL_COLUMNS = ("tools", "function", "functions")


@dataclass(frozen=True)
class Known:
    name: str
    # A file is of this layout if it has all of these columns, and passes the test.
    columns: str
    test: Callable[[Table], bool] = lambda _: True
    roles: dict[str, tuple[str, ...]] = field(default_factory=dict)
    # Its rows are checked by their other columns, none of which is to be taken for a key.
    keyless: bool = False
    # Its prompts keep the white space at their ends.
    verbatim: bool = False


def _offers_tools(table: Table) -> bool:
    values = [structure_in(value) for column in TOOL_COLUMNS for value in table.values(column)]
    tools = [tool for value in values for tool in (value if isinstance(value, list) else [value])]
    return any(isinstance(tool, dict) and not tool.keys().isdisjoint(("name", "function")) for tool in tools)


_LAYOUTS = (
    Known("HumanEval", "prompt entry_point test", keyless=True, verbatim=True),
    Known("MBPP", "test_list", keyless=True),
    Known("IFEval", "prompt instruction_id_list", keyless=True, verbatim=True),
    Known("tool calls", "", _offers_tools, {"answer": (), "example": ()}, keyless=True),
)


def apply_known(table: Table) -> None:
    columns = set(table.columns)
    for known in _LAYOUTS:
        if columns.issuperset(known.columns.split()) and known.test(table):
            table.assumed["layout"] = known.name
            table.roles = known.roles | table.roles
            table.keyless |= known.keyless
            table.verbatim |= known.verbatim
            return
