"""A reply without its thoughts, in the forms in which it is read."""

import json
import re
from dataclasses import dataclass
from typing import Any

from arena.core.lazy import lazy
from arena.grading.declarations import after_retractions, from_last_doubt
from arena.grading.languages import words_for
from arena.grading.text import plain_text
from arena.grading.verdicts import json_objects

_FIELDS = ("final_answer", "answer", *sorted(words_for("answer")))
# JSON takes the start of `\frac` or `\times` for an escape.
_SWALLOWED = re.compile(r"[\b\f](?=[a-z])|\t(?=imes|ext|heta|an\b|frac)|\r(?=ight|ho\b)")


@dataclass(frozen=True)
class Reply:
    raw: str
    truncated: bool = False

    @lazy
    def field(self) -> Any:
        """A reply that ends as one JSON object answers in its `answer` field, whatever else it says."""
        objects = json_objects(self.raw) if self.raw.rstrip("`\n\r ").endswith("}") else []
        whole = len(objects) == 1 and self.raw.lstrip("`json\n\r ").startswith("{")
        fields = {key.lower(): value for key, value in objects[-1].items()} if objects else {}
        closes = whole or self.raw.rstrip().endswith("```")
        return next((fields[name] for name in _FIELDS if name in fields), None) if closes else None

    @lazy
    def text(self) -> str:
        """In plain form, from where it last changed its mind."""
        if self.field is None:
            text = plain_text(self.raw)
        else:
            written = ", ".join(map(str, self.field if isinstance(self.field, list) else [self.field]))
            text = "Answer: " + plain_text(
                _SWALLOWED.sub(lambda escape: json.dumps(escape[0])[1:-1], written)
            )
        text = after_retractions(text)
        return from_last_doubt(text) if self.truncated else text
