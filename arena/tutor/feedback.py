"""A query's scores. Asking for those of an unscored query has it judged again."""

from statistics import fmean

from sqlalchemy import update

from arena.accounts.models import User
from arena.core.db import db
from arena.core.errors import UpstreamFailure
from arena.tutor.conversations import get_query
from arena.tutor.judging import NoVerdict, ask_judge, connect_judge, task_text
from arena.tutor.models import Query
from arena.tutor.queries import as_messages

# Enough for any score that a judge writes, and short of the noise of binary fractions.
_DECIMALS = 8


def scores(user: User, query_id: str) -> list[float]:
    return _scores(user, get_query(user, query_id))


def metrics(user: User, query_id: str) -> tuple[float, float]:
    """The mean score, and its change since the conversation's previous scored query."""
    query = get_query(user, query_id)
    mean = fmean(_scores(user, query))
    previous = next((fmean(earlier.scores) for earlier in reversed(_before(query)) if earlier.scores), mean)
    return round(mean, _DECIMALS), round(mean - previous, _DECIMALS) or 0.0


def _before(query: Query) -> list[Query]:
    return [other for other in query.conversation.queries if other.id < query.id]


def _scores(user: User, query: Query) -> list[float]:
    if query.scores is None:
        _judge_again(user, query)
        query = get_query(user, str(query.uuid))
        db.session.refresh(query)
    if query.scores is None:
        raise UpstreamFailure(query.comment)
    return query.scores


def _judge_again(user: User, query: Query) -> None:
    task, earlier = task_text(query.conversation), as_messages(_before(query))
    # A page asks for all criteria at once. The first verdict to be stored stands, so they agree.
    unscored = update(Query).where(Query.id == query.id, Query.scores.is_(None))
    try:
        verdict = ask_judge(connect_judge(user), task, earlier, query.text)
    except NoVerdict as failure:
        db.session.execute(unscored.values(comment=failure.message))
    else:
        db.session.execute(unscored.values(scores=list(verdict.scores), comment=verdict.comment))
    db.session.commit()
