"""Answering a query while it is being judged."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

from arena.accounts.models import User
from arena.core.db import db, lock
from arena.core.errors import InvalidInput, TooManyRequests
from arena.core.items import Message
from arena.llms import calls, registry
from arena.tutor.conversations import ConversationNotFound, get_conversation
from arena.tutor.judging import NoVerdict, ask_judge, connect_judge, task_text
from arena.tutor.models import Conversation, Query
from arena.tutor.rubric import Verdict

MAX_QUERY_LENGTH = 50_000
MAX_QUERIES = 200


def send_query(user: User, conversation_id: str, text: str) -> Query:
    """Nothing is stored unless the model replies; the judge's failure only leaves the query unscored."""
    conversation = get_conversation(user, conversation_id)
    if not text.strip():
        raise InvalidInput("Question cannot be empty", field="query_text")
    if len(conversation.queries) >= MAX_QUERIES:
        raise InvalidInput(f"A conversation holds at most {MAX_QUERIES} queries. Start a new one.")
    llm = registry.default_llm()
    if llm is None:
        raise InvalidInput("No model can answer yet: an admin has to register or approve one.")
    earlier = as_messages(conversation.queries)

    model = calls.connect_for(user, llm)
    with _judging(user, task_text(conversation), earlier, text) as await_verdict:
        db.session.commit()
        reply = model.ask([*earlier, Message("user", text)])
        verdict = await_verdict()

    if lock(Conversation, conversation.id) is None:
        raise ConversationNotFound
    query = Query(conversation_id=conversation.id, text=text, response_text=reply.text)
    if isinstance(verdict, Verdict):
        query.scores, query.comment = list(verdict.scores), verdict.comment
    else:
        query.comment = verdict.message
    db.session.add(query)
    db.session.commit()
    return query


def as_messages(queries: Iterable[Query]) -> list[Message]:
    """A turn whose reply was empty is left out, because some providers refuse an empty message."""
    return [
        message
        for query in queries
        if query.response_text.strip()
        for message in (Message("user", query.text), Message("assistant", query.response_text))
    ]


@contextmanager
def _judging(
    user: User, task: str, earlier: Sequence[Message], text: str
) -> Iterator[Callable[[], Verdict | NoVerdict]]:
    """Judges in the background. Leaving the block early ends the judge's call."""
    try:
        judge = connect_judge(user)
    except (NoVerdict, TooManyRequests) as error:
        reason = _as_reason(error)
        yield lambda: reason
        return

    def verdict() -> Verdict | NoVerdict:
        try:
            return ask_judge(judge, task, earlier, text)
        except (NoVerdict, TooManyRequests) as error:
            return _as_reason(error)

    with ThreadPoolExecutor(1, "tutor-judge") as background, closing(judge):
        yield background.submit(verdict).result


def _as_reason(error: NoVerdict | TooManyRequests) -> NoVerdict:
    return error if isinstance(error, NoVerdict) else NoVerdict(error.message)
