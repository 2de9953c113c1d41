"""The caller's side of a model's rate limit. The real budget is shared through the database."""

from collections.abc import Callable
from time import monotonic

Sleep = Callable[[float], None]


class Budget:
    """This one, for settings that are not stored yet, has no limit and shares nothing."""

    def is_free(self) -> bool:
        """Whether a request is known to need no slot, so that `take` can be left out."""
        return True

    def take(self, sleep: Sleep) -> float:
        """Wait until a request may go out. Returns the time, on the monotonic clock, that it was due."""
        return monotonic()

    def sent(self, due: float) -> None:
        """The request that was due at that time has just left."""

    def pause(self, seconds: float) -> None:
        """The provider has asked everybody to wait."""
