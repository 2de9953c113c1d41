"""What a sender is given, and how it says no."""

from dataclasses import dataclass, field
from datetime import timedelta

TIMEOUT_SECONDS = 10


@dataclass(frozen=True)
class CodeMessage:
    to: str
    code: str = field(repr=False)
    lifetime: timedelta

    @property
    def text(self) -> str:
        minutes = self.lifetime // timedelta(minutes=1)
        return f"Your Arena code is {self.code}. It is good for {minutes} minutes. Tell it to nobody."

    def as_json(self) -> dict[str, str]:
        return {"to": self.to, "code": self.code, "text": self.text}


class Refused(Exception):
    """The server said no. `code` is its name for the cause, as on the SDKs' own exceptions."""

    def __init__(self, code: object) -> None:
        super().__init__()
        self.code = code
