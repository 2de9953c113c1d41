"""A recipe, bound to a dataset's file: the prompt and the checks of each row."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from arena.checks.base import Check, Context, Spec
from arena.checks.binding import Bound, bind, kind_of
from arena.checks.families.judged import Score
from arena.checks.filling import fillable_texts, filled
from arena.checks.recipe import Recipe, as_text
from arena.checks.settings import BadSetting
from arena.core.errors import InvalidInput
from arena.core.items import Item, Message, cluster_of
from arena.grading.placeholders import PromptTooLong, fill, placeholders
from arena.grading.prompts import PLACEHOLDERS, bare_template, conversation, model_answer, parts_of

# Of all the examples before one question.
MAX_EXAMPLES_LENGTH = 1_000_000


@dataclass(frozen=True)
class Facts:
    """What is known of a version's rows without reading them again."""

    # The names in `Item.columns`.
    columns: Sequence[str] = ()
    # The file's names for the parts of an item, as in {"text": "question"}.
    aliases: Mapping[str, str] = field(default_factory=dict)
    # The types of the rows' own checks.
    row_checks: Sequence[str] = ()
    # By type, what each check's `survey` found.
    surveys: Mapping[str, Any] = field(default_factory=dict)
    # No row has later turns or offers tools.
    plain_calls: bool = True


@dataclass(frozen=True)
class Task:
    recipe: Recipe
    facts: Facts = field(default_factory=Facts)

    @property
    def subjective(self) -> bool:
        return not self.recipe.checks and not self.facts.row_checks

    @property
    def needs_key(self) -> bool:
        """Whether the recipe's own checks compare a reply with the row's answer."""
        given = (
            {key: value for key, value in spec.items() if value is not None} for spec in self.recipe.checks
        )
        return any(kind_of(spec)(spec, Context()).needs_key for spec in given)

    def worded(self, *, system: str | None = None, template: str | None = None) -> "Task":
        """With a run's or a variant's own words in place of the recipe's."""
        words = {"system": system or self.recipe.system, "template": template or self.recipe.template}
        return replace(self, recipe=replace(self.recipe, system=words["system"], template=words["template"]))

    @cached_property
    def prompt_names(self) -> list[str]:
        """The placeholders of a prompt. The key is not among them."""
        aliases = [name for name, part in self.facts.aliases.items() if part in PLACEHOLDERS]
        key = self.recipe.answer
        # A column such as "category" is the subject too.
        withheld = {key, self.facts.aliases.get(key or "")} - {"question"}
        names = dict.fromkeys([*PLACEHOLDERS, *aliases, *self.facts.columns])
        return [name for name in names if name not in withheld]

    @cached_property
    def value_names(self) -> list[str]:
        """The placeholders of a check's value."""
        return list(dict.fromkeys([*PLACEHOLDERS, "answer", *self.facts.aliases, *self.facts.columns]))

    def prompt(self, item: Item, examples: Sequence[Item] = ()) -> list[Message]:
        try:
            messages = conversation(item, examples, self._question, self._worked_answer)
        except BadSetting as error:
            message = f"An example does not suit the recipe's checks, whose {error.setting} {error}."
            raise InvalidInput(message, field="examplesDatasetId") from None
        if examples and sum(len(message.content) for message in messages[:-1]) > MAX_EXAMPLES_LENGTH:
            raise PromptTooLong(
                f"A prompt's examples have at most {MAX_EXAMPLES_LENGTH:,} characters.", field="shots"
            )
        if not self.recipe.system:
            return messages
        # Some providers take one system message only.
        systems = [
            self._filled(self.recipe.system, item),
            *(text for role, text in messages if role == "system"),
        ]
        return [
            Message("system", "\n\n".join(systems)),
            *(each for each in messages if each.role != "system"),
        ]

    def template(self, item: Item) -> str:
        """The words around this item's parts."""
        return "\n".join([self.recipe.template or bare_template(item), *self._instructions(item)])

    def tools(self, item: Item) -> list[Mapping[str, Any]]:
        return [tool for bound in self.checks(item) for tool in bound.check.tools(item)]

    def judge_calls(self, item: Item) -> int:
        """At most: an `answer` goes to the judge only where the rules are unsure."""
        settles = self.recipe.unsure == "judge"
        return sum(
            bound.check.judged or (settles and bound.check.type == "answer") for bound in self.checks(item)
        )

    def cluster(self, item: Item) -> int:
        return cluster_of(item, self._shown)

    def checks(self, item: Item) -> Sequence[Bound]:
        """The recipe's, then the row's own. A row with no key of its own is spared those that need one."""
        if self.subjective:
            return self._score
        bound = [fixed or self._bind(spec, item, name) for spec, name, fixed in self._recipe_checks]
        if not item.checks:
            return bound
        bound = [each for each in bound if item.answers or not each.check.needs_key]
        return [*bound, *(self._bind(spec, item) for spec in item.checks)]

    def model_answer(self, item: Item) -> str | None:
        """The key as a model that obeys the prompt would write it."""
        return next(filter(None, (bound.check.model_answer(item) for bound in self.checks(item))), None)

    @cached_property
    def _score(self) -> list[Bound]:
        return [Bound(Score({}, self._context(Score)), Score.type, Score.type)]

    @cached_property
    def _recipe_checks(self) -> list[tuple[Spec, str, Bound | None]]:
        """One whose value holds no placeholder is bound once, for all rows."""
        seen: Counter[str] = Counter()
        prepared: list[tuple[Spec, str, Bound | None]] = []
        for spec in self.recipe.checks:
            seen[name := spec.get("name") or spec["type"]] += 1
            name = name if seen[name] == 1 or spec.get("name") else f"{name} ({seen[name]})"
            varies = any(placeholders(text, self.value_names) for text in fillable_texts(spec))
            prepared.append((spec, name, None if varies else self._bind(spec, None, name)))
        return prepared

    def _bind(self, spec: Spec, item: Item | None, name: str | None = None) -> Bound:
        if braced := [text for text in fillable_texts(spec) if "{" in text]:
            named = {name for text in braced for name in placeholders(text, self.value_names)}
            values = dict.fromkeys(self.value_names, "") | (self._values(item, named) if item else {})
            spec = filled(spec, values, item.columns if item else {})
        return bind(spec, self._context, name)

    def _context(self, kind: type[Check]) -> Context:
        recipe = self.recipe
        return Context(
            survey=self.facts.surveys.get(kind.type),
            own_words=self._own_words,
            has_template=recipe.template is not None,
            rubric=recipe.rubric,
            judge_if_unsure=recipe.unsure == "judge",
            aliases=self.facts.aliases,
        )

    @cached_property
    def _own_words(self) -> str:
        return "\n".join(filter(None, (self.recipe.system, self.recipe.template)))

    @cached_property
    def _shown(self) -> set[str]:
        return placeholders(self._own_words, self.prompt_names)

    def _question(self, item: Item) -> str:
        asked = self._filled(self.recipe.template or bare_template(item), item)
        return "\n".join([asked, *self._instructions(item)])

    def _instructions(self, item: Item) -> list[str]:
        # An example comes from another dataset, and may lack what the checks need.
        usable = (bound for bound in self.checks(item) if item.answers or not bound.check.needs_key)
        return list(dict.fromkeys(filter(None, (bound.check.instruction(item) for bound in usable))))

    def _worked_answer(self, example: Item) -> str:
        return (example.answers and self.model_answer(example)) or model_answer(example)

    def _filled(self, words: str, item: Item) -> str:
        named = placeholders(words, self.prompt_names)
        placed = {self.facts.aliases.get(name, name) for name in named | self._shown}
        return fill(words, dict.fromkeys(self.prompt_names, "") | self._values(item, named, placed))

    def _values(self, item: Item, named: set[str], placed: set[str] | None = None) -> dict[str, str]:
        parts = parts_of(item, PLACEHOLDERS if placed is None else placed)
        parts["answer"] = item.answers[0] if item.answers else ""

        def value(name: str) -> str:
            if name in item.columns and not parts.get(name):
                return as_text(item.columns[name])
            return parts.get(name if name in parts else self.facts.aliases.get(name, ""), "")

        return {name: value(name) for name in named}
