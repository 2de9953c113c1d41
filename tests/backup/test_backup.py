import json
import threading
import zipfile
from dataclasses import replace
from itertools import count

import pytest

from arena.core.settings import EXTENSION
from tests.support.battles import exported, report
from tests.support.client import PASSWORD, Client
from tests.support.content import API_KEY, every_table
from tests.support.outbox import receive_code
from tests.support.questions import choice_csv, right
from tests.support.terminal import Terminal


@pytest.fixture
def file(tmp_path):
    return tmp_path / "backup.zip"


def contents(file):
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewrite(file, members):
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)


def test_every_table_moves_to_a_new_instance_and_back(arena, app, admin, filled, file, elsewhere, open_app):
    before = every_table(app)
    arena("backup", file, "--key")
    Terminal(elsewhere)("restore", file)

    moved = open_app(elsewhere)
    assert every_table(moved) == before
    assert file.stat().st_mode & 0o777 == 0o600
    assert API_KEY.encode() not in b"".join(contents(file).values())
    same_login = Client(moved, admin.token)
    for path in ("/ranking/leaderboard", "/api/rating/export", "/testing/run/1/items"):
        assert same_login.get(path, status=200).json == admin.get(path).json

    Terminal(elsewhere)("backup", file, "--overwrite")
    admin.delete("/dataset/delete/1", status=200)
    arena("restore", file, "--replace")
    assert every_table(app) == before
    # Model 3 was deleted, and its id is not given out again.
    assert same_login.add_model("new") == 4


def test_an_instance_with_another_key_takes_the_credentials_over(
    arena, app, admin, provider, file, elsewhere, open_app
):
    admin.add_model("ours", provider, api_key=API_KEY)
    old_key = app.extensions[EXTENSION].secret_key
    fingerprint = arena("backup", file, "--no-key").stdout.split("fingerprint ")[1][:12]
    assert old_key.encode() not in b"".join(contents(file).values())
    elsewhere = replace(elsewhere, secret_key="another key, which is long enough to be taken")
    there = Terminal(elsewhere)

    assert fingerprint in there("restore", file, status=1).stderr
    there("restore", file, status=1, ARENA_BACKUP_KEY="a wrong key, which is long enough to be taken")
    assert "log in again" in there("restore", file, ARENA_BACKUP_KEY=old_key).stdout

    there("model", "check", "ours")
    assert provider.requests[0].headers["Authorization"] == f"Bearer {API_KEY}"
    Client(open_app(elsewhere)).post("/user/login", {"username": "admin", "password": PASSWORD}, status=200)


def test_a_backup_made_while_votes_arrive_is_of_one_moment(arena, admin, member, file, elsewhere, open_app):
    first, second = admin.add_model("a"), admin.add_model("b")
    report(member, first, second)
    stop = threading.Event()

    def vote():
        while not stop.is_set():
            report(member, first, second)

    (voter := threading.Thread(target=vote)).start()
    try:
        arena("backup", file, "--key")
    finally:
        stop.set()
        voter.join()
    Terminal(elsewhere)("restore", file)

    moved = Client(open_app(elsewhere), admin.token)
    counted = moved.get("/ranking/arena?raw=true").json["data"][0]["votes"]
    assert 0 < counted == len(exported(moved)) <= len(exported(admin))


def test_a_restore_in_mid_run_lets_the_run_finish_whole(arena, admin, provider, worker, file):
    gates, arrivals = [threading.Event(), threading.Event()], count()

    def reply(request):
        stage = next(arrivals) // 10
        assert stage == 0 or gates[min(stage, 2) - 1].wait(60)
        return right(request)

    provider.reply = reply
    model = admin.add_model("ours", provider, concurrency=2)
    run = admin.start_run(model, admin.add_dataset("quiz", choice_csv(30)))
    provider.wait_for(11)
    arena("backup", file)
    gates[0].set()
    provider.wait_for(21)
    arena("restore", file, "--replace")
    gates[1].set()

    assert admin.finished_run(run).items() >= {"status": "done", "correct": 30}.items()


def test_a_restore_that_cannot_be_whole_changes_nothing(arena, app, admin, file):
    admin.add_dataset("kept", choice_csv(3))
    arena("backup", file)
    admin.add_model("also kept")
    before, whole, members = every_table(app), file.read_bytes(), contents(file)
    manifest = json.loads(members["manifest.json"])

    assert "--replace" in arena("restore", file, status=1).stderr
    assert "--overwrite" in arena("backup", file, status=1).stderr
    for cause, changed in {
        "damaged": {"tables/dataset_items.jsonl": b""},
        "newer release": {"manifest.json": json.dumps(manifest | {"revision": "9999"})},
        "not those": {"manifest.json": json.dumps(manifest | {"columns": {}})},
    }.items():
        rewrite(file, members | changed)
        assert cause in arena("restore", file, "--replace", status=1).stderr
    file.write_bytes(whole[:-100])
    assert "no backup" in arena("restore", file, "--replace", status=1).stderr

    assert every_table(app) == before


def test_a_backup_needs_an_instance_and_a_place(arena, elsewhere, file, tmp_path):
    assert "no instance" in Terminal(elsewhere)("backup", file, status=1).stderr
    assert "Cannot write" in arena("backup", tmp_path / "missing" / "backup.zip", status=1).stderr
    assert not file.exists()


@pytest.mark.parametrize("has_content", [True, False])
def test_a_restore_revives_no_token_and_no_code(arena, admin, stranger, file, has_content):
    if has_content:
        admin.add_model("ours")
    admin.patch(f"/user/update/{admin.id}", {"mobile": "13800138000"}, status=200)
    leaked = admin.post("/user/tokens", {"name": "leaked"}).json
    session = stranger.post("/user/login", {"username": "admin", "password": PASSWORD}).json["jwt"]
    by_code = {"mobile": "13800138000", "verify_code": receive_code(stranger, mobile="13800138000")}
    arena("backup", file)
    admin.delete(f"/user/tokens/{leaked['id']}", status=200)
    Client(admin.app, session).post("/user/logout", status=200)
    stranger.post("/user/login_with_verify_code", by_code, status=200)

    arena("restore", file, "--replace")

    for revoked in (leaked["token"], session):
        Client(admin.app, revoked).get("/user/tokens", status=401)
    stranger.post("/user/login_with_verify_code", by_code, status=401)
    assert admin.get("/user/tokens", status=200).json["data"] == []
