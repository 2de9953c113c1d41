"""A database and a backup that the released code wrote open whole, and read as they did."""

import gzip
import json
import re
import zipfile
from dataclasses import replace

import pytest

from arena.instance import prepare
from tests.backup.released.writing import KEPT_BACKUP, KEPT_REPLIES, Release, read, reply
from tests.support.client import PASSWORD, Client
from tests.support.content import API_KEY
from tests.support.service import working
from tests.support.terminal import Terminal

# What is worked out at each read, and is now worked out otherwise on purpose: a pattern of its place.
CORRECTED = ()


def losses(old, new, place):
    """Where `new` lacks or contradicts something of `old`. It may have more fields."""
    if any(re.fullmatch(pattern, place) for pattern in CORRECTED):
        return
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            yield from losses(value, new.get(key, "(absent)"), f"{place} {key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for number, pair in enumerate(zip(old, new, strict=True)):
            yield from losses(*pair, f"{place} {number}")
    elif new != (pytest.approx(old) if isinstance(old, float) else old):
        yield f"{place}: {old!r} became {new!r}"


def log_in(app, username):
    session = Client(app).post("/user/login", {"username": username, "password": PASSWORD}, status=200).json
    return Client(app, session["jwt"])


def check_replies(app, replies):
    people = {"stranger": Client(app), "admin": log_in(app, "admin"), "member": log_in(app, "member")}
    lost = [
        loss
        for who, request, body, old in replies
        for loss in losses(old, read(people[who], request, body), request)
    ]
    assert not lost, "\n".join(lost)


def check_work_goes_on(admin, provider):
    with working(admin.app):
        for run in (2, 5, 7, 8):
            before = admin.get(f"/testing/run/{run}").json
            admin.post(f"/testing/run/{run}/regrade", status=200)
            assert admin.finished_run(run)["credit"] == before["credit"]
        provider.requests.clear()
        assert admin.run(1, 1)["credit"] == 100
    assert provider.requests[0].headers["Authorization"] == f"Bearer {API_KEY}"
    # Model 4 was deleted, and its id is not given out again.
    assert admin.add_model("new") == 5


def test_a_changed_or_missing_value_would_be_noticed():
    old = {"rows": [{"credit": 50.0, "name": "a"}], "all": [1]}
    assert len(list(losses(old, {"rows": [{"credit": 51.0, "more": 1}], "all": []}, ""))) == 3


def test_the_kept_backup_reads_as_it_did(elsewhere, open_app):
    Terminal(elsewhere)("restore", KEPT_BACKUP)

    check_replies(open_app(elsewhere), json.loads(gzip.decompress(KEPT_REPLIES.read_bytes())))


@pytest.mark.extended
def test_the_releases_own_database_and_backup(elsewhere, open_app, make_provider, tmp_path):
    release = Release(tmp_path / "release", database_url=elsewhere.database_url)
    replies = release.write(provider := make_provider(reply), backup := tmp_path / "backup.zip")
    with zipfile.ZipFile(backup) as archive:
        manifest = json.loads(archive.read("manifest.json"))
    assert (manifest["format"], manifest["revision"]) == (1, "0005")
    upgraded = replace(elsewhere, instance_path=str(release.instance))

    prepare(app := open_app(upgraded))
    check_replies(app, replies)
    check_work_goes_on(Client(app, release.admin_token), provider)

    Terminal(upgraded)("restore", backup, "--replace")
    check_replies(open_app(upgraded), replies)
