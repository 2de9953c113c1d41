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


def names_itself(reply: str, names: Iterable[str | None], prompts: Iterable[str] = ()) -> bool:
    """True where the reply holds one of the model's `names`, or introduces itself as any model or maker's.

    A name that the user brought up, or that is an everyday word, counts only in an introduction.
    """
    # A provider's id, such as "vendor/name:latest", is not how a model would put it.
    own = {form for name in names if name for form in (name, name.rpartition("/")[2].partition(":")[0])}
    own = {name.casefold() for name in own if _pieces(name)}
    asked = "\n".join(prompts)
    for name in own:
        pattern = re.compile(_whole(name), re.IGNORECASE)
        distinctive = len(name) > 2 and not name.isdigit() and name not in _EVERYDAY.split()
        if distinctive and pattern.search(reply) and not pattern.search(asked):
            return True

    stems = {stem for name in own if len(stem := _pieces(name)[0]) > 3 and stem not in _EVERYDAY.split()}
    known = [_whole(name) for name in own if len(name) > 1]
    known += [rf"{re.escape(word)}(?![a-z])" for word in {*stems, *_FAMILIES_AND_MAKERS.split()}]
    introduced = rf"(?:{_INTRODUCTION})[*_\"“「]*(?:{'|'.join(sorted(known))})"
    return re.search(introduced, reply, re.IGNORECASE) is not None


def _pieces(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", name)


def _whole(name: str) -> str:
    """ "gpt-4" also as "GPT 4" and "GPT4", but not within a longer word or number."""
    return r"(?<![a-z0-9])" + r"[\W_]{0,2}".join(map(re.escape, _pieces(name))) + r"(?![a-z0-9])"
