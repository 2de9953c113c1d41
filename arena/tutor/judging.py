"""Getting a verdict on a query from the judge model."""

from collections.abc import Sequence

from arena.accounts.models import User
from arena.caller import CallFailed, Connection
from arena.core.errors import UpstreamFailure
from arena.core.items import Message
from arena.llms import calls, registry
from arena.tutor import rubric
from arena.tutor.models import Conversation


class NoVerdict(UpstreamFailure):
    def __init__(self, cause: str) -> None:
        super().__init__(f"The query has no score yet. {cause}")


def connect_judge(user: User) -> Connection:
    """A connection for one call, which is charged to the user. Commits the session."""
    llm = registry.judge_llm() or registry.default_llm()
    if llm is None:
        raise NoVerdict("There is no judge model and no default model.")
    return calls.connect_for(user, llm)


def task_text(conversation: Conversation) -> str:
    keywords = ", ".join(conversation.keywords)
    lines = (conversation.title, conversation.description, keywords and f"Keywords: {keywords}")
    return "\n".join(filter(None, lines))


def ask_judge(judge: Connection, task: str, earlier: Sequence[Message], query: str) -> rubric.Verdict:
    """Needs no app context, so it can run beside the reply."""
    try:
        reply = judge.ask(rubric.judge_prompt(task, earlier, query), deterministic=True)
    except CallFailed as failure:
        raise NoVerdict(f"The judge did not answer: {failure.message}") from None
    verdict = rubric.read_verdict(reply.text, "\n".join([*(turn.content for turn in earlier), query]))
    if verdict is not None:
        return verdict
    if reply.truncated:
        raise NoVerdict("The judge reached its token limit before it gave a verdict.")
    raise NoVerdict("The judge's reply held no usable verdict: four scores of its own, each from 0 to 10.")
