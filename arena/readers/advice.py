"""Tries the settings that a refusal would suggest, so that it names only those that read the file."""

import json
from collections.abc import Callable, Iterator
from typing import Any

from arena.core.errors import ArenaError
from arena.readers.table import Remedy, Unclear

# Each try reads the file again, so a large one gets fewer.
_BYTES_FOR_TRIES = 40 * 2**20
_FEWEST_TRIES, _MOST_TRIES = 3, 16
_SUGGESTED = 3


def advised(error: Unclear, attempt: Callable[[Remedy], object], size: int) -> Unclear:
    """`attempt` reads the file with more settings, and raises if that fails."""
    trials = _Trials(attempt, min(max(_BYTES_FOR_TRIES // max(size, 1), _FEWEST_TRIES), _MOST_TRIES))
    working = list(trials.working(error.remedies, {}))[:_SUGGESTED]
    advice = f" Set {_in_words(working)}." if working else trials.first_failure
    return Unclear(error.cause, field=next(iter(error.fields)), remedies=working, advice=advice)


class _Trials:
    def __init__(self, attempt: Callable[[Remedy], object], tries: int) -> None:
        self._attempt, self._tries = attempt, tries
        self._tried: list[Remedy] = [{}]
        self.first_failure = ""

    def working(self, remedies: list[Remedy], so_far: Remedy) -> Iterator[Remedy]:
        """A setting that leads to another refusal is completed by what that one suggests."""
        for remedy in (combined(so_far, each) for each in remedies):
            # Who has named the answers does not mean open prompts.
            if {"answer", "prompt"} <= remedy.get("columns", {}).keys():
                continue
            if remedy in self._tried or len(self._tried) > self._tries:
                continue
            self._tried.append(remedy)
            try:
                self._attempt(remedy)
            except ArenaError as error:
                further, cause = getattr(error, "remedies", []), error.message
            else:
                yield remedy
                continue
            self.first_failure = self.first_failure or f" Setting {_in_words([remedy])} fails too: {cause}"
            yield from self.working(further, remedy)


def combined(settings: Remedy, more: Remedy) -> Remedy:
    columns = dict(settings.get("columns") or {})
    if "prompt" in more.get("columns", {}):
        columns.pop("question", None)
    columns |= more.get("columns", {})
    return settings | more | ({"columns": columns} if columns else {})


def _in_words(remedies: list[Remedy]) -> str:
    def written(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False) if isinstance(value, dict) else str(value)

    if len({tuple(remedy) for remedy in remedies}) == 1 == len(remedies[0]):
        [name] = remedies[0]
        return f"{name} to " + " or ".join(written(remedy[name]) for remedy in remedies)
    return "; or ".join(
        " and ".join(f"{name} to {written(value)}" for name, value in remedy.items()) for remedy in remedies
    )
