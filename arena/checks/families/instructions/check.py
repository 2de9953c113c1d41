"""Following instructions that a program can verify, as IFEval scores it."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from arena.checks.base import NO_REPLY, Check
from arena.checks.families.instructions.reading import Instruction, of_recipe, of_row
from arena.checks.settings import BadSetting, Setting
from arena.checks.shares import Share
from arena.checks.verdict import Case, Services, Verdict
from arena.core.items import Item


class Instructions(Check):
    type = "instructions"
    description = "the reply keeps to every instruction of IFEval's kinds that its row lists"
    settings = (
        Setting("value", "json", 'More for every row, as in {"punctuation:no_comma": {}}.', of_recipe),
    )

    @classmethod
    def reads_columns(cls, items: Sequence[Item]) -> bool:
        return all(item.columns.get("instruction_id_list") for item in items)

    @classmethod
    def summary(cls) -> "ByInstruction":
        return ByInstruction()

    def inspect(self, item: Item) -> None:
        if not self._instructions(item):
            raise BadSetting("is needed where a row has no instruction_id_list")

    def verdict(self, case: Case, services: Services) -> Verdict:
        instructions, reply = self._instructions(case.item), case.reply
        strict = [bool(reply.strip()) and each.holds(reply) for each in instructions]
        detail = [
            {"kind": each.kind, "strict": holds, "loose": holds or any(map(each.holds, _loosened(reply)))}
            for each, holds in zip(instructions, strict, strict=True)
        ]
        broken = [_shown(each) for each, holds in zip(instructions, strict, strict=True) if not holds]
        reason = f"Not followed: {'; '.join(broken)}." if broken else "Every instruction is followed."
        return Verdict(not broken, reason, detail=detail)

    def missed(self, item: Item) -> Verdict:
        detail = [{"kind": each.kind, "strict": False, "loose": False} for each in self._instructions(item)]
        return Verdict(False, NO_REPLY, unread=True, detail=detail)

    def _instructions(self, item: Item) -> list[Instruction]:
        return [*of_row(item.columns), *self.values.get("value", ())]


def _loosened(reply: str) -> set[str]:
    """Without a greeting line, a closing line, Markdown's stars, or any of these together."""
    lines = reply.split("\n")
    cuts = [reply, *("\n".join(kept).strip() for kept in (lines[1:], lines[:-1], lines[1:-1]))]
    return {text for cut in cuts for text in (cut, cut.replace("*", "")) if text.strip()} - {reply}


def _shown(instruction: Instruction) -> str:
    kwargs = ", ".join(f"{name}: {value}" for name, value in instruction.kwargs.items())
    return f"{instruction.kind} ({kwargs[:200]})" if kwargs else instruction.kind


class ByInstruction:
    def __init__(self) -> None:
        self._overall: dict[str, Share] = defaultdict(Share)
        self._kinds: dict[str, Share] = defaultdict(Share)

    def add(self, detail: Any, cluster: int) -> None:
        for reading in ("strict", "loose"):
            self._overall[f"prompt_{reading}"].add(all(each[reading] for each in detail), cluster)
            for each in detail:
                self._overall[f"instruction_{reading}"].add(each[reading], cluster)
        for each in detail:
            self._kinds[each["kind"]].add(each["strict"], cluster)

    def figures(self) -> dict[str, Any]:
        kinds = [{"kind": kind, **share.figures()} for kind, share in sorted(self._kinds.items())]
        overall = {name: share.figures() for name, share in self._overall.items()}
        return {"instructions": {**overall, "kinds": kinds}}
