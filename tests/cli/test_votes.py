import json

import pytest
from click.testing import CliRunner

from arena.cli import main
from tests.support.battles import arena, exported, import_file, report


@pytest.fixture
def votes(app_settings):
    def run(*arguments, instance=app_settings.instance_path, **options):
        environment = {"ARENA_INSTANCE_PATH": str(instance)}
        return CliRunner().invoke(main, ["votes", *map(str, arguments)], env=environment, **options)

    return run


def test_import_says_what_it_added(votes, stranger):
    content = "left,right,winner\nant,bee,left\nant,bee,tie\n"
    said = votes("import", "-", input=content).stdout
    assert said.splitlines() == ["Votes added: 2. Already known: 0. New models: 2.", "  ant", "  bee"]
    assert json.loads(votes("import", "-", "--json", input=content).stdout)["already_known"] == 2
    assert arena(stranger)["ant"]["votes"] == 2


def test_a_file_with_an_error_adds_nothing(votes, stranger):
    result = votes("import", "-", input="left,right,winner\nant,bee,left\nant,bee,maybe\n")
    assert result.exit_code == 1
    assert "Line 3: unknown winner 'maybe'" in result.stderr
    assert arena(stranger) == {}


def test_an_export_carries_every_vote_to_another_instance(votes, app, admin, tmp_path):
    import_file(app, "left,right,winner\n蚂蚁,bee,both bad\n")
    rounds = [{"question": f"q{n}\r\n\u2028", "answerA": f"a{n}", "answerB": ""} for n in (1, 2)]
    report(admin, 2, 1, -1, result=rounds)
    report(admin, 1, 2)
    file, elsewhere = tmp_path / "votes.jsonl", tmp_path / "elsewhere"
    assert votes("export", file).exit_code == 0
    assert votes("import", file, instance=elsewhere).exit_code == 0
    arrived = json.loads(votes("export", "--format", "json", instance=elsewhere).stdout)["ratings"]
    assert arrived == [{**vote, "source": "imported"} for vote in exported(admin)]
