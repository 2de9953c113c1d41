"""What every check has in common."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Self

from arena.checks.settings import Setting
from arena.checks.shares import Summary
from arena.checks.verdict import Case, Services, Verdict
from arena.config import Settings
from arena.core.items import Item
from arena.core.notices import Notice

Spec = Mapping[str, Any]
NO_REPLY = "There is no reply to check."


@dataclass(frozen=True)
class Context:
    """What a check knows beyond its own settings."""

    # What its `survey` found in the whole file.
    survey: Any = None
    # The recipe's or the run's own system prompt and template.
    own_words: str = ""
    has_template: bool = False
    rubric: str | None = None
    judge_if_unsure: bool = False
    # The file's names for the parts of an item, as in {"text": "question"}.
    aliases: Mapping[str, str] = field(default_factory=dict)


class Check:
    """To add one, write a subclass and name it in `checks.table`. An instance serves many threads."""

    type: ClassVar[str]
    # Completes "Passes when …".
    description: ClassVar[str]
    settings: ClassVar[tuple[Setting, ...]] = ()
    # It asks the judge about every reply.
    judged: ClassVar[bool] = False
    # It takes long, so it is carried out after the asking, and never within a web request.
    waits: ClassVar[bool] = False
    admins_only: ClassVar[bool] = False

    def __init__(self, values: Mapping[str, Any], context: Context) -> None:
        """`values` holds the settings that were given, each as its `read` left it."""
        self.values, self.context = values, context

    @classmethod
    def survey(cls, items: Iterable[Item]) -> Any:
        """Any JSON that the check must know of the whole file. It is stored with the dataset's version."""
        return None

    @classmethod
    def fits(cls, items: Sequence[Item], context: Context) -> bool:
        """Whether a file that has no recipe gets this check."""
        return False

    @classmethod
    def suggest(cls, items: Sequence[Item], context: Context) -> dict[str, Any] | None:
        """A recipe to offer for a file that is read as open prompts."""
        return None

    @classmethod
    def reads_columns(cls, items: Sequence[Item]) -> bool:
        """Whether a file with no key has this check's own columns, as IFEval and HumanEval do."""
        return False

    @classmethod
    def obstacle(cls, settings: Settings) -> str | None:
        """Why the check cannot be carried out on this machine, and the remedy. A run is then refused."""
        return None

    @classmethod
    def cautions(cls, uses: Iterable[tuple[Self, Item]]) -> Iterator[Notice]:
        """Probable slips in its settings or keys. `uses` has each such check with each of its rows."""
        return iter(())

    @classmethod
    def summary(cls) -> Summary | None:
        """Gathers the `detail` of a run's verdicts into figures of the run."""
        return None

    @property
    def needs_key(self) -> bool:
        return False

    def inspect(self, item: Item) -> None:
        """Raise BadSetting where the check cannot serve this row."""

    def instruction(self, item: Item) -> str:
        """What the check adds to the end of the prompt."""
        return ""

    def tools(self, item: Item) -> Sequence[Mapping[str, Any]]:
        """The functions that the model is offered, in OpenAI's form."""
        return ()

    def model_answer(self, item: Item) -> str | None:
        """The key as a model that obeys the instruction would write it, if the check has such a form."""
        return None

    def verdict(self, case: Case, services: Services) -> Verdict:
        """May raise NotCarriedOut."""
        raise NotImplementedError

    def missed(self, item: Item) -> Verdict:
        """The verdict where there is no reply."""
        return Verdict(False, NO_REPLY, unread=True)


def quoted(text: object, limit: int = 200) -> str:
    """A value as a reason shows it."""
    whole = str(text)
    return f'"{whole[:limit]}{"…" * (len(whole) > limit)}"'
