"""Votes, conversations and preference pairs as streams of JSON objects."""

import json
from collections.abc import Iterable, Iterator, Mapping
from itertools import compress, islice
from typing import Any

import numpy as np

from arena.accounts.models import User
from arena.battles import history
from arena.battles.models import Origin, Ruling, Source
from arena.battles.ratings.holds import current_holds
from arena.battles.ratings.tallies import CODES
from arena.battles.values import Round, Verdict, rounds_in
from arena.llms.models import LLM

Entry = dict[str, Any]
_ENTRIES_PER_CHUNK = 50
_encode = json.JSONEncoder(ensure_ascii=False).encode


def votes(llm: LLM | None = None, viewer: User | None = None) -> Iterator[Entry]:
    """Every vote, or a model's, with the texts that `viewer` may read. These can be imported again."""
    withheld = history.withheld_from(viewer)
    for battle, first, second in history.battles(history.involving(llm) if llm else history.EVERY_BATTLE):
        is_open = not withheld(battle.dataset_id)
        *earlier, last = (
            {
                "prompt": each.prompt,
                "completions": [
                    {"content": each.first, "model_name": first.name},
                    {"content": each.second, "model_name": second.name},
                ],
            }
            for each in (is_open and rounds_in(battle.result)) or [Round("", "", "")]
        )
        yield {
            **last,
            "rating": battle.verdict,
            "feedback": battle.feedback if is_open else "",
            "history": earlier,
            "uid": battle.uid,
            "source": battle.source,
            "voter": battle.alias,
            "rated": battle.rated and battle.ruling != Ruling.VOIDED,
            "add_time": battle.add_time.isoformat(),
        }


def conversations(user: User) -> Iterator[Entry]:
    """Each reply of every battle for an admin, and of their own for a member."""
    selection = history.EVERY_BATTLE if user.is_admin else history.voted_by(user.id)
    withheld = history.withheld_from(user)
    for battle, first, second in history.battles(selection):
        for prompt, *replies in [] if withheld(battle.dataset_id) else rounds_in(battle.result):
            for reply, model in zip(replies, (first, second), strict=True):
                yield {"prompt": prompt, "completions": reply, "model_name": model.name}


def preferences(viewer: User | None = None) -> Iterator[Entry]:
    """The votes that have a winner and texts, and that the default ratings count."""
    withheld = history.withheld_from(viewer)
    for battle, first, second in _counted():
        if battle.verdict not in (Verdict.FIRST, Verdict.SECOND) or withheld(battle.dataset_id):
            continue
        if not (rounds := rounds_in(battle.result)):
            continue
        if battle.verdict == Verdict.SECOND:
            rounds = [Round(each.prompt, each.second, each.first) for each in rounds]
            first, second = second, first
        *earlier, last = ({"prompt": prompt, "chosen": won, "rejected": lost} for prompt, won, lost in rounds)
        yield {**last, "chosen_model": first.name, "rejected_model": second.name, "history": earlier}


def _counted() -> Iterator[history.Stored]:
    holds = current_holds()
    rated = (each for each in history.battles() if each[0].rated and each[0].source != Source.JUDGED)
    while batch := list(islice(rated, history.BATCH)):
        rows = [
            (
                vote.voter_id or 0,
                vote.first_id,
                vote.second_id,
                0,
                0,
                0,
                CODES[Origin.of(vote.source, vote.dataset_id)],
            )
            for vote, _, _ in batch
        ]
        yield from compress(batch, holds.counts(np.array(rows)))


def json_lines(entries: Iterable[Entry]) -> Iterator[bytes]:
    for chunk in _chunks(entries):
        yield _utf8("".join(f"{line}\n" for line in chunk))


def json_document(
    key: str, entries: Iterable[Entry], beside: Mapping[str, Any] | None = None
) -> Iterator[bytes]:
    """`{**beside, key: [entries]}`."""
    yield _utf8(_encode({**(beside or {}), key: []}).removesuffix("]}"))
    for number, chunk in enumerate(_chunks(entries)):
        yield _utf8((",\n" if number else "\n") + ",\n".join(chunk))
    yield b"\n]}\n"


def _chunks(entries: Iterable[Entry]) -> Iterator[list[str]]:
    lines = map(_encode, entries)
    while chunk := list(islice(lines, _ENTRIES_PER_CHUNK)):
        yield chunk


def _utf8(text: str) -> bytes:
    # Half a surrogate pair, which a reported result may hold, becomes the JSON escape that it came as.
    return text.encode(errors="backslashreplace")
