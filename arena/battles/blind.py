"""A blind battle from its draw to its vote. `blind_chat` has what happens in between."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from secrets import token_hex

from sqlalchemy import delete, select

from arena.accounts.models import User
from arena.battles import ledger
from arena.battles.draw import draw_models
from arena.battles.models import BlindMatch, BlindSide, Source
from arena.battles.participants import Entrant, contender_for, contenders, voter_for
from arena.battles.values import Round, Verdict, as_result
from arena.core.columns import now
from arena.core.db import db, lock
from arena.core.errors import InvalidInput, Unauthorized
from arena.core.jobs import housekeeping
from arena.core.limits import HOUR, Limit

STARTS = Limit("blind-battles", 1000, HOUR, "You have started too many battles in the last hour.")
LIFETIME = timedelta(days=7)
# A reply that is unfinished after this long died with its process, and holds up the vote no longer.
CLAIM_LIFETIME = timedelta(minutes=10)

_VERDICTS = {(1, -1): Verdict.FIRST, (-1, 1): Verdict.SECOND, (0, 0): Verdict.TIE, (-1, -1): Verdict.BOTH_BAD}


@dataclass(frozen=True)
class Reveal:
    models: list[Entrant]
    rated: bool


def initiate(user: User) -> list[str]:
    """The tokens of the two sides."""
    STARTS.take(user.id)
    return start(user, [contender_for(llm) for llm in draw_models()])


def start(
    user: User, contender_ids: Sequence[int], rounds: Sequence[Round] = (), **columns: int
) -> list[str]:
    """A match that has these `rounds` already, and these `columns` of a `BlindMatch`. Gives the tokens."""
    sides = [
        BlindSide(
            token=token_hex(12),
            position=position,
            contender_id=contender_id,
            turns=[[prompt, replies[position]] for prompt, *replies in rounds],
        )
        for position, contender_id in enumerate(contender_ids)
    ]
    db.session.add(BlindMatch(owner_id=user.id, sides=sides, **columns))
    db.session.commit()
    return [side.token for side in sides]


def open_match(user: User, token: str) -> tuple[BlindMatch, list[BlindSide]]:
    """The user's unvoted match that has this side, locked until the transaction ends, and both its sides."""
    match_id = db.session.scalar(select(BlindSide.match_id).filter_by(token=token))
    if match_id is None or (match := lock(BlindMatch, match_id)) is None:
        raise InvalidInput("No battle has this conversationRecordId.", field="conversationRecordId")
    if match.owner_id != user.id:
        raise Unauthorized
    if match.voted:
        raise InvalidInput("This battle already has its vote. Start a new one.")
    sides = select(BlindSide).filter_by(match_id=match_id).order_by(BlindSide.position)
    return match, list(db.session.scalars(sides.execution_options(populate_existing=True)))


def vote(user: User, ratings: Sequence[tuple[str, int]], feedback: str = "") -> Reveal:
    """`ratings` has a (token, rating) for each side, in either order."""
    voter_id = voter_for(user)
    match, sides = open_match(user, ratings[0][0])
    first, second = sides
    given = dict(ratings)
    if set(given) != {first.token, second.token}:
        raise InvalidInput("The ratings must be for the two sides of one battle.", field="ratings")
    if (verdict := _VERDICTS.get((given[first.token], given[second.token]))) is None:
        raise InvalidInput("The ratings must be 1 and -1, 0 and 0, or -1 and -1.", field="ratings")
    rounds = _finished_rounds(first, second)

    match.voted = True
    for side in sides:
        side.turns, side.claim, side.claimed_at = [], None, None
    cast = ledger.Vote(
        source=Source.BLIND,
        first_id=first.contender_id,
        second_id=second.contender_id,
        voter_id=voter_id,
        verdict=verdict,
        rounds=len(rounds),
        result=as_result(rounds),
        feedback=feedback,
        rated=not match.named_itself,
        dataset_id=match.dataset_id,
        prompt_key=match.prompt_key,
        pair_key=match.pair_key,
    )
    ledger.add_votes([cast])
    db.session.commit()
    models = contenders()
    return Reveal([models[side.contender_id] for side in sides], cast.rated)


def _finished_rounds(first: BlindSide, second: BlindSide) -> list[Round]:
    if any(side.claimed_at and side.claimed_at > now() - CLAIM_LIFETIME for side in (first, second)):
        raise InvalidInput("A side is still replying. Vote when both have finished.")
    if not first.turns or len(first.turns) != len(second.turns):
        raise InvalidInput("A vote needs a finished reply to every prompt from both sides.")
    turns = list(zip(first.turns, second.turns, strict=True))
    if any(ours[0] != theirs[0] for ours, theirs in turns):
        raise InvalidInput("The two sides were given different prompts, so they cannot be compared.")
    return [Round(prompt, ours, theirs) for (prompt, ours), (_, theirs) in turns]


@housekeeping.connect
def _forget_old_matches(_sender: object) -> None:
    db.session.execute(delete(BlindMatch).where(BlindMatch.add_time < now() - LIFETIME))
    db.session.commit()
