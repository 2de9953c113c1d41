"""The caller's side of counting requests against whoever pays for them."""


class Meter:
    """This one counts nothing."""

    def spend(self) -> None:
        """A request is about to leave. Raises `CallImpossible` where it may not."""

    def give_back(self) -> None:
        """It did not reach the model."""
