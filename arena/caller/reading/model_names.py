"""Whether the model that a provider says answered is plainly not the one that was asked for."""

import re
from typing import NamedTuple

from arena.caller.reading.telltales import undated

_FAMILY = re.compile(
    r"(?<![a-z])(?:chat|code|tiny)?(gpt|claude|gemini|gemma|llama|qwen|deepseek|m[a-z]{1,5}tral|glm|kimi|grok"
    r"|phi|doubao|ernie|minimax|command|o(?=\d))(?![a-z])"
)
_KIN = {"o": "gpt"}
_SIZE = re.compile(r"(?<![a-z\d.])(?:\d+x)?(\d+(?:\.\d+)?)b(?![a-z\d])")
_VERSION = re.compile(r"(?<![\d.])\d\d?(?:[-._p]\d(?![\da-z]))?(?![\dk])")
_CUT_DOWN = {"mini", "nano", "lite"}
_TIERS = {"haiku", "sonnet", "opus", "flash", "pro", "plus", "max", "small", "medium", "large"}
_FILE = re.compile(r"^[/.~]|\\|\.(?:gguf|bin)$")


class _Name(NamedTuple):
    families: set[str]
    version: str
    # In billions of parameters.
    size: float | None
    words: set[str]

    @classmethod
    def of(cls, model: str) -> "_Name":
        name = undated(model.replace("\\", "/"))
        families, size = list(_FAMILY.finditer(name)), _SIZE.search(name)
        version = families and _VERSION.search(_SIZE.split(name[families[0].end() :])[0])
        return cls(
            {"mistral" if each[1].endswith("tral") else _KIN.get(each[1], each[1]) for each in families},
            re.sub(r"\D", "", version[0]).rstrip("0") if version else "",
            float(size[1]) if size else None,
            set(re.findall("[a-z]+", name)),
        )


def is_another_model(asked: str, served: str) -> bool:
    """Only where both names state a family, version, size or tier, and differ in it. An alias states less."""
    one, other = _Name.of(asked), _Name.of(served)
    if one.size and other.size and abs(one.size - other.size) > 0.2 * one.size:
        return True
    # A server of one file answers to any name.
    if _FILE.search(served) or not (one.families and other.families):
        return False
    if one.families.isdisjoint(other.families):
        return True
    tiers = [each.words & _TIERS for each in (one, other)]
    if all(tiers) and tiers[0].isdisjoint(tiers[1]):
        return True
    if not (one.version and other.version):
        return False
    is_moving = "latest" in asked.lower()
    is_other_version = not (is_moving or other.version.startswith(one.version))
    # An open model is often asked for without its size, which a word may stand for.
    is_sold_by_tier = not one.families.isdisjoint(("gpt", "gemini", "grok"))
    return is_other_version or (is_sold_by_tier and one.words & _CUT_DOWN != other.words & _CUT_DOWN)
