"""Where messages go while no sender is set."""

import json
import os
from pathlib import Path

from arena.accounts.delivery.message import CodeMessage
from arena.config import Settings


def path(configured: Settings) -> Path:
    return configured.instance / "outbox.jsonl"


def send(configured: Settings, message: CodeMessage) -> None:
    # One appending write keeps the lines of several processes apart.
    with open(path(configured), "ab", buffering=0, opener=_for_owner_only) as outbox:
        outbox.write(f"{json.dumps(message.as_json())}\n".encode())


def _for_owner_only(name: str, flags: int) -> int:
    return os.open(name, flags, 0o600)
