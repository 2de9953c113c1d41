"""The codes that an instance with no sender has written down."""

import json
from pathlib import Path


def read_outbox(instance_path):
    path = Path(instance_path) / "outbox.jsonl"
    return [json.loads(line) for line in path.read_text().splitlines()] if path.exists() else []


def receive_code(client, **recipient):
    """Ask for a code for `mobile=` or `email=`, and read it."""
    client.post("/user/send_message" if "mobile" in recipient else "/user/send_email", recipient, status=201)
    return read_outbox(client.app.instance_path)[-1]["code"]


def other_code(code):
    return f"{(int(code) + 1) % 10**6:06}"
