"""Adding up verdicts, in little memory."""

from array import array
from typing import Any, Protocol

from arena.stats.clusters import Sample


class Summary(Protocol):
    def add(self, detail: Any, cluster: int) -> None: ...

    def figures(self) -> dict[str, Any]:
        """Fields of the run, as JSON."""


class Share:
    """How often something passes. Replies of one `cluster` are not independent."""

    def __init__(self) -> None:
        self._clusters = array("q")
        self._scores = bytearray()

    def add(self, passed: bool, cluster: int) -> None:
        self._clusters.append(cluster)
        self._scores.append(100 * passed)

    def figures(self) -> dict[str, Any]:
        sample = Sample.of(zip(self._clusters, self._scores, strict=True))
        return {
            "total": len(self._scores),
            "correct": self._scores.count(100),
            "credit": sample.mean if self._scores else None,
            "interval": sample.pass_interval() if self._scores else None,
        }
