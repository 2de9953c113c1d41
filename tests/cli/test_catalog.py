"""`arena model`, `arena dataset` and `arena user`."""

import subprocess
import sys

import pytest

from arena.cli import COMMANDS
from tests.support.provider import error
from tests.support.questions import choice_csv
from tests.support.service import ROOT

KEY = "sk-very-secret-key"


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(arena, name):
    assert name in arena("--help").stdout
    assert f"{name} [OPTIONS]" in arena(name, "--help").stdout


def test_help_loads_no_framework():
    command = [sys.executable, "-X", "importtime", "-m", "arena", "--help"]
    loaded = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stderr

    assert "click" in loaded
    assert not [name for name in ("flask", "sqlalchemy", "numpy", "rich") if f" {name}" in loaded]


@pytest.mark.parametrize(
    ("arguments", "options", "header", "value"),
    [
        ((), {"ARENA_API_KEY": KEY}, "Authorization", f"Bearer {KEY}"),
        (("--key-env", "OURS"), {"OURS": KEY}, "Authorization", f"Bearer {KEY}"),
        (("--ask-key",), {"input": f"{KEY}\n"}, "Authorization", f"Bearer {KEY}"),
        (("--header-env", "X-Token=OURS"), {"OURS": KEY}, "X-Token", KEY),
        ((), {"OPENAI_API_KEY": KEY}, "Authorization", None),
    ],
)
def test_a_key_reaches_its_provider_and_is_never_shown(arena, provider, arguments, options, header, value):
    added = arena("model", "add", "ours", "--url", provider.url, *arguments, "--json", **options)
    checked = arena("model", "check", "ours")
    listed = arena("model", "list").output + arena("model", "list", "--json").output

    assert provider.requests[0].headers[header] == value
    assert provider.requests[0].json["model"] == "ours"
    assert "answered" in checked.stdout and provider.url in listed
    assert KEY not in added.output + listed


def test_a_vendor_takes_its_usual_variable(arena):
    add = ("model", "add", "gpt", "--preset", "openai")
    assert "OPENAI_API_KEY" in arena(*add, status=1, OPENAI_API_KEY=None).stderr
    assert arena.json(*add, OPENAI_API_KEY=KEY)["api_key"]


def test_a_failed_check_says_why(arena, admin, provider):
    admin.add_model("ours", provider)
    provider.reply = error(401, "Incorrect API key \x1b[2J")

    assert arena.json("model", "check", 1, status=1)["problem"] == "key"
    assert "\x1b" not in arena("model", "check", 1, status=1).stdout
    assert "no model 'theirs'" in arena("model", "check", "theirs", status=1).stderr


def test_a_folder_is_one_dataset_with_a_subject_a_file(arena, admin, tmp_path):
    (folder := tmp_path / "exam").mkdir()
    (folder / "algebra.csv").write_text("Frage,A,B,answer\n[bold]1+1\x1b[0m,2,3,A\n")
    (folder / "physics.csv").write_text("Frage,A,B,answer\nFast?,light,sound,A\n")

    shown = arena("dataset", "add", folder, "--column", "question=Frage", "--hidden").stdout

    assert "exam is dataset 1, with 2 items" in shown
    assert "[bold]1+1" in shown and "\x1b" not in shown
    assert [item["subject"] for item in admin.get("/dataset/preview/1").json["items"]] == [
        "algebra",
        "physics",
    ]
    assert "hidden" in arena("dataset", "list").stdout


def test_content_is_replaced_only_on_request_and_only_by_a_good_file(arena, tmp_path):
    (file := tmp_path / "quiz.csv").write_text(choice_csv(3))
    arena("dataset", "add", file)
    file.write_text(choice_csv(5))
    assert "--replace" in arena("dataset", "add", file, status=1).stderr
    assert arena.json("dataset", "add", file, "--replace")["content_size"] == 5

    file.write_bytes(b"")
    arena("dataset", "add", file, "--replace", status=1)
    arena("dataset", "add", file, "--name", "another", status=1)

    assert [row["content_size"] for row in arena.json("dataset", "list")["data"]] == [5]


def test_a_user_is_created_and_a_reset_logs_them_out(arena, app, stranger):
    arena("user", "create", "审核员", "--admin", input="first password\n")
    session = stranger.post(
        "/user/login", {"username": "审核员", "password": "first password"}, status=200
    ).json
    token = {"Authorization": session["jwt"]}
    stranger.get("/admin/audit", headers=token, status=200)

    assert "8" in arena("user", "reset-password", "审核员", input="short\n", status=1).stderr
    arena("user", "reset-password", "审核员", input=" second password \n")

    stranger.get("/admin/audit", headers=token, status=401)
    stranger.post("/user/login", {"username": "审核员", "password": " second password "}, status=200)
    arena("user", "reset-password", "nobody", input="third password\n", status=1)
