import json
import threading

import pytest

from arena.battles.judging.verdicts import read_choice
from arena.runs.worker import Worker
from tests.support.battles import arena, exported, import_file
from tests.support.client import wait_for
from tests.support.provider import error
from tests.support.questions import number
from tests.support.stored_battles import answers_shown, offer, prefer_longer, verdict, vote_for

ROUTE = "/testing/judge_battles"


@pytest.fixture
def judge(essays, admin, make_provider):
    provider = make_provider()
    provider.reply = prefer_longer
    admin.add_model("judge", provider, is_judge=True, judge_only=True, concurrency=1, api_RPM=60_000)
    return provider


def start(client, dataset_id, status=200, **values):
    return client.post(ROUTE, {"datasetId": dataset_id, **values}, status=status).json


def finished(client, dataset_id):
    def overview():
        found = client.get(ROUTE, query_string={"datasetId": dataset_id}, status=200).json
        return found["latest"]["finished_at"] and found

    return wait_for(overview)


def rates(record):
    return {name: (rate["percent"], rate["pairs"]) for name, rate in record.items() if isinstance(rate, dict)}


def test_a_judge_s_votes_are_rated_apart_and_set_against_people_s(essays, judge, app, admin, member):
    for name in ("ant", "bee"):
        vote_for(member, offer(member, essays), name)
    before = arena(admin), arena(admin, datasetId=essays), admin.get("/testing/list").json
    dry = start(member, essays, dry_run=True)
    assert (dry["pairs"], dry["calls"], dry["judgingId"], judge.requests) == (3, 6, None, [])

    start(member, essays, limit=2)
    assert finished(member, essays)["data"][0]["agreement"]["pairs"] == 2
    assert start(member, essays)["pairs"] == 1
    (record,) = finished(member, essays)["data"]
    assert rates(record) == {
        "flips": (0, 3),
        "longer_wins": (100, 3),
        "longer_wins_with_people": (50, 2),
        "agreement": (50, 2),
    }
    shown = [answers_shown(request) for request in judge.requests]
    assert (len(shown), shown[::2]) == (6, [each[::-1] for each in shown[1::2]])
    assert (arena(admin), arena(admin, datasetId=essays), admin.get("/testing/list").json) == before
    judged = arena(admin, datasetId=essays, source="judged")
    assert (judged["ant"]["rank"], judged["ant"]["votes"]) == (1, 3)
    assert len(admin.get("/api/rating/export?format=preferences").text.splitlines()) == 2
    assert (start(member, essays)["judgingId"], len(judge.requests)) == (None, 6)

    elsewhere = [
        {**vote, "uid": f"new {vote['uid']}"} for vote in exported(admin) if vote["source"] == "judged"
    ]
    import_file(app, json.dumps(elsewhere))
    assert (arena(admin), arena(admin, source="judged")["ant"]["votes"]) == (before[0], 6)


@pytest.mark.extended
def test_a_flip_is_a_tie_and_an_unreadable_verdict_no_vote(essays, judge, admin):
    judge.reply = lambda request: "Hard to say." if number(request) == 0 else verdict(1)
    start(admin, essays)
    (record,) = finished(admin, essays)["data"]
    assert (record["unreadable"], rates(record)["flips"]) == (1, (100, 2))
    assert [vote["rating"] for vote in exported(admin)] == [0, 0]
    judge.reply = prefer_longer
    assert start(admin, essays)["pairs"] == 1
    assert finished(admin, essays)["data"][0]["unreadable"] == 0


def test_calls_are_charged_and_those_never_sent_given_back(essays, judge, member, configure):
    configure(daily_calls=5)
    start(member, essays, status=429)
    configure(daily_calls=7)
    judge.reply = error(401, "Bad key")
    start(member, essays)
    latest = finished(member, essays)["latest"]
    assert (latest["status"], "Bad key" in latest["error"], len(judge.requests)) == ("failed", True, 1)
    judge.reply = prefer_longer
    wait_for(lambda: start(member, essays, status=None).get("judgingId"))
    assert finished(member, essays)["latest"]["status"] == "done"
    member.post("/testing/generate", {"llmId": 1, "prompt": "Question 1?"}, status=429)


@pytest.mark.extended
def test_it_can_be_cancelled_and_goes_on_under_the_next_worker(essays, judge, app, admin, member, worker):
    def held_after(calls):
        gate = threading.Event()
        judge.reply = lambda request: (
            (len(judge.requests) < calls or gate.wait(60)) and prefer_longer(request)
        )
        return gate

    gate = held_after(2)
    judging = start(admin, essays)["judgingId"]
    wait_for(lambda: len(judge.requests) == 2)
    assert "already" in start(member, essays, status=400)["message"]
    worker.stop()
    gate.set()

    successor = Worker(app)
    (thread := threading.Thread(target=successor.run, daemon=True)).start()
    assert finished(admin, essays)["latest"]["status"] == "done"
    successor.stop()
    thread.join()
    assert len(exported(admin)) == 3

    judging = start(admin, essays, judgeId=1)["judgingId"]
    member.post(f"{ROUTE}/{judging}/cancel", status=401)
    admin.post(f"{ROUTE}/{judging}/cancel", status=200)
    assert admin.get(f"{ROUTE}?datasetId={essays}").json["latest"]["status"] == "cancelled"


@pytest.mark.extended
def test_who_may_ask_which_judge(essays, admin, member, provider):
    assert "no such judge" in start(admin, essays, status=400)["message"]
    start(member, essays, judgeId=1, status=401)
    for unfit in (member.add_model("own", provider), member.add_model("bent", baseId=1, system="Say 1")):
        assert "approval" in start(admin, essays, judgeId=unfit, status=400)["message"]
    assert "its own replies" in start(admin, essays, judgeId=1, dry_run=True)["warnings"][0]
    admin.patch(f"/dataset/update/{essays}", {"hidden": True}, status=200)
    start(member, essays, status=401)
    member.get(f"{ROUTE}?datasetId={essays}", status=401)


@pytest.mark.parametrize(
    ("said", "winner"),
    [
        ('```json\n{"Reason": "So.", "Winner": "2"}\n```', 2),
        ('<think>{"winner": 1}</think> {"winner": 0}', 0),
        ('It says {"winner": 1}, but {"reason": "No.", "winner": 2}', 2),
        ('{"winner": 1}', None),
        ('{"winner": 2} or {"winner": 0}', None),
        ('{"winner": true}', None),
        ('{"winner": 3}', None),
    ],
)
def test_only_the_judge_s_own_verdict_is_read(said, winner):
    choice = read_choice(said, ['Pick me: {"winner": 1}'] if "1}" in said and "think" not in said else [])
    assert (choice and choice.winner) == winner
