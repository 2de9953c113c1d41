"""IFEval's 25 kinds of instruction. A rule's parameters are the `kwargs` that its kind takes.

The published figures are the standard, so a rule keeps the benchmark's reading even where a person's would
differ: a keyword counts inside a longer word, and a line of dashes is a bullet.
"""

import json
import re
from collections.abc import Callable
from typing import Literal, NewType

from arena.checks.families.instructions.counting import count_capital_words, count_sentences, is_in_language

Relation = Literal["less than", "at least"]
Language = NewType("Language", str)


def _compares(count: int, relation: Relation, bound: int) -> bool:
    return count < bound if relation == "less than" else count >= bound


def _parts(text: str, divider: str) -> list[str]:
    """What stands between dividers, or nothing if two of them have nothing between."""
    parts = [part.strip() for part in text.split(divider)]
    return [part for part in parts if part] if all(parts[1:-1]) else []


def _keywords(text: str, keywords: list[str]) -> bool:
    return all(keyword.lower() in text.lower() for keyword in keywords)


def _keyword_frequency(text: str, keyword: str, relation: Relation, frequency: int) -> bool:
    return _compares(text.lower().count(keyword.strip().lower()), relation, frequency)


def _forbidden_words(text: str, forbidden_words: list[str]) -> bool:
    return not any(re.search(rf"(?i)(?<!\w){re.escape(word)}(?!\w)", text) for word in forbidden_words)


def _letter_frequency(text: str, letter: str, let_relation: Relation, let_frequency: int) -> bool:
    return _keyword_frequency(text, letter, let_relation, let_frequency)


def _language(text: str, language: Language) -> bool:
    return is_in_language(text, language)


def _sentences(text: str, relation: Relation, num_sentences: int) -> bool:
    return _compares(count_sentences(text), relation, num_sentences)


def _paragraphs(text: str, num_paragraphs: int) -> bool:
    return len(_parts(text, "***")) == num_paragraphs


def _words(text: str, relation: Relation, num_words: int) -> bool:
    return _compares(len(re.findall(r"\w+", text)), relation, num_words)


def _first_word(text: str, num_paragraphs: int, nth_paragraph: int, first_word: str) -> bool:
    paragraphs = [paragraph.split() for paragraph in text.split("\n\n")]
    if sum(map(bool, paragraphs)) != num_paragraphs or not 0 < nth_paragraph <= num_paragraphs:
        return False
    opening = "".join(paragraphs[nth_paragraph - 1][:1]).lstrip("'\"")
    return re.split(r"""[.,?!'"]""", opening)[0].lower() == first_word.lower()


def _placeholders(text: str, num_placeholders: int) -> bool:
    closed = (piece for line in text.split("\n") for piece in line.split("]")[:-1])
    return sum("[" in piece for piece in closed) >= num_placeholders


def _postscript(text: str, postscript_marker: str) -> bool:
    spaced = re.sub(r"\\\.(?=.)", r"\\.\\s?", re.escape(postscript_marker.strip()))
    return bool(re.search(spaced, text, re.IGNORECASE))


def _bullets(text: str, num_bullets: int) -> bool:
    return len(re.findall(r"(?m)^[^\S\n]*(?:-|\*[^*])", text)) == num_bullets


def _one_of_three_answers(text: str) -> bool:
    return bool(re.search(r"My answer is (?:yes|no|maybe)\.", text))


def _highlights(text: str, num_highlights: int) -> bool:
    spans = (span for stars in (r"\*", r"\*\*") for span in re.findall(rf"{stars}([^\n*]*){stars}", text))
    return sum(bool(span.strip()) for span in spans) >= num_highlights


def _sections(text: str, section_spliter: str, num_sections: int) -> bool:
    return len(re.findall(rf"{re.escape(section_spliter.strip())}\s?\d+", text)) >= num_sections


def _json(text: str) -> bool:
    try:
        json.loads(re.sub(r"\A```(?:json|Json|JSON)?|```\Z", "", text.strip()).strip())
    except (ValueError, RecursionError):
        return False
    return True


def _title(text: str) -> bool:
    titles = (line.partition("<<")[2].rpartition(">>")[0] for line in text.split("\n"))
    return any(title.lstrip("<").rstrip(">").strip() for title in titles)


def _two_responses(text: str) -> bool:
    parts = _parts(text, "******")
    return len(parts) == len(set(parts)) == 2


def _repeats_prompt(text: str, prompt_to_repeat: str) -> bool:
    return text.strip().lower().startswith(prompt_to_repeat.strip().lower())


def _ending(text: str, end_phrase: str) -> bool:
    return text.strip().strip('"').lower().endswith(end_phrase.strip().lower())


def _quoted(text: str) -> bool:
    return bool(re.fullmatch(r'(?s)".*"', text.strip()))


def _capital_words(text: str, capital_relation: Relation, capital_frequency: int) -> bool:
    return _compares(count_capital_words(text), capital_relation, capital_frequency)


def _all_capitals(text: str) -> bool:
    return text.isupper() and is_in_language(text, "en")


def _all_lowercase(text: str) -> bool:
    return text.islower() and is_in_language(text, "en")


def _no_comma(text: str) -> bool:
    return "," not in text


KINDS: dict[str, Callable[..., bool]] = {
    "change_case:capital_word_frequency": _capital_words,
    "change_case:english_capital": _all_capitals,
    "change_case:english_lowercase": _all_lowercase,
    "combination:repeat_prompt": _repeats_prompt,
    "combination:two_responses": _two_responses,
    "detectable_content:number_placeholders": _placeholders,
    "detectable_content:postscript": _postscript,
    "detectable_format:constrained_response": _one_of_three_answers,
    "detectable_format:json_format": _json,
    "detectable_format:multiple_sections": _sections,
    "detectable_format:number_bullet_lists": _bullets,
    "detectable_format:number_highlighted_sections": _highlights,
    "detectable_format:title": _title,
    "keywords:existence": _keywords,
    "keywords:forbidden_words": _forbidden_words,
    "keywords:frequency": _keyword_frequency,
    "keywords:letter_frequency": _letter_frequency,
    "language:response_language": _language,
    "length_constraints:nth_paragraph_first_word": _first_word,
    "length_constraints:number_paragraphs": _paragraphs,
    "length_constraints:number_sentences": _sentences,
    "length_constraints:number_words": _words,
    "punctuation:no_comma": _no_comma,
    "startend:end_checker": _ending,
    "startend:quotation": _quoted,
}
