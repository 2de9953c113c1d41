"""Printing figures beside their targets."""

import os
import platform


class Report:
    """Prints each row as it comes. End with `sys.exit(report.close())`."""

    def __init__(self, title: str) -> None:
        self.missed: list[str] = []
        print(
            f"{title}\n({os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()})\n"
        )

    def figure(
        self,
        name: str,
        value: float,
        unit: str = "",
        *,
        at_most: float | None = None,
        at_least: float | None = None,
    ) -> None:
        bounds = [
            f"{sign} {bound:g}" for sign, bound in (("≤", at_most), ("≥", at_least)) if bound is not None
        ]
        met = (at_most is None or value <= at_most) and (at_least is None or value >= at_least)
        shown = f"{value:,}" if isinstance(value, int) else f"{value:,.2f}"
        verdict = f"target {' and '.join(bounds)}: {'met' if met else 'MISSED'}" if bounds else ""
        print(f"{name:<64}{shown:>10} {unit:<4}{verdict}".rstrip(), flush=True)
        if not met:
            self.missed.append(name)

    def note(self, text: str) -> None:
        print(text, flush=True)

    def close(self) -> int:
        """The exit status: 1 if a target was missed."""
        print(f"\nMissed: {'; '.join(self.missed)}" if self.missed else "\nEvery target was met.")
        return int(bool(self.missed))
