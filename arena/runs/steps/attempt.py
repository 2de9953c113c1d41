from typing import Any, NamedTuple

from arena.caller import CallFailed

# Of a `Result`.
Columns = dict[str, Any]


class Attempt(NamedTuple):
    """`failure` is that of a call, to the model or to the judge, that brought no reply."""

    columns: Columns
    failure: CallFailed | None = None
    temperature: float | None = None
