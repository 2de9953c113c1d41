"""One side's reply in a blind battle. Whatever goes wrong, the user learns nothing about the model."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from secrets import token_hex

from flask import Flask, current_app
from sqlalchemy import select, update

from arena.accounts.models import User
from arena.battles.blind import open_match
from arena.battles.draw import note_call
from arena.battles.models import BlindMatch, BlindSide, Contender
from arena.battles.self_naming import NameWatch
from arena.caller import CallCancelled, CallFailed, CallRefused
from arena.core.columns import now
from arena.core.db import db, lock
from arena.core.errors import ArenaError, InvalidInput, TooLarge, UpstreamFailure
from arena.core.items import Message
from arena.llms import calls, quota
from arena.llms.models import LLM

MAX_ROUNDS = 100
MAX_HISTORY_CHARACTERS = 500_000
log = logging.getLogger(__name__)


class SideFailed(UpstreamFailure):
    """One message and status for every cause, since a timeout or a rate limit can point to a model too."""

    default_message = "This side gave no reply. Ask it again, or start a new battle."


def ask(user: User, token: str, prompt: str, round_number: int | None = None) -> Iterable[str]:
    """Start the side's reply to its stored history and `prompt`. It replaces one that is still under way.

    A round that the side has answered is sent again, for a client that hung up before the reply's end.
    """
    _, stored = _checked_side(user, token, prompt, round_number)
    if stored is None:
        # Charged even to the model's author, whom a free call would tell that the model is theirs.
        quota.charge(user, None)
        side, stored = _checked_side(user, token, prompt, round_number)
    if stored is not None:
        db.session.commit()
        return [stored]
    side.claim, side.claimed_at = token_hex(8), now()
    llm = db.session.scalar(
        select(LLM).join(Contender).where(Contender.id == side.contender_id, LLM.approved)
    )
    db.session.commit()
    return BlindReply(side, llm, prompt, quota.Tab(user, prepaid=1).where_due(None))


def _checked_side(
    user: User, token: str, prompt: str, round_number: int | None
) -> tuple[BlindSide, str | None]:
    """The side, and its reply if it has answered this round already."""
    match, sides = open_match(user, token)
    if match.dataset_id:
        raise InvalidInput("A battle on stored replies takes no further prompt. Vote on it.")
    side = next(side for side in sides if side.token == token)
    if round_number and round_number != (due := len(side.turns) + 1):
        if round_number > due:
            raise InvalidInput(f"This side has yet to answer round {due}.", field="round")
        answered, reply = side.turns[round_number - 1]
        if answered != prompt:
            raise InvalidInput(f"Round {round_number} had another prompt.", field="round")
        return side, reply
    if len(side.turns) >= MAX_ROUNDS:
        raise InvalidInput(f"A battle has at most {MAX_ROUNDS} rounds. Vote on it now.")
    # Prompts alone, so that both sides reach the limit in the same round.
    if sum(len(asked) for asked, _ in side.turns) + len(prompt) > MAX_HISTORY_CHARACTERS:
        raise TooLarge(f"A battle's prompts may take at most {MAX_HISTORY_CHARACTERS:,} characters in all.")
    return side, None


class BlindReply:
    """Iterate for the text, with or without an app context, then close. Only a finished reply is stored."""

    def __init__(self, side: BlindSide, llm: LLM | None, prompt: str, tab: quota.Tab | None = None) -> None:
        self._app: Flask = current_app._get_current_object()  # type: ignore[attr-defined]
        self._token, self._claim, self._turns = side.token, side.claim, side.turns
        self._match_id, self._contender_id = side.match_id, side.contender_id
        self._prompt = prompt
        names = [llm.name, llm.model_name] if llm else []
        self._watch = NameWatch(names, [*(asked for asked, _ in side.turns), prompt])
        self._named = False
        self._call = ExitStack()
        self._ended = False
        try:
            if llm is None:
                raise InvalidInput("The model was deleted, or is no longer approved.")
            connection = calls.connect(llm, tab=tab)
            self._call.callback(connection.close)
            db.session.commit()
            self._stream = connection.stream(self._messages())
            self._call.callback(self._stream.close)
        except ArenaError as error:
            raise self._fail(error) from None
        except CallCancelled:
            self.close()
            raise SideFailed from None
        except BaseException:
            self.close()
            raise

    def __iter__(self) -> Iterator[str]:
        try:
            for piece in self._stream:
                # Marked before the user can read it, since they may hang up or ask again, and then vote.
                if not self._named and self._watch.sees(piece):
                    self._mark_named()
                yield piece
        except ArenaError as error:
            raise self._fail(error) from None
        except CallCancelled:
            # The client has hung up.
            self.close()
            return
        if not self._end(finished=True):
            raise SideFailed

    def close(self) -> None:
        if not self._ended:
            self._end()

    def _messages(self) -> list[Message]:
        history = [(Message("user", asked), Message("assistant", reply)) for asked, reply in self._turns]
        return [*(message for turn in history for message in turn), Message("user", self._prompt)]

    def _fail(self, error: ArenaError) -> SideFailed:
        log.warning("A side of a blind battle failed: %s", error.message)
        # A refusal is about the prompt; counting it would let a user bench any model.
        self._end(failed=isinstance(error, CallFailed) and not isinstance(error, CallRefused))
        return SideFailed()

    def _mark_named(self) -> None:
        self._named = True
        with self._app.app_context():
            db.session.execute(update(BlindMatch).filter_by(id=self._match_id).values(named_itself=True))
            db.session.commit()

    def _end(self, *, finished: bool = False, failed: bool = False) -> bool:
        """False where a newer request, or the vote, has taken this reply's place."""
        self._ended = True
        self._call.close()
        if not self._named and self._watch.saw_at_end():
            self._mark_named()
        turns = [*self._turns, [self._prompt, self._stream.reply.text]] if finished else self._turns
        release = update(BlindSide).filter_by(token=self._token, claim=self._claim)
        with self._app.app_context():
            lock(BlindMatch, self._match_id)
            stored = db.session.scalar(
                release.values(turns=turns, claim=None, claimed_at=None).returning(BlindSide.token)
            )
            if finished or failed:
                note_call(self._contender_id, failed=failed)
            db.session.commit()
        return stored is not None
