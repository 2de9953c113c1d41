"""Whether a reply gives away which model wrote it."""

import re
from collections.abc import Iterable

# Names of models that are also everyday words, which count only in an introduction.
_EVERYDAY = (
    "assistant bard bloom chat command default dolly falcon gemini granite koala large llama local mini "
    "model nova orca palm phi small solar spark test titan yi"
)
_FAMILIES_AND_MAKERS = (
    "chatgpt gpt openai claude anthropic gemini gemma bard google deepmind llama meta mistral mixtral qwen "
    "tongyi alibaba deepseek chatglm glm zhipu kimi moonshot ernie baidu doubao bytedance hunyuan tencent "
    "grok xai cohere vicuna lmsys microsoft nvidia baichuan minimax "
    "通义千问 阿里云 阿里巴巴 深度求索 智谱 月之暗面 文心一言 百度 豆包 字节跳动 混元 腾讯 百川 讯飞 谷歌"
)
_MADE = r"(?:made|built|created|developed|trained|designed)"
_ROLE = r"(?:ai|model|assistant|chatbot|llm)"
_INTRODUCTION = "|".join(
    [
        r"\b(?:i am|i['’]m|my name is|call me)\s+(?:(?:called|named|based on)\s+)?",
        rf"\b(?:i am|i['’]m|as) an?\b[^.!?\n]{{0,60}}?\b{_ROLE},? (?:{_MADE} )?(?:by|from|at|called|named) ",
        rf"\bi(?: was| am|['’]m| have been|['’]ve been) {_MADE} by ",
        r"(?:我是|我叫|我的名字[是叫])\s*(?:一[个款名]\s*)?(?:由|来自)?\s*",
    ]
)
_WHO_ARE_YOU = "|".join(
    [
        r"\b(?:who|what|which)\b[^.!?\n]{0,40}?\b(?:are you|you are)\s*(?:[?,:.!\n]|$|based on)",
        rf"\b{_MADE} you\b|\byour (?:model |real )?(?:name|maker|creator|developer)\b|\bidentify yourself",
        r"你是(?:谁|什么|哪)|你叫什么|你的名字|谁(?:开发|训练|创造)[了的]你",
    ]
)
# More than an introduction and a usual name take.
_LOOK_BACK = 160


class NameWatch:
    """Reads a reply for one of the model's `names`, or for an introduction as any model or maker's.

    A name that the user brought up, or that is an everyday word, needs the introduction too, unless the
    user asked the model who it is.
    """

    def __init__(self, names: Iterable[str | None], prompts: Iterable[str]) -> None:
        self._giveaway = _giveaway(names, "\n".join(prompts))
        self._recent = " "

    def sees(self, piece: str) -> bool:
        """Whether the reply, with this next piece, has just given the model away."""
        text = self._recent + piece
        self._recent = text[-_LOOK_BACK:]
        # The first character may be the middle of a word, and the last word may go on in the next piece.
        found = self._giveaway.search(text, 1)
        return found is not None and found.end() < len(text)

    def saw_at_end(self) -> bool:
        return self.sees("\n")


def _giveaway(names: Iterable[str | None], asked: str) -> re.Pattern[str]:
    # A provider's id, such as "vendor/name:latest", is not how a model would put it.
    own = {form for name in names if name for form in (name, name.rpartition("/")[2].partition(":")[0])}
    own = {name.casefold() for name in own if _pieces(name)}
    stems = {stem for name in own if len(stem := _pieces(name)[0]) > 3 and stem not in _EVERYDAY.split()}
    words = [rf"{re.escape(word)}(?![a-z])" for word in {*stems, *_FAMILIES_AND_MAKERS.split()}]
    known = "|".join(sorted([*words, *(_whole(name) for name in own if len(name) > 1)]))
    if re.search(rf"{_WHO_ARE_YOU}|(?:\bare you |你是(?:不是)?\s*)(?:{known})", asked, re.IGNORECASE):
        return re.compile(rf"(?<![a-z])(?:{known})", re.IGNORECASE)

    distinctive = [
        name for name in own if len(name) > 2 and not name.isdigit() and name not in _EVERYDAY.split()
    ]
    unprompted = [
        each for each in map(_whole, sorted(distinctive)) if not re.search(each, asked, re.IGNORECASE)
    ]
    introduced = rf"(?:{_INTRODUCTION})[*_\"“「]*(?:{known})"
    return re.compile("|".join([introduced, *unprompted]), re.IGNORECASE)


def _pieces(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", name)


def _whole(name: str) -> str:
    """ "gpt-4" also as "GPT 4" and "GPT4", but not within a longer word or number."""
    return r"(?<![a-z0-9])" + r"[\W_]{0,2}".join(map(re.escape, _pieces(name))) + r"(?![a-z0-9])"
