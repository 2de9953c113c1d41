import signal
import threading

import pytest

from tests.support.client import wait_for
from tests.support.provider import Response, completion, error
from tests.support.questions import choice_csv, number, prompt_csv, right, wrong
from tests.support.service import Process


@pytest.fixture
def questions(tmp_path):
    (path := tmp_path / "quiz.csv").write_text(choice_csv(20))
    return path


@pytest.fixture
def command(questions, provider):
    provider.reply = lambda request: wrong(request) if number(request) < 5 else right(request)
    return "eval", questions, "--url", provider.url, "--model", "ours"


def test_a_score_is_printed_and_shows_in_the_service(arena, command, provider, stranger):
    result = arena(*command, "--subjects", ARENA_API_KEY="sk-very-secret-key")

    assert "ours on quiz: 75.0 (95% interval 53.1 to 88.8)" in result.stdout
    assert "20 questions: 15 correct, 5 wrong" in result.stdout
    assert "odd" in result.stdout
    assert "sk-very-secret-key" not in result.output
    assert provider.requests[0].headers["Authorization"] == "Bearer sk-very-secret-key"
    assert stranger.get("/ranking/list").json["data"][0]["credit"] == 75
    assert stranger.get("/testing/run/1/items").json["total"] == 20


def test_min_score_sets_the_exit_status_and_a_finished_run_is_asked_afresh(arena, command, provider):
    first = arena.json(*command, "--min-score", 75)
    second = arena.json(*command, "--min-score", 75.1, status=1)

    assert (first["id"], second["id"], len(provider.requests)) == (1, 2, 40)
    assert (second["llmId"], second["datasetId"], second["credit"]) == (1, 1, 75)


def test_an_outage_gives_no_score_and_the_same_command_asks_only_the_rest(arena, command, provider):
    provider.reply = lambda request: error(500, "down") if number(request) < 4 else right(request)
    stopped = arena(*command, "--min-score", 10, status=3)
    assert "no score" in stopped.stdout and "80.0" not in stopped.stdout

    provider.reply, provider.requests = right, []
    run = arena.json(*command)

    assert (run["id"], run["credit"]) == (1, 100)
    assert sorted(map(number, provider.requests)) == [0, 1, 2, 3]


def test_a_run_that_was_mostly_cut_off_is_asked_afresh(arena, command, provider):
    provider.reply = Response(200, completion("Let me think about", "length"))
    assert "resumes" not in arena(*command, status=3).stderr

    provider.reply = right
    run = arena.json(*command)

    assert (run["id"], run["credit"]) == (2, 100)


def test_a_bad_key_is_named_and_restart_begins_a_new_run(arena, command, provider):
    provider.reply = error(401, "Incorrect API key")
    assert "key" in arena(*command, status=3).stdout

    provider.reply = right
    assert arena.json(*command, "--restart")["id"] == 2


def test_other_settings_do_not_resume_an_unfinished_run(arena, command, provider):
    provider.reply = error(401, "Incorrect API key")
    arena(*command, status=3)
    provider.reply = right

    trial = arena.json(*command, "--limit", 5)

    assert (trial["id"], trial["total"], trial["counts_for_cell"]) == (2, 5, False)


def test_a_namesake_is_never_changed(arena, command, admin, make_provider):
    elsewhere = make_provider()
    admin.add_model("ours", elsewhere, api_key="sk-for-elsewhere")
    admin.add_dataset("quiz", choice_csv(3))

    run = arena.json(*command)

    assert (run["llm_name"], run["dataset_name"]) == ("ours (2)", "quiz (2)")
    assert admin.get("/dataset/retrieve/1").json["content_size"] == 3
    assert not elsewhere.requests
    assert "other settings" in arena(*command, "--name", "ours", status=2).stderr


def test_a_registered_model_keeps_its_key_and_a_named_dataset_gets_the_file(
    arena, questions, admin, provider
):
    admin.add_model("ours", provider, api_key="sk-the-stored-key")
    admin.add_dataset("nightly", choice_csv(3))

    run = arena.json("eval", questions, "--model", "ours", "--dataset", "nightly", ARENA_API_KEY="sk-another")

    assert (run["llmId"], run["datasetId"], run["total"]) == (1, 1, 20)
    assert provider.requests[0].headers["Authorization"] == "Bearer sk-the-stored-key"


def test_a_template_and_examples_reach_the_model(arena, command, admin, provider, tmp_path):
    admin.add_dataset("dev", "question,A,B,answer\nWorked example,yes,no,A\n")
    (template := tmp_path / "template.txt").write_text("Think hard. {question}\n{choices}\n")

    arena(*command, "--template", template, "--examples", "dev", "--limit", 1)

    (request,) = provider.requests
    assert "Think hard. Question" in request.prompt
    assert b"Worked example" in request.body


def test_open_prompts_with_no_judge_cannot_pass_a_min_score(arena, command, questions):
    questions.write_text(prompt_csv(3))

    assert "3 answered" in arena(*command).stdout
    arena(*command, "--min-score", 0, status=3)


@pytest.mark.parametrize(
    ("extra", "cause"),
    [
        (("--concurrency", 0), "concurrency"),
        (("--limit", 0), "limit"),
        (("--min-score", "nan"), "0 to 100"),
        (("--url", "localhost:8000"), "http://"),
        (("--body", '{"text": "no place for the question"}'), "$PROMPT"),
        (("--key-env", "sk-typed-by-mistake"), "is not set"),
        (("--column", "question=Frage"), "Frage"),
        (("--examples", "missing"), "no dataset 'missing'"),
    ],
)
def test_bad_input_names_its_cause_and_asks_nothing(arena, command, provider, admin, extra, cause):
    result = arena(*command, *extra, status=2)

    assert cause in result.stderr and "sk-typed" not in result.stderr
    assert not provider.requests
    assert not admin.get("/testing/list").json["data"]
    assert not admin.get("/dataset/list").json["data"]


def test_ctrl_c_keeps_every_reply_and_the_same_command_resumes(arena, command, provider, app_settings, admin):
    release = threading.Event()

    def hold_the_later_questions(request):
        assert number(request) < 6 or release.wait(60)
        return right(request)

    provider.reply = hold_the_later_questions
    shared = {name: getattr(app_settings, name) for name in ("database_url", "redis_url", "secret_key")}
    with Process([*map(str, command), "--concurrency", "2"], app_settings.instance, **shared) as running:
        provider.wait_for(8, timeout=90)
        running.process.send_signal(signal.SIGINT)
        wait_for(lambda: admin.get("/testing/run/1").json["status"] == "cancelled")
        release.set()
        assert running.process.wait(60) == 130, running.output

    run = arena.json(*command)

    assert (run["id"], run["credit"]) == (1, 100)
    assert sorted(map(number, provider.requests)) == list(range(20))
