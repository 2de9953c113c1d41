"""The stored model that `arena eval` works on.

The same command finds it again. One that only shares a name is never taken or changed, since
its scores would then be those of something else.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from typing import Any
from urllib.parse import urlsplit

from arena.api.testing.models_schemas import LLMChanges
from arena.cli.lookup import Named, acting_admin, checked, named, with_name
from arena.core.errors import InvalidInput
from arena.llms import registry
from arena.llms.models import LLM

# What makes one model another. A key, a limit or a price does not.
_IDENTITY = ("api_url", "model_name", "preset", "api_data", "response_path")


@dataclass(frozen=True)
class ModelChoice:
    """Checked and not yet saved, so that a file that is refused leaves no model behind."""

    stored: LLM | None
    values: dict[str, Any]

    def save(self) -> LLM:
        if self.stored is None:
            return registry.create_llm(acting_admin(), self.values)
        return registry.update_llm(acting_admin(), self.stored.id, self.values)


def choose_model(given: dict[str, Any], name: str | None) -> ModelChoice:
    """The model at the given endpoint, or with no endpoint the registered one that `model_name` names."""
    values = checked(LLMChanges(), given | {"name": name})
    if not values.keys() & {"api_url", "preset"}:
        if "model_name" not in values or values.keys() & {"name", "api_data", "response_path"}:
            raise InvalidInput("Give --url or --preset, or name a registered model by --model alone.")
        if "params" in values:
            raise InvalidInput(
                "A registered model has its own params. Change them with `arena model tune`, "
                "or try others with `arena model variant`."
            )
        return ModelChoice(named(LLM, values.pop("model_name")), values)
    draft = registry.draft_llm(acting_admin(), values)

    def is_same(llm: LLM) -> bool:
        # One that is older than its preset's params has none.
        alike = llm.params == draft.params or not (llm.params or values.get("params"))
        alike &= all(getattr(llm, key) == getattr(draft, key) for key in _IDENTITY)
        return alike and llm.approved and not llm.base_id

    wanted = draft.name or draft.model_name or urlsplit(draft.api_url or "").hostname or "model"
    stored, found_name = first_match(LLM, wanted, is_same)
    if name and found_name != wanted:
        raise InvalidInput(f"The model {wanted} has other settings. Give another --name.")
    if stored:
        values.pop("params", None)
    return ModelChoice(stored, values | {"name": found_name})


def model_named(given: dict[str, Any], name: str | None) -> ModelChoice:
    """For replies that were made elsewhere, a name is enough."""
    if given.get("api_url") or given.get("preset") or not (name := name or given.get("model_name")):
        return choose_model(given, name)
    stored = with_name(LLM, name)
    return ModelChoice(stored, {} if stored else checked(LLMChanges(), {"name": name}))


def first_match(table: type[Named], name: str, matches: Callable[[Named], bool]) -> tuple[Named | None, str]:
    """Of `name`, `name (2)` and so on, the first that matches or is free."""
    for number in count(1):
        candidate = name if number == 1 else f"{name} ({number})"
        if (row := with_name(table, candidate)) is None or matches(row):
            break
    return row, candidate
