"""Asking a model to continue a transcript, for a member or a guest."""

import logging
from collections.abc import Generator, Sequence

from arena.accounts.models import User
from arena.caller import CallCancelled, CallFailed, CallImpossible, CallRefused, CallTimedOut, Connection
from arena.core.errors import InvalidInput, Unauthorized
from arena.core.items import Message
from arena.llms import calls, registry
from arena.prompting import guests
from arena.prompting.stops import until_mark, without_opening
from arena.prompting.transcript import Tags, transcript

log = logging.getLogger(__name__)

MAX_TRANSCRIPT_LENGTH = 200_000

# A failure's own message may quote the provider or name its host. The first match wins.
_CAUSES_FOR_GUESTS = {
    CallRefused: "The model refused this prompt: it is too long, or a content filter stopped it.",
    CallTimedOut: "The model timed out.",
    CallImpossible: "The model cannot be called until an admin checks its settings.",
    CallFailed: "The model's provider failed. Try again later.",
}


def generate(
    user: User | None,
    address: str,
    *,
    prompt: str,
    history: Sequence[tuple[str, str]] = (),
    tags: Tags | None = None,
    stop: Sequence[str] = (),
    llm_id: int | None = None,
) -> Generator[str, None, None]:
    """The reply's pieces; with no `user`, for a guest. Closing them ends the provider's call.

    The provider is asked for a stream even where the client wants the whole, so that a mark can end the call.
    """
    tags = tags or Tags()
    text = transcript(history, prompt, tags)
    if len(text) > MAX_TRANSCRIPT_LENGTH:
        limit = f"History, prompt and tags may have {MAX_TRANSCRIPT_LENGTH:,} characters in all."
        raise InvalidInput(limit, field="history" if history else "prompt")
    marks = [mark for mark in stop if mark] or [f"</{tags.answer}>"]
    connection = _connect_member(user, llm_id) if user else _connect_guest(address, llm_id)

    def pieces() -> Generator[str, None, None]:
        try:
            with connection.stream([Message("user", text)]) as reply:
                yield from until_mark(without_opening(reply, f"<{tags.answer}>"), marks)
        except CallFailed as failure:
            if user:
                raise
            raise _for_guests(failure) from None
        except CallCancelled:
            raise InvalidInput("The client closed its connection before the reply was complete.") from None

    return pieces()


def _connect_member(user: User, llm_id: int | None) -> Connection:
    llm = registry.default_llm() if llm_id is None else registry.get_llm(llm_id)
    if llm is None:
        raise InvalidInput("There is no default model, so name one.", field="llmId")
    return calls.connect_for(user, llm)


def _connect_guest(address: str, llm_id: int | None) -> Connection:
    llm = registry.default_llm(marked_only=True)
    if llm_id is not None and (llm is None or llm.id != llm_id):
        raise Unauthorized("Guests can use only the default model. Log in to choose another.")
    if llm is None:
        raise InvalidInput("No model is open to guests: an admin has to mark one as the default.")
    connection = calls.connect(llm)
    guests.charge(address)
    return connection


def _for_guests(failure: CallFailed) -> CallFailed:
    log.warning("A guest's call failed (%s).", failure.cause)
    kind = next(kind for kind in _CAUSES_FOR_GUESTS if isinstance(failure, kind))
    return kind(_CAUSES_FOR_GUESTS[kind], failure.cause)
