from collections import Counter

import numpy as np
import pytest

from arena.stats.racing import BEATEN, next_round, stakes_after
from tests.support.client import wait_for
from tests.support.provider import Response
from tests.support.questions import choice_csv, number
from tests.support.service import working


def start(client, dataset, models, **options):
    entry = {"datasetId": dataset, "llmIds": models, **options}
    return client.post("/testing/race", entry, status=200).json["raceId"]


def ended(client, race):
    wait_for(lambda: client.get(f"/testing/race/{race}").json["status"] != "running")
    return client.get(f"/testing/race/{race}").json


def credit(client, model, dataset):
    return client.post("/ranking/retrieve", {"llmId": model, "datasetId": dataset}).json["credit"]


def test_a_beaten_model_gets_no_cell_and_its_replies_are_reused(admin, field, provider, worker):
    strong, weak = field(strong=lambda n: n % 10, weak=lambda n: n % 10 == 1)
    dataset = admin.add_dataset("quiz", choice_csv(80))
    race = ended(admin, start(admin, dataset, [weak, strong]))
    asked = Counter(request.json["model"] for request in provider.requests)
    assert (race["status"], race["remaining"], race["best"]) == ("done", [strong], strong)
    assert (race["calls"], race["full_calls"], asked["strong"]) == (asked.total(), 160, 80)
    assert asked["weak"] <= 40
    assert (credit(admin, strong, dataset), credit(admin, weak, dataset)) == (90, None)
    rest = admin.run(weak, dataset, reuse=True)
    assert (rest["reused"], rest["credit"]) == (asked["weak"], 10)


@pytest.mark.extended
def test_equals_both_finish_and_a_new_worker_asks_nothing_twice(app, admin, field, provider):
    models = field(even=lambda n: n % 2 == 0, odd=lambda n: n % 2)
    dataset = admin.add_dataset("quiz", choice_csv(60))
    race = start(admin, dataset, models)
    with working(app):
        wait_for(lambda: len(provider.requests) > 45)
    with working(app):
        assert ended(admin, race)["remaining"] == models
    assert set(Counter((each.json["model"], number(each)) for each in provider.requests).values()) == {1}
    assert [credit(admin, model, dataset) for model in models] == [50, 50]


@pytest.mark.extended
def test_a_model_that_cannot_be_called_is_withdrawn_and_not_called_beaten(
    admin, field, make_provider, worker
):
    broken = make_provider()
    broken.reply = Response(401, {"error": {"message": "Bad key."}})
    models = [*field(sound=lambda n: True), admin.add_model("broken", broken)]
    race = ended(admin, start(admin, admin.add_dataset("quiz", choice_csv(30)), models))
    assert [each["standing"] for each in race["data"]] == ["remaining", "withdrawn"]
    assert [notice["code"] for notice in race["notices"]] == ["race-unfinished"]


def test_cancelling_stops_its_runs_and_bad_entries_start_none(admin, member, field):
    models = field(one=bool, two=bool)
    dataset, hidden = (admin.add_dataset(name, choice_csv(30), hidden=name == "b") for name in "ab")
    member.post("/testing/race", {"datasetId": hidden, "llmIds": models}, status=401)
    for bad in ([models[0]] * 2, [models[0], 99], [models[0], admin.add_model("no url")]):
        member.post("/testing/race", {"datasetId": dataset, "llmIds": bad}, status=400)
    assert admin.get("/testing/runs").json["data"] == []
    race = member.post(f"/testing/race/{start(member, dataset, models)}/cancel", status=200).json
    runs = admin.get("/testing/runs").json["data"]
    assert [race["status"], *(run["status"] for run in runs)] == ["cancelled"] * 3


@pytest.mark.extended
def test_a_member_cannot_race_past_their_quota(admin, member, field, provider, configure, worker):
    configure(daily_calls=50)
    models = field(one=bool, two=bool)
    race = ended(member, start(member, admin.add_dataset("quiz", choice_csv(100)), models))
    assert (race["status"], len(provider.requests)) == ("failed", 50)


@pytest.mark.extended
def test_a_model_that_no_rival_beats_is_seldom_dropped():
    random, size, dropped = np.random.default_rng(1), 200, 0
    equals = random.permuted(np.tile(np.arange(size) % 2.0, (4, 1)), axis=1)
    for _ in range(400):
        scores, stakes, asked = random.permutation(equals, axis=1), [1.0] * 4, 0
        while stakes[0] < BEATEN and (end := next_round(asked, size, 4)) < size:
            stakes, asked = stakes_after(stakes, scores[:, :end], asked, size), end
        dropped += stakes[0] >= BEATEN
    assert 0 < dropped <= 20
