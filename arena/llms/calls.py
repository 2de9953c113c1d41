"""Calling a registered model."""

import socket
import threading
from collections.abc import Callable
from functools import partial

from flask import has_request_context, request

from arena.accounts.models import User
from arena.caller import Connection, Reply, ReplyStream
from arena.core.db import db
from arena.core.items import Message
from arena.llms import quota
from arena.llms.budget import SharedBudget
from arena.llms.endpoints import as_endpoint, stored_settings
from arena.llms.models import LLM
from arena.llms.registry import get_llm
from arena.llms.wording import Wording


def connect(
    llm: LLM, *, background: bool = False, cancel: threading.Event | None = None, tab: quota.Tab | None = None
) -> Connection:
    """A snapshot that needs no app context. Commit before asking: the budget writes on its own connection.

    Made during a web request, its calls end when that request's client hangs up. Each request goes on `tab`.
    """
    return Connection(
        as_endpoint(stored_settings(llm), trusted=llm.approved),
        SharedBudget(db.engine, llm.endpoint_id, background=background),
        background=background,
        cancel=cancel,
        hung_up=_client_watch(),
        reword=list if background else Wording(llm.system, llm.template),
        meter=tab,
    )


def why_no_tools(llm: LLM) -> str | None:
    """Why the model cannot be offered tools, as a sentence; None where it can."""
    return as_endpoint(stored_settings(llm), trusted=False).why_no_tools


def generate(actor: User, llm_id: int, prompt: str) -> tuple[Reply, float | None]:
    """The reply and its cost."""
    connection = connect_for(actor, get_llm(llm_id))
    reply = connection.ask([Message("user", prompt)])
    return reply, connection.cost(reply)


def stream(actor: User, llm_id: int, prompt: str) -> ReplyStream:
    return connect_for(actor, get_llm(llm_id)).stream([Message("user", prompt)])


def connect_for(actor: User, llm: LLM) -> Connection:
    """For one call at the actor's expense. Commits the session."""
    connection = connect(llm, tab=quota.Tab(actor, prepaid=1).where_due(llm))
    quota.charge(actor, llm)
    db.session.commit()
    return connection


def _client_watch() -> Callable[[], bool]:
    """A server notices a hang-up only when it writes, and a model may think for minutes before any text."""
    environ = request.environ if has_request_context() else {}
    client = environ.get("gunicorn.socket") or environ.get("werkzeug.socket")
    # Neither a TLS socket nor gevent's, which takes this class's name, can be peeked at without waiting.
    if isinstance(client, socket.socket) and type(client).__module__ == "socket":
        return partial(_has_closed, client)
    return lambda: False


def _has_closed(client: socket.socket) -> bool:
    # With a timeout of its own, the socket would wait for data before it tried to read.
    if client.gettimeout():
        return False
    try:
        return client.recv(1, socket.MSG_PEEK | socket.MSG_DONTWAIT) == b""
    except BlockingIOError:
        return False
    except OSError:
        return True
