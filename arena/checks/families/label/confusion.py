"""Which labels a run confuses, and each one's precision and recall."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from statistics import fmean
from typing import Any

# Where a confusion matrix counts the replies that pick no single label.
NONE_PICKED = "(none)"
# With more labels, a confusion matrix leaves out its zeros.
FULL_MATRIX_LABELS = 50


class Confusion:
    def __init__(self) -> None:
        self._counts: dict[str, Counter[str]] = defaultdict(Counter)

    def add(self, detail: Any, cluster: int) -> None:
        self._counts[detail[0]][detail[1]] += 1

    def figures(self) -> dict[str, Any]:
        picked: Counter[str] = sum(self._counts.values(), Counter())
        labels = sorted((self._counts.keys() | picked.keys()) - {NONE_PICKED})
        columns = [*labels, NONE_PICKED] if picked[NONE_PICKED] else labels
        rows = [_label_figures(label, self._counts[label], picked) for label in labels]
        shown = {
            label: columns if len(labels) <= FULL_MATRIX_LABELS else list(self._counts[label])
            for label in labels
        }
        return {
            "macro_f1": fmean(row["f1"] for row in rows),
            "labels": rows,
            "confusion": {
                label: {read: self._counts[label][read] for read in shown[label]} for label in labels
            },
        }


def _label_figures(label: str, read_as: Mapping[str, int], picked: Mapping[str, int]) -> dict[str, Any]:
    hits, total = 100 * read_as[label], sum(read_as.values())
    return {
        "label": label,
        "total": total,
        "precision": hits / picked[label] if picked[label] else 0.0,
        "recall": hits / total if total else 0.0,
        "f1": 2 * hits / (total + picked[label]),
    }
