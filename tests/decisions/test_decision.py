import re
import time

import pytest

from tests.support.quiz import knowing, quiz


def decision(client, status=200, **query):
    return client.get("/ranking/decision", query_string=query, status=status).json


def column(reply, name):
    return [row[name] for row in reply["data"]]


def test_the_cheapest_and_the_fastest_are_among_those_shown_to_be_near(
    admin, stranger, tested, arena, tmp_path
):
    def slowly(request):
        time.sleep(0.1)
        return knowing(range(36))(request)

    admin.add_dataset("<b>quiz", quiz(40))
    tested("<i>large", slowly, 1, price_input=10, price_output=20, concurrency=40)
    tested("small", range(35), 1, price_input=1, price_output=2)
    tested("shaky", range(8, 38), 1, price_input=0.5)
    tested("tiny", range(5), 1, price_input=0.1)

    reply = decision(stranger, datasetId=1, margin=20)

    assert (reply["best"], reply["cheapest"], reply["fastest"]) == (1, 2, 2)
    assert column(reply, "standing") == ["best", "within", "undecided", "worse"]
    assert [bool(more) for more in column(reply, "more_questions")] == [False, False, True, False]
    assert column(reply, "credit") == [90, 87.5, 75, 12.5]
    assert column(reply, "cost_per_1000") == pytest.approx([0.2, 0.02, 0.005, 0.001])
    assert reply["data"][0]["interval"] == pytest.approx(stranger.get("/testing/run/1").json["interval"])
    assert "not shown to be ahead of small, shaky" in reply["sentence"]
    assert "within 20 points of it, small is the cheapest and the fastest" in reply["sentence"]
    assert decision(stranger, llmId=[1, 4])["sentence"].startswith("<i>large is the best, at 90.0.")

    assert reply["sentence"] in arena("report", "--margin", 20, "-o", tmp_path / "new/report.html").stdout
    assert arena.json("report", "--margin", 20) | {"message": "ok"} == reply
    report = (tmp_path / "new/report.html").read_text()
    assert report.count("<svg") == 2 and "Question 35?" in report and "&lt;i&gt;large" in report
    assert not re.search(r"<[ib]>|<script|<link|src=|https?:", report)

    admin.patch("/dataset/update/1", {"hidden": True}, status=200)
    report = admin.get("/ranking/report", query_string={"margin": 20}, status=200).text
    assert "is hidden" in report and "Question 35?" not in report


def test_only_what_the_models_share_counts(admin, tested):
    admin.add_dataset("hard", quiz(10))
    admin.add_dataset("easy", quiz(2))
    tested("weak", range(4), 1, 2)
    tested("strong", range(6), 1)
    tested("judge", range(10), 1, judge_only=True)
    admin.post(
        "/ranking/update", {"llmId": admin.add_model("typed"), "datasetId": 1, "credit": 99}, status=200
    )

    reply = decision(admin, datasetId=[1, 2])

    assert (column(reply, "name"), column(reply, "credit")) == (["strong", "weak"], [60, 40])
    assert (column(reply, "standing"), reply["cheapest"]) == (["best", "undecided"], None)
    assert [notice["values"]["names"] for notice in reply["notices"]] == ["typed", "easy"]
    admin.upload(1, quiz(11), status=200)
    assert column(decision(admin), "name") == ["weak"]


@pytest.mark.extended
def test_a_newcomer_shrinks_the_datasets_only_when_named(admin, tested):
    datasets = [admin.add_dataset(name, quiz(2)) for name in ("one", "two")]
    for name, own in (("first", datasets), ("second", datasets), ("new", [1])):
        tested(name, (), *own)
    replies = decision(admin), decision(admin, llmId=[1, 3])
    assert [(column(reply, "llmId"), len(reply["datasets"])) for reply in replies] == [
        ([1, 2], 2),
        ([1, 3], 1),
    ]


@pytest.mark.extended
def test_latency_leaves_out_the_wait_for_a_slot(admin, tested):
    admin.add_dataset("quiz", quiz(4))
    tested("limited", range(4), 1, api_RPM=150)
    assert decision(admin)["data"][0]["latency_p95"] < 0.39


@pytest.mark.extended
def test_large_decisions_are_rationed_but_for_admins(admin, stranger, tested, configure, monkeypatch):
    admin.add_dataset("quiz", quiz(2))
    tested("alone", (), 1)
    configure(ratelimit_enabled=True)
    monkeypatch.setattr("arena.decisions.decision._REPLIES_A_UNIT", 0.001)
    for client, status in ((stranger, 200), (stranger, 429), (admin, 200), (admin, 200)):
        decision(client, status)


def test_with_no_run_there_is_no_decision(admin, arena):
    assert (decision(admin)["best"], decision(admin)["data"]) == (None, [])
    assert "No model has" in admin.get("/ranking/report", status=200).text
    assert "arena eval" in arena("report", status=1).stderr
    for query in ({"datasetId": 9}, {"llmId": 9}, {"margin": -1}, {"margin": "nan"}):
        decision(admin, 400, **query)
