import json

import pytest

from arena.config import Settings
from tests.support.battles import arena as ratings
from tests.support.battles import exported, import_file, report
from tests.support.questions import prompt_csv
from tests.support.stored_battles import prefer_longer, reply_by_model
from tests.support.terminal import Terminal


def test_import_says_what_it_added(arena, stranger):
    content = "left,right,winner\nant,bee,left\nant,bee,tie\n"
    said = arena("votes", "import", "-", input=content).stdout
    assert said.splitlines() == ["Votes added: 2. Already known: 0. New models: 2.", "  ant", "  bee"]
    assert arena.json("votes", "import", "-", input=content)["already_known"] == 2
    assert ratings(stranger)["ant"]["votes"] == 2


def test_a_file_with_an_error_adds_nothing(arena, stranger):
    result = arena("votes", "import", "-", input="left,right,winner\nant,bee,left\nant,bee,maybe\n", status=1)
    assert "Line 3: unknown winner 'maybe'" in result.stderr
    assert ratings(stranger) == {}


def test_an_export_carries_every_vote_to_another_instance(arena, app, admin, tmp_path):
    import_file(app, "left,right,winner\n蚂蚁,bee,both bad\n")
    rounds = [{"question": f"q{n}\r\n\u2028", "answerA": f"a{n}", "answerB": ""} for n in (1, 2)]
    report(admin, 2, 1, -1, result=rounds)
    report(admin, 1, 2)
    file, elsewhere = tmp_path / "votes.jsonl", Terminal(Settings(instance_path=str(tmp_path / "elsewhere")))
    arena("votes", "export", file)
    elsewhere("votes", "import", file)
    arrived = json.loads(elsewhere("votes", "export", "--format", "json").stdout)["ratings"]
    assert arrived == [{**vote, "source": "imported"} for vote in exported(admin)]


@pytest.mark.extended
def test_people_and_a_judge_vote_on_stored_replies(arena, admin, provider, worker):
    provider.reply = reply_by_model
    essays = admin.add_dataset("essays", prompt_csv(2))
    for name in ("ant", "bee"):
        admin.run(admin.add_model(name, provider), essays)
    worker.stop()
    said = arena("votes", "cast", "essays", input="a\nskip\n").stdout
    assert all(words in said for words in ("A fair reply", "A was ", "seen every pair", "provisional"))

    provider.reply = prefer_longer
    admin.add_model("judge", provider, is_judge=True)
    assert arena.json("votes", "judge", "essays", "--dry-run")["calls"] == 4
    admin.post("/testing/judge_battles", {"datasetId": essays, "limit": 1}, status=200)
    assert "Flips with the order: 0% (0 to " in arena("votes", "judge", "essays").stdout
    shown = arena.json("votes", "ratings", "--dataset", "essays", "--source", "judged")
    assert (shown["data"][0]["name"], shown["data"][0]["votes"]) == ("ant", 2)
    assert shown["judges"][0]["agreement"]["pairs"] == 1
