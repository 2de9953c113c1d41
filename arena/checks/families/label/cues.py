"""The words that declare a label, deny one, or only talk around it."""

import re

from arena.grading.declarations import REFUSAL
from arena.grading.languages import any_of, pattern_for, words_for

_NOUNS = (
    "label|category|intent|class|classification|sentiment|kategorie|catégorie|categoría|categoria|категория"
)
HEADING = re.compile(
    rf"{any_of(words_for('answer') - {'答'} | set(_NOUNS.split('|')))}[\"'* ]{{0,3}}(?::|=| is\b:?)\s*"
    r"|(?:答案|标签|类别|分类)\**[:是为]:?\s*",
    re.I,
)
# What follows is a runner-up, or a supposition.
_SECONDARY = r"second(?:ary|[- ]best)?|sub|alternat(?:iv)?e|other|another|related|runner-up|previous|original"
NOT_THE_ANSWER = re.compile(
    rf"(?:\b(?:{_SECONDARY})[ _-]?(?:possible )?|次要|备选|子"
    r"|(?:\bif (?:it|this|they)\b[^.\n]{0,80} were\b"
    r"|\b(?:might|may|could) (?:think|say|argue))[^.\n]{0,80})$",
    re.I,
)
NEXT_EXAMPLE = re.compile(r"\n(?:Text|Input|Ticket|Review|Message|Sentence|Question|Q|文本|问题) ?\d{0,3}:")
EXPLANATION = re.compile(
    r"\n|[.。](?!\w)|\", ?\"| because | since | as (?:it|the)\b| - | — |因为| \((?!or\b)"
)
REASON = re.compile(r"(?:\b(?:because|since)\b|, as\b|因为)[^.。\n]*", re.I)
# A label may be a common word, as in "I cannot access your account".
EXCUSE = re.compile(
    rf"(?![^.,]{{0,6}}(?:sorry|apolog))(?:{REFUSAL.pattern})(?:(?! but | so )[^.,:;!。\n])*", re.I
)
# "Billing vs technical" picks neither, and "it is instead billing" picks it.
_DENIALS = words_for("denies") - {"vs", "versus", "instead"} | {"non", "none", "keinen", "hardly", "unlikely"}
DENIAL = re.compile(
    rf"(?:(?:{any_of(_DENIALS)}|n't"
    r"|\binstead of|\bfar from|\bnothing to do with|\bunrelated to|不是很?|不太|没有|不属于|不算)"
    r"(?:[ -]+(?:an?|the|of|about|really|exactly|quite|very|be|seem|look|sound|like"
    r"|to|related|think|it|it's|this|is|es|é|è|une?|eine?))*"
    r"|(?:\bnot|n't) (?:think|believe|call|consider|say)(?: (?!so\b|but\b)[\w']+){0,5})"
    r"[ \"'*`-]{0,4}$",
    re.I,
)
DENIAL_AFTER = re.compile(
    r"[\"'*`]{0,3}(?: ?[:=?-] ?[\"'*]{0,2}(?:no|false)[\"'*]{0,2} ?(?:[.,!}\n]|$)"
    r"| (?:is|does|would)(?: not|n't) (?:be )?(?:the )?(?:apply|fit|right|correct|applicable)\b"
    rf"| is (?:wrong|incorrect)\b|.?(?:{pattern_for('denies_after')}))",
    re.I,
)
# What stands between two labels that one denial covers.
ALONGSIDE = re.compile(r"[\"'*`]* ?(?:or|nor|或) ?(?:an? )?[\"'*`]*", re.I)
