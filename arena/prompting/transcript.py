"""A conversation as one text of tagged turns, for the model to continue."""

import re
from collections.abc import Iterable
from typing import NamedTuple


class Tags(NamedTuple):
    prompt: str = "user"
    answer: str = "ai"


def transcript(history: Iterable[tuple[str, str]], prompt: str, tags: Tags) -> str:
    names = "|".join(map(re.escape, tags))
    # A model also takes `<USER>`, `< /user >` and `<user id=2>` for the tag.
    tag_start = re.compile(rf"<(?=/?(?:{names})(?![^\s/>])|\s*+/?\s*+(?:{names})\s*+>)", re.IGNORECASE)

    def element(tag: str, text: str) -> str:
        return f"<{tag}>{tag_start.sub('&lt;', text)}</{tag}>"

    turns = [element(tag, text) for pair in history for tag, text in zip(tags, pair, strict=True)]
    return "\n".join([*turns, element(tags.prompt, prompt), f"<{tags.answer}>"])
