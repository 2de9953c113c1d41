import json

import numpy as np
import pytest
from flask import has_request_context

from arena.battles import cache
from arena.battles.ratings import fits, holds
from arena.llms import registry
from arena.runs.worker import live_workers
from arena.stats.bradley_terry import win_chance
from tests.support.battles import arena, import_file, ratings, report, report_many, voters, votes_csv
from tests.support.client import wait_for

NAMES = ANT, BEE, CAT = "ant", "bee", "cat"
# Ant beats bee, and bee cat, two times in three.
RESULTS = [(*pair, *each) for pair in [(1, 2), (2, 3)] for each in [(1, 16), (-1, 8)]]
CROWD = [
    (NAMES[first - 1], NAMES[second - 1], "left" if winner > 0 else "right", f"voter{number}", times)
    for number in range(6)
    for first, second, winner, times in RESULTS
]


@pytest.fixture
def crowd(app):
    import_file(app, votes_csv(*CROWD))


@pytest.fixture
def reporting_crowd(admin, make_member):
    for name in NAMES:
        admin.add_model(name)
    for number in range(6):
        report_many(make_member(f"voter{number}"), *RESULTS)


def held_models(admin):
    return [(row["name"], row["kind"]) for row in admin.get("/admin/voters").json["held_models"]]


@pytest.mark.parametrize(
    ("votes", "is_variant"), [("crowd", False), ("reporting_crowd", False), ("crowd", True)]
)
def test_a_member_s_model_is_rated_and_moves_no_other(votes, is_variant, request, admin, member, provider):
    request.getfixturevalue(votes)
    admin.patch("/testing/update/2", {"api_url": provider.url, "model_name": BEE}, status=200)
    before = arena(admin)
    bridge = member.add_model("bridge", **({"baseId": 2, "system": "Hi"} if is_variant else {}))
    report_many(member, (bridge, 1, 1, 200), (3, bridge, 1, 200))

    def unmoved():
        after, kept = arena(admin), ("rating", "interval", "provisional")
        return all(after[name][key] == pytest.approx(before[name][key]) for name in NAMES for key in kept)

    assert (unmoved(), voters(admin)) == (True, [])
    assert (arena(admin)["bridge"]["votes"], ratings(admin)["bridge"]) == (400, pytest.approx(1500))
    admin.delete(f"/testing/delete/{bridge}", status=200)
    assert unmoved()


def test_an_unapproved_model_stands_where_its_votes_put_it_until_approval_moves_the_rest(
    crowd, admin, member
):
    own = member.add_model("own")
    report_many(member, (own, 1, 1, 30), (own, 1, -1, 10))
    rows = arena(admin)
    assert rows["own"]["rating"] - rows[ANT]["rating"] == pytest.approx(400 * np.log10(3))
    margins = {name: row["interval"][1] - row["rating"] for name, row in rows.items()}
    own_margin = 1.96 * 400 / np.log(10) / np.sqrt(40 * 0.75 * 0.25)
    assert margins["own"] == pytest.approx(np.hypot(own_margin, margins[ANT]), rel=0.01)
    assert (rows["own"]["rank"], rows["own"]["provisional"]) == (1, False)
    admin.patch(f"/testing/update/{own}", {"approved": True}, status=200)
    assert sum(ratings(admin).values()) == pytest.approx(4 * 1500)


def test_unapproved_models_alone_are_rated_like_any(member):
    first, second = member.add_model("first"), member.add_model("second")
    report_many(member, (first, second, 1, 30), (first, second, -1, 10))
    row = arena(member)["first"]
    assert (row["rating"], row["provisional"]) == (pytest.approx(1500 + 200 * np.log10(3)), False)


def test_style_control_is_learnt_from_approved_models_alone(app, admin, member):
    texts = [
        {"response_a": "word " * 50, "response_b": "word"},
        {"response_a": "word", "response_b": "word " * 50},
    ]
    rows = [
        {"model_a": ANT, "model_b": BEE, "winner": winner, **texts[longer]}
        for longer, winner, times in [(0, "left", 80), (0, "right", 20), (1, "left", 20), (1, "right", 80)]
        for _ in range(times)
    ]
    import_file(app, json.dumps(rows))
    before, own = ratings(admin, style_control=True), member.add_model("own")
    wordy = [{"question": "Why?", "answerA": "word " * 50, "answerB": "word"}]
    report_many(member, (own, 1, 1, 40), (own, 1, -1, 10), result=wordy)
    assert ratings(admin, style_control=True) == pytest.approx({**before, "own": 1500}, abs=8)
    assert ratings(admin)["own"] > 1700


@pytest.mark.extended
def test_a_rigger_of_an_unapproved_model_loses_only_the_votes_on_it(crowd, admin, member, make_member):
    own = member.add_model("own")
    for number in range(4):
        report_many(make_member(f"honest{number}"), (own, 2, 1, 10), (own, 2, -1, 20))
    report(member, 1, 3)
    before = arena(admin)
    report_many(member, (own, 2, 1, 200))
    assert (arena(admin), [voter["name"] for voter in voters(admin)]) == (before, ["member"])


@pytest.mark.extended
def test_an_approved_model_with_no_votes_is_no_bridge_either(crowd, admin, member):
    before = ratings(admin)
    bridge = admin.add_model("bridge")
    report_many(member, (bridge, 1, 1, 200), (3, bridge, 1, 200))
    after = ratings(admin)
    assert after[CAT] - after[ANT] == pytest.approx(before[CAT] - before[ANT], abs=1)
    assert {voter["name"] for voter in voters(admin)} <= {"member"}


def test_many_small_accounts_are_held_together_until_an_admin_vouches(crowd, admin, make_member):
    honest = ratings(admin)
    for number in range(20):
        report_many(make_member(f"small{number}"), (3, 1, 1, 5), (3, 2, 1, 4))
    assert (ratings(admin), voters(admin), held_models(admin)) == (honest, [], [(CAT, "reported")])
    assert ratings(admin, raw=True)[CAT] > honest[CAT] + 150
    admin.post(f"/admin/voters/{voters(admin, status='all')[-1]['id']}/restore", status=200)
    assert arena(admin)[CAT]["votes"] == 144 + 9


def test_one_rigger_is_held_alone_and_honest_reports_on_that_model_count(crowd, admin, member, other_member):
    report_many(other_member, (2, 3, 1, 8), (2, 3, -1, 4))
    before = arena(admin)
    report_many(member, (3, 1, 1, 300))
    assert (arena(admin), held_models(admin)) == (before, [])
    assert [voter["name"] for voter in voters(admin)] == ["member"]


@pytest.mark.extended
def test_small_accounts_do_not_lift_llmfao_s_30th_model(app, admin, make_member, shared_data):
    import_file(app, (shared_data / "votes/crowd-comparisons.csv").read_bytes())
    before, held = list(arena(admin).values()), voters(admin)
    target, random = before.pop(29), np.random.default_rng(0)
    for number in range(20):
        wins = [(target["llmId"], rival["llmId"], 1, 1) for rival in random.choice(before, 9)]
        report_many(make_member(f"small{number}"), *wins)
    assert abs(ratings(admin)[target["name"]] - target["rating"]) < 30
    assert ratings(admin, raw=True)[target["name"]] > target["rating"] + 100
    assert [voter["id"] for voter in voters(admin)] == [voter["id"] for voter in held]


@pytest.mark.extended
def test_honest_reports_are_not_held(crowd, admin, make_member):
    random, strengths = np.random.default_rng(1), np.log([4, 2, 1])
    for number in range(10):
        taste = strengths + random.normal(0, 0.3, 3)
        won = {
            pair: random.binomial(20, win_chance(taste[pair[0]] - taste[pair[1]]))
            for pair in [(0, 1), (1, 2)]
        }
        results = [
            (a + 1, b + 1, *each) for (a, b), wins in won.items() for each in [(1, wins), (-1, 20 - wins)]
        ]
        report_many(make_member(f"honest{number}"), *results)
    assert arena(admin) == arena(admin, raw=True)


def test_reports_stay_out_where_members_are_not_trusted(crowd, admin, member, configure):
    before = arena(admin)
    report(member, 3, 1, result=[{"question": "Why?", "answerA": "So.", "answerB": "No."}])
    assert arena(admin) != before
    configure(trust_members=False)
    assert (arena(admin), arena(admin, style_control=True)[CAT]["votes"]) == (before, 0)
    assert arena(admin, source="reported")[CAT]["votes"] == 1
    assert admin.get("/api/rating/export?format=preferences", status=200).text == ""


def test_the_default_model_follows_the_ratings(app, admin, member, provider):
    def default():
        with app.app_context():
            return registry.default_llm().name

    ant, bee = admin.add_model(ANT, provider), admin.add_model(BEE, provider)
    report(member, bee, ant, times=2)
    assert default() == BEE
    admin.post(f"/admin/voters/{voters(admin, status='all')[0]['id']}/void", status=200)
    assert default() == ANT


@pytest.mark.extended
def test_past_a_size_the_worker_checks_and_no_request_does(crowd, app, admin, member, request, monkeypatch):
    def in_worker(function):
        def guarded(*arguments, **options):
            assert not has_request_context()
            return function(*arguments, **options)

        return guarded

    monkeypatch.setattr(cache, "COSTLY_ROWS", 1)
    monkeypatch.setattr(cache, "COSTLY_LAG", 0)
    monkeypatch.setattr(holds.rigging, "examine", in_worker(holds.rigging.examine))
    monkeypatch.setattr(fits, "fit_with_style", in_worker(fits.fit_with_style))
    request.getfixturevalue("worker")
    with app.app_context():
        wait_for(live_workers)

    def settled(**options):
        wait_for(lambda: admin.get("/ranking/arena", query_string=options).json.get("pending") is False)
        return arena(admin, **options)

    honest = settled()
    texts = [{"question": "Why?", "answerA": "So.", "answerB": "No."}]
    report_many(admin, (1, 2, 1, 2), result=texts)
    report_many(member, (3, 1, 1, 200), result=texts)
    assert settled()[CAT]["votes"] == honest[CAT]["votes"]
    assert settled(style_control=True)[ANT]["votes"] == 2
    assert settled(style_control=True, raw=True)[ANT]["votes"] == 202
    admin.patch("/testing/update/1", {"name": "emmet"}, status=200)
    admin.delete("/testing/delete/2", status=200)
    assert set(arena(admin, style_control=True)) == {"emmet", CAT}
