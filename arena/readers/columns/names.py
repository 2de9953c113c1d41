"""The names that people and published benchmarks give to columns."""

import re
import unicodedata
from functools import lru_cache

# Within a role, an earlier name wins over a later one. Names are compared as `plain` leaves them.
_NAMES = {
    "question": """question questiontext questionstem stem problem 题目 题干 问题 试题 题目内容 问题内容
        题目描述 題目 題幹 問題 試題 query questions q""",
    "prompt": """prompt turns prompts userprompt 提示词 提示 提示詞 提问 提問 messages conversation
        conversations""",
    "instruction": "instruction instructions 指令",
    "input": "input inputs 输入 輸入",
    # These are the question only in a file that has no better column.
    "text": "ctx sentence goal text",
    "choices": """choices options questionchoices answerchoices answeroptions choicelist optionlist endings
        candidates alternatives multiplechoicetargets mc1targets mc2targets targetscores choice option
        选项 备选项 候选项 备选答案 選項""",
    "distractors": "distractors incorrectanswers wronganswers incorrectoptions wrongoptions",
    "answer": """bestanswer correctanswer rightanswer goldanswer groundtruth 正确答案 标准答案
        正確答案 標準答案 正确选项 正確選項 answerkey correctoption correctchoice answerletter finalanswer
        answer 答案 answers correctanswers answeridx answerindex correctindex correctanswernum ans correct
        gold goldlabel target targets ideal expected expectedanswer expectedoutput label cop key
        solution 解答""",
    # The answer to a question, but only an example for an open prompt.
    "reference": """referenceanswer reference references 参考答案 參考答案 参考 參考 modelanswer output
        outputs response completion 输出 輸出 回答""",
    "example": "example exampleanswer sampleanswer examples 示例 范例 例子 样例 示例答案 参考回答 範例",
    "subject": """subject subjectname 科目 学科 學科 category topic 类别 分类 主题 類別 分類 主題 domain
        discipline 领域 領域""",
    "passage": """passage context article paragraph story florespassage premise body background
        narrative contexts taskprefix
        材料 阅读材料 文章 段落 上下文 背景 原文 閱讀材料""",
    "system": "system systemprompt systemmessage 系统提示 系统提示词 系统消息 系統提示",
    # Known to be no part of an item.
    "bookkeeping": """id idx index no number qid uid uuid questionid unnamed0 序号 编号 题号 序號 編號 題號
        source difficulty level tags note notes comment explanation rationale analysis exp support cotcontent
        metadata type questiontype score points 难度 来源 备注 解析 答案解析 题型 題型 分值 分数""",
    "image": "image images image1 imageurl imagepath img picture figure diagram 图片 圖片 配图",
}
_RANKED = {name: (role, rank) for role, names in _NAMES.items() for rank, name in enumerate(names.split())}
ASKING = ("question", "prompt", "instruction", "input", "text")
# A field of one of these objects plays the part of its own name, or else the object's.
_WRAPPERS = {"input": "input", "inputs": "input", "outputs": "answer"}
CONVERSATIONS = ("turns", "messages", "conversation", "conversations")

_CHOICE = re.compile(
    r"(?:options?|choices?|opt|answer|ans|mcanswer|alternative|ending|sol|选项|選項|答案)([a-z]|\d{1,2})"
    r"|op([a-e])|([a-z])(?:选项|選項|项|option|choice)?"
)
_DISTRACTOR = re.compile(
    r"(?:distractor|(?:best)?(?:incorrect|wrong)(?:answer|option|choice)|错误答案|错误选项|干扰项)\d{0,2}"
    r"|(?:incorrect|wrong)\d{1,2}"
)
_NUMERALS = str.maketrans("一二三四五六七八九", "123456789")
_REMARK = re.compile(r"(?<=\w)\s?\([^()]{2,}\)\W*$")


@lru_cache(maxsize=4096)
def _plain(name: str) -> str:
    name = _REMARK.sub("", unicodedata.normalize("NFKC", name).strip())
    return "".join(char for char in name.casefold() if char.isalnum())


def plain(name: str) -> str:
    """A header without case, spacing, punctuation or a closing remark such as "(required)"."""
    return _plain(name) if len(name) <= 80 else ""


def role_of(name: str) -> tuple[str, int] | None:
    """The role that a column's name suggests, and the name's rank among that role's."""
    wrapper, dot, inner = name.partition(".")
    if dot and (role := _WRAPPERS.get(wrapper)):
        own = _RANKED.get(plain(inner))
        return own if own and (role == "input" or own[0] in ("answer", "reference")) else (role, len(_RANKED))
    return _RANKED.get(plain(name))


def role_name(name: str) -> str:
    return (role_of(name) or ("", 0))[0]


def choice_mark(name: str) -> str | None:
    """The letter or number in a name such as "B", "option_2" or "选项C"."""
    key = plain(name).translate(_NUMERALS)
    match = _CHOICE.fullmatch(key) if key == "q" or key not in _RANKED else None
    return match[match.lastindex or 0] if match else None


def is_distractor(name: str) -> bool:
    return bool(_DISTRACTOR.fullmatch(plain(name)))
