"""The votes in a file: Chatbot Arena's columns, LLMFAO's, or this service's own export."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from datetime import datetime
from functools import partial
from typing import Any, NamedTuple

from arena.battles.models import Source
from arena.battles.values import Round, Verdict
from arena.battles.vote_files.cells import as_name, key_in, rounds_of
from arena.battles.vote_files.records import Record, plain, read_records
from arena.battles.vote_files.times import Times
from arena.core.errors import InvalidInput

_MODELS = (("modela", "modelb"), ("left", "right"))
_VOTER = ("judge", "worker", "voter", "userid", "user", "annotator")
_ROW_ID = ("id", "questionid", "tstamp")
_TIME = ("addtime", "tstamp")
_LABELS = {
    **dict.fromkeys(("modela", "left"), Verdict.FIRST),
    **dict.fromkeys(("modelb", "right"), Verdict.SECOND),
    **dict.fromkeys(("tie", "draw"), Verdict.TIE),
    **dict.fromkeys(("tiebothbad", "bothbad"), Verdict.BOTH_BAD),
}
# A column for each outcome, such as `winner_model_a`, and what its cells may say.
_OUTCOMES = {f"winner{label}": verdict for label, verdict in _LABELS.items()}
_MARKS = dict.fromkeys(("1", "true", "yes", "y", "x"), True) | dict.fromkeys(
    ("0", "false", "no", "n", ""), False
)
_NO_DECIMALS = re.compile(r"(?:[.,]0+)?(?:e\+?0+)?$")


class FileVote(NamedTuple):
    first: str
    second: str
    verdict: Verdict
    voter: str | None
    rounds: tuple[Round, ...]
    # What the file calls this vote's battle; several voters may share it.
    row_id: str | None = None
    uid: str | None = None
    feedback: str = ""
    rated: bool = True
    add_time: datetime | None = None
    # Cast by a judge model, and so kept out of the default ratings here too.
    judged: bool = False


def read_texts(data: bytes, encoding: str | None = None) -> dict[str, tuple[Round, ...]]:
    """The prompts and replies of a second file, by `id`."""
    texts: dict[str, tuple[Round, ...]] = {}
    for place, record in read_records(data, encoding, lambda keys: "id" in keys, "`id` and two replies"):
        with _At(f"{place} of the texts"):
            row_id, rounds = key_in(record, ("id",)), rounds_of(record)
            if row_id is None or not rounds:
                raise InvalidInput("it needs an `id` and two replies, such as response_a and response_b.")
            if texts.setdefault(row_id, rounds) != rounds:
                raise InvalidInput(f"the id {row_id!r} was given other texts before.")
    return texts


def read_votes(
    data: bytes,
    encoding: str | None = None,
    texts: dict[str, tuple[Round, ...]] | None = None,
    *,
    day_first: bool | None = None,
) -> Iterator[FileVote]:
    wanted = "model_a, model_b and winner (or winner_model_a and winner_model_b), or left, right and winner"
    records = partial(read_records, data, encoding, _is_header, wanted)
    times = Times(lambda: (key_in(record, _TIME) or "" for _, record in records()), day_first)
    for place, record in records():
        with _At(place):
            vote = _exported(record) if "completions" in record else _tabular(record)
            if vote.first == vote.second:
                raise InvalidInput(f"{vote.first!r} is on both sides.")
            if time := key_in(record, _TIME):
                vote = vote._replace(add_time=times.read(time))
            if texts is not None:
                if (row_id := key_in(record, ("id",))) not in texts:
                    raise InvalidInput(f"the texts have no entry with the id {row_id!r}.")
                vote = vote._replace(rounds=texts[row_id])
        yield vote


class _At:
    """Puts the place before an error's cause. A class, being entered for each of a million votes."""

    def __init__(self, place: str) -> None:
        self.place = place

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        if isinstance(error, InvalidInput):
            raise InvalidInput(f"{self.place}: {error.message}") from None


def _is_header(keys: Collection[str]) -> bool:
    has_outcome = "winner" in keys or len(_OUTCOMES.keys() & keys) > 1
    return has_outcome and any(first in keys and second in keys for first, second in _MODELS)


def _tabular(record: Record) -> FileVote:
    sides = next((keys for keys in _MODELS if keys[0] in record or keys[1] in record), None)
    if sides is None:
        raise InvalidInput("it has neither model_a and model_b, nor left and right.")
    by_columns = "winner" not in record and not _OUTCOMES.keys().isdisjoint(record)
    verdict = _marked(record) if by_columns else _labelled(record.get("winner"))
    return FileVote(
        as_name(record.get(sides[0])),
        as_name(record.get(sides[1])),
        verdict,
        _voter(record),
        rounds_of(record, lists_in_cells=by_columns),
        key_in(record, _ROW_ID),
    )


def _labelled(label: Any) -> Verdict:
    if not isinstance(label, str) or (verdict := _LABELS.get(plain(label))) is None:
        raise InvalidInput(
            f"unknown winner {str(label or '')[:50]!r}. "
            "Use model_a, model_b, left, right, tie, or tie (bothbad)."
        )
    return verdict


def _marked(record: Record) -> Verdict:
    verdicts = set()
    for key, verdict in _OUTCOMES.items():
        cell = key_in(record, (key,)) or ""
        if (
            is_marked := _MARKS.get(_NO_DECIMALS.sub("", unicodedata.normalize("NFKC", cell).lower()))
        ) is None:
            raise InvalidInput(
                f"a winner column holds {cell[:50]!r}. Use 1 for the outcome, and 0 for the others."
            )
        if is_marked:
            verdicts.add(verdict)
    if len(verdicts) != 1:
        raise InvalidInput(f"exactly one of the winner columns must be 1, and {len(verdicts)} are.")
    return verdicts.pop()


def _exported(record: Record) -> FileVote:
    earlier = record.get("history") or []
    if not isinstance(earlier, list):
        raise InvalidInput("`history` must be a list.")
    rounds = tuple(_exported_round(each) for each in [*earlier, record])
    first, second = (as_name(side.get("model_name")) for side in record["completions"])
    if (rating := key_in(record, ("rating",)) or "") not in ("1", "2", "0", "-1"):
        raise InvalidInput(f"unknown rating {rating[:50]!r}. Use 1 (A), 2 (B), 0 (tie) or -1 (both bad).")
    uid = key_in(record, ("uid",))
    return FileVote(
        first,
        second,
        Verdict(int(rating)),
        _voter(record),
        () if rounds == (Round("", "", ""),) else rounds,
        uid=uid and as_name(uid, "uid"),
        feedback=str(record.get("feedback") or ""),
        rated=str(record.get("rated")).strip().lower() not in ("false", "0"),
        judged=record.get("source") == Source.JUDGED,
    )


def _exported_round(entry: Any) -> Round:
    match entry:
        case {"completions": [{"content": str(first)}, {"content": str(second)}], "prompt": str(prompt)}:
            return Round(prompt, first, second)
    raise InvalidInput("a round needs a `prompt` and two `completions`, each with its `content`.")


def _voter(record: Record) -> str | None:
    alias = key_in(record, _VOTER)
    return alias and as_name(alias, "voter's name")
