"""The `label` check, and how a file of labels is recognised."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, Self

from arena.checks.base import NO_REPLY, Check, Context, quoted
from arena.checks.families.common.amounts import as_amount
from arena.checks.families.label.confusion import NONE_PICKED, Confusion
from arena.checks.families.label.picking import Picker, spelling
from arena.checks.settings import BadSetting, Setting, names
from arena.checks.slips import nearest
from arena.checks.verdict import Case, Services, Verdict
from arena.core.items import Item, Kind
from arena.core.notices import Notice
from arena.grading.prompts import is_chinese

MAX_LABELS = 500
MAX_LABEL_LENGTH = 200
# What a file must keep to for its answers to be taken as labels unasked.
MAX_INFERRED_LABELS = 200
MAX_INFERRED_LENGTH = 60
MIN_REPEATED_SHARE = 0.75
_MOST_SHOWN = 5
_OPEN_PROMPT_COLUMN = re.compile("prompt|turns|instruction|messages|conversation|question|提示|问题", re.I)
_DIGITS = re.compile(r"\d+")
_LABEL_COLUMN = re.compile("label|intent|class|category|sentiment|标签|意图|类别", re.I)


def _labels(value: Any) -> list[str]:
    labels = list({spelling(label): label for label in names(value)}.values())
    if not 2 <= len(labels) <= MAX_LABELS or max(map(len, labels)) > MAX_LABEL_LENGTH:
        raise BadSetting(f"must list 2 to {MAX_LABELS} labels of at most {MAX_LABEL_LENGTH} characters")
    return labels


def _are_labels(rows: Iterable[tuple[str, Any]]) -> bool:
    """A few short texts that repeat over different questions."""
    counts = Counter(answer.casefold() for _, answer in set(rows))
    repeated = sum(count for count in counts.values() if count > 1)
    return (
        2 <= len(counts) <= MAX_INFERRED_LABELS
        and repeated >= MIN_REPEATED_SHARE * counts.total()
        and all(len(label) <= MAX_INFERRED_LENGTH and "\\" not in label for label in counts)
        and sum(map(_is_worded, counts)) > len(counts) / 2
    )


def _is_worded(label: str) -> bool:
    """Neither a number, a formula nor the letter of an option."""
    has_word = re.search(r"[^\W\d_]{2}|[\u3040-\u9fff]|^[^\W\d]\d+$", label)
    return bool(has_word) and not label[0].isdigit() and not as_amount(label)


class Label(Check):
    type = "label"
    description = "the reply picks the right label, and no other"
    settings = (Setting("value", "list", "The labels. Empty: the file's answers.", _labels),)

    @classmethod
    def survey(cls, items: Iterable[Item]) -> list[str]:
        found: dict[str, Counter[str]] = defaultdict(Counter)
        for item in items:
            if item.answers and len(found) <= MAX_LABELS:
                found[spelling(item.answers[0])][item.answers[0]] += 1
        # In a fixed order, so that mending a key changes no prompt.
        return [found[key].most_common(1)[0][0] for key in sorted(found)]

    @classmethod
    def fits(cls, items: Sequence[Item], context: Context) -> bool:
        """An item with a preamble has already said how to answer."""
        is_plain = all(
            item.kind is Kind.SHORT and len(item.answers) == 1 and not item.preamble for item in items
        )
        rows = [(item.passage + item.question, item.answers[0]) for item in items]
        is_called_so = not _asks(context) and any(
            _LABEL_COLUMN.fullmatch(name) for name, part in context.aliases.items() if part == "answer"
        )
        is_short = is_called_so and _is_few(rows) and all(_is_worded(label) for _, label in rows)
        return is_plain and (is_short or _are_labels(rows))

    @classmethod
    def suggest(cls, items: Sequence[Item], context: Context) -> dict[str, Any] | None:
        if _asks(context):
            return None
        for column in items[0].columns:
            rows = [(item.question, item.columns.get(column)) for item in items]
            is_filled = all(isinstance(value, str) and value for _, value in rows)
            if is_filled and (_are_labels(rows) or (len(items[0].columns) == 1 and _is_few(rows))):
                return {"answer": column, "checks": [{"type": cls.type}]}
        return None

    @classmethod
    def cautions(cls, uses: Iterable[tuple[Self, Item]]) -> Iterator[Notice]:
        """A slip in the file becomes a label of its own, unless the recipe lists them."""
        counts = Counter(item.answers[0] for check, item in uses if "value" not in check.values)
        for rare, usual in list(_misspelt(counts))[:_MOST_SHOWN]:
            yield Notice(
                "label-misspelt",
                "The label {rare} is in only {n:,} of the rows, and is much like {usual}. If it is a slip, "
                "mend it: the model is offered it, and the right reply to those rows counts as wrong.",
                rare=quoted(rare),
                usual=quoted(usual),
                n=counts[rare],
            )

    @classmethod
    def summary(cls) -> Confusion:
        return Confusion()

    @property
    def needs_key(self) -> bool:
        return True

    @cached_property
    def _picker(self) -> Picker:
        try:
            return Picker(self.values.get("value") or _labels(self.context.survey or []))
        except BadSetting as error:
            raise BadSetting(f"{error}, and the file's answers do not") from None

    def inspect(self, item: Item) -> None:
        if not self._right(item):
            raise BadSetting(f"lacks the row's answer, {quoted(item.answers[0])}")

    def instruction(self, item: Item) -> str:
        if self._is_listed:
            return ""
        labels = self._picker.labels
        listed = ("; " if any("," in label for label in labels) else ", ").join(labels)
        if is_chinese(item):
            return f"\n请从以下标签中选出最合适的一个，只回答该标签：{listed}"
        task = "" if _asks(self.context) else "Classify the text above. "
        return f"\n{task}Reply with exactly one of these labels: {listed}"

    @cached_property
    def _is_listed(self) -> bool:
        return self._picker.all_named_in(self.context.own_words)

    def model_answer(self, item: Item) -> str:
        return item.answers[0]

    def verdict(self, case: Case, services: Services) -> Verdict:
        right, picked = self._right(case.item), self._picker.picks(case.reply, truncated=case.truncated)
        if len(picked) != 1:
            named = f"names {', '.join(map(quoted, picked[:10]))}" if picked else "picks none of the labels"
            return self.missed(case.item)._replace(reason=f"The reply {named}.")
        passed = picked[0] in right
        expected = picked[0] if passed else right[0]
        reason = f"The reply picks {quoted(picked[0])}" + (
            ", which is right." if passed else f", not {quoted(expected)}."
        )
        return Verdict(passed, reason, picked[0], detail=[expected, picked[0]])

    def missed(self, item: Item) -> Verdict:
        return Verdict(False, NO_REPLY, unread=True, detail=[self._right(item)[0], NONE_PICKED])

    def _right(self, item: Item) -> list[str]:
        return [label for answer in item.answers if (label := self._picker.label_for(answer))]


def _asks(context: Context) -> bool:
    """Whether the file calls its texts questions or prompts."""
    return any(
        _OPEN_PROMPT_COLUMN.search(name) for name, part in context.aliases.items() if part == "question"
    )


def _misspelt(counts: Counter[str]) -> Iterator[tuple[str, str]]:
    """Labels that differ in a digit or a prefix, as "tier 2" or "invalid" do, are meant to."""
    for rare, count in counts.items():
        common = {spelling(label): label for label, often in counts.items() if often >= 3 * count}
        own = spelling(rare)
        if own not in common and (like := nearest(own, common, 0.85)):
            is_other = (
                own.endswith(like) or like.endswith(own) or _DIGITS.findall(own) != _DIGITS.findall(like)
            )
            if not is_other and abs(len(own) - len(like)) <= 1:
                yield rare, common[like]


def _is_few(rows: list[tuple[str, Any]]) -> bool:
    """A file too short for its labels to repeat much."""
    labels = {label for _, label in rows}
    return 2 <= len(labels) <= 10 and all(len(label) <= MAX_INFERRED_LENGTH for label in labels)
