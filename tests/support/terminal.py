"""The `arena` command, run in this process on the test's instance."""

import json
from dataclasses import fields

import pytest
from click.testing import CliRunner

from arena.cli import main
from arena.config import Settings, variable_name


class Terminal:
    def __init__(self, settings):
        chosen = {field.name: getattr(settings, field.name) for field in fields(Settings)}
        self.environment = {variable_name(name): str(value) for name, value in chosen.items()}
        # readline, which pytest loads, exports COLUMNS to its workers.
        self.environment |= {"ARENA_API_KEY": None, "COLUMNS": None}

    def __call__(self, *arguments, status=0, input=None, **variables):
        result = CliRunner().invoke(
            main, list(map(str, arguments)), input, self.environment | variables, catch_exceptions=False
        )
        assert result.exit_code == status, result.output
        return result

    def json(self, *arguments, **options):
        return json.loads(self(*arguments, "--json", **options).stdout)


@pytest.fixture
def arena(app, app_settings):
    return Terminal(app_settings)
