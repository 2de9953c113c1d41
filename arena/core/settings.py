"""The running app's settings."""

from flask import current_app

from arena.config import Settings

EXTENSION = "arena.settings"


def settings() -> Settings:
    current: Settings = current_app.extensions[EXTENSION]
    return current
