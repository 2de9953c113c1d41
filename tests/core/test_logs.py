import json
import logging

import pytest

from arena.config import Settings
from arena.core.logs import LogFormatter


def record(message, error=None):
    return logging.LogRecord("arena", logging.ERROR, "", 0, message, (), error and (type(error), error, None))


@pytest.mark.parametrize("log_format", ["json", "text"])
def test_secret_settings_are_masked_wherever_they_are_quoted(log_format):
    configured = Settings(
        log_format=log_format,
        secret_key='the "key" itself',
        database_url="postgresql://u:pass%40word@db/arena",
    )
    line = LogFormatter(configured).format(record('Bad: the "key" itself', ValueError("no pass@word here")))
    assert "Bad: ********" in line
    assert "ValueError: no ******** here" in line


def test_a_message_cannot_forge_a_line():
    forged = record("first\nsecond \x1b[2J")
    assert json.loads(LogFormatter(Settings(log_format="json")).format(forged))["message"] == forged.msg
    assert "ERROR first second  [2J" in LogFormatter(Settings(log_format="text")).format(forged)
