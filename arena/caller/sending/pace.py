"""Estimating the calls a second that a provider allows, from the calls that got through before each 429.

Providers allow a burst on top of their rate, and do not say how large. The first spell shows only the two
together; a longer one tells them apart.
"""

from collections import deque
from dataclasses import dataclass, field

# A pace is worth setting only where a 429 costs a real pause.
_COSTLY_PAUSE = 1.0
# Going this much slower than may be possible is cheaper than risking another pause.
_AFFORDABLE = 0.85
_LONGEST_RECOVERY = 120.0


@dataclass(slots=True)
class Spell:
    """The calls between two pauses."""

    start: float = 0.0
    # When the latest of them left, less those that got a 429.
    calls: deque[float] = field(default_factory=lambda: deque(maxlen=10_000))

    @property
    def seconds(self) -> float:
        return self.calls[-1] - self.calls[0]


class Pace:
    """Starts at a rate that should be safe, rises to the most that seems possible, and in time beyond."""

    def __init__(self) -> None:
        self._safe = self._possible = self._floor = 0.0
        # Seconds in which the rate doubles, in case the limit was a passing one.
        self._recovery = 0.0
        self._shortest: Spell | None = None

    def rate(self, seconds_since_pause: float) -> float | None:
        if not self._safe:
            return None
        progress = seconds_since_pause / self._recovery
        rate = self._safe + (self._possible - self._safe) * min(2 * progress, 1)
        return rate * (1 + progress**4)

    def learn(self, spell: Spell, pause: float) -> bool:
        """False where the spell tells nothing."""
        if pause < _COSTLY_PAUSE or not spell.calls:
            return False
        safe, possible = self._bounds(spell)
        # 429s that come at random, whatever we do, must not slow the run to a halt.
        self._floor = self._floor or safe / 4
        self._safe, self._possible = max(safe, self._floor), max(possible, self._floor)
        # The fewer calls an estimate rests on, the sooner it is outgrown.
        pauses = min(max(len(spell.calls) ** 2 / 30, 0.5), 16)
        self._recovery = min(pauses * pause, _LONGEST_RECOVERY)
        if self._shortest is None or spell.seconds < self._shortest.seconds:
            self._shortest = spell
        return True

    def _bounds(self, spell: Spell) -> tuple[float, float]:
        possible = 0.95 * len(spell.calls) / max(spell.seconds, 1)
        too_fast = self.rate(spell.calls[-1] - spell.start)
        if self._shortest is None or too_fast is None:
            # A token bucket usually holds a second's worth.
            cautious = min(len(spell.calls) / (spell.seconds + 1), possible)
            if cautious > _AFFORDABLE * possible:
                return cautious, possible
            # Well below this spell's rate, so that the next is long enough to learn from.
            bold = min(possible, 0.75 * len(spell.calls) / max(spell.seconds, 0.001))
            return bold, bold
        if steady := _rate_beyond(self._shortest, spell):
            steady = min(max(0.98 * steady, possible / 2), 0.95 * too_fast)
            return steady, steady
        possible = min(possible, 0.85 * too_fast)
        return 0.85 * possible, possible


def _rate_beyond(burst: Spell, spell: Spell) -> float | None:
    """The bucket was drained by the stretch, ending at the 429, with the highest rate beyond the burst."""
    end, allowance, shortest = spell.calls[-1], len(burst.calls), burst.seconds + 0.5
    rates = (
        (count - allowance) / (end - start - burst.seconds)
        for count, start in enumerate(reversed(spell.calls), 1)
        if end - start > shortest and count > allowance
    )
    return max(rates, default=None)
