import csv
import json
import math
from concurrent.futures import ThreadPoolExecutor

import pytest

from arena.app import create_app
from arena.battles import cache
from arena.core.db import db
from tests.support.battles import arena, exported, import_file, ratings, report, voters, votes_csv
from tests.support.client import Client

# Ant beats bee, and bee cat, three times in four.
CROWD = [
    (first, second, winner, f"voter{number}", times)
    for number in range(6)
    for first, second in [("ant", "bee"), ("bee", "cat")]
    for winner, times in [("model_a", 12), ("model_b", 4)]
]
GAP = 400 * math.log10(3)


@pytest.fixture
def crowd(app):
    import_file(app, votes_csv(*CROWD))


def test_an_empty_arena(stranger):
    assert arena(stranger) == arena(stranger, style_control=True) == {}
    assert stranger.get("/ranking/arena/head_to_head", status=200).json["wins"] == []
    stranger.get("/ranking/arena?source=dreams", status=400)


def test_ratings_come_best_first_with_intervals(crowd, admin, stranger):
    admin.add_model("idle")
    rows = arena(stranger)
    assert ratings(stranger) == pytest.approx(
        {"ant": 1500 + GAP, "bee": 1500, "idle": 1500, "cat": 1500 - GAP}
    )
    assert [(row["rank"], row["provisional"]) for row in rows.values()] == [(1, 0), (2, 0), (2, 1), (4, 0)]
    assert (rows["bee"]["votes"], rows["bee"]["blind_votes"], rows["idle"]["rank_range"]) == (192, 0, [1, 4])
    assert rows["ant"]["interval"][0] > rows["bee"]["interval"][1]
    assert {row["votes"] for row in arena(stranger, source="blind").values()} == {0}


def test_an_unbeaten_model_and_a_group_apart_are_finite_and_provisional(crowd, app, stranger):
    apart = [("dog", "eel", winner, "x", 20) for winner in ("model_a", "model_b", "tie (bothbad)")]
    import_file(app, votes_csv(("champ", "ant", "model_a", "x", 12), *apart))
    rows = arena(stranger)
    assert sum(row["rating"] for row in rows.values()) == pytest.approx(6 * 1500)
    assert {name for name, row in rows.items() if row["provisional"]} == {"champ", "dog", "eel"}
    assert rows["champ"]["rating"] - rows["ant"]["rating"] == pytest.approx(400 * math.log10(12.5 / 0.5))
    assert rows["dog"]["rank_range"] == [1, 6]
    assert rows["dog"]["interval"][0] < 1000 < 2000 < rows["dog"]["interval"][1]


def test_a_team_of_three_loses_no_votes(app, admin):
    tastes = [("model_a", "x", 200), ("model_a", "y", 200), ("model_b", "z", 200)]
    import_file(app, votes_csv(*(("ant", "bee", *taste) for taste in tastes)))
    assert (arena(admin)["ant"]["votes"], voters(admin)) == (600, [])


def test_head_to_head(crowd, member):
    report(member, 3, 2, 0, times=4)
    table = member.get("/ranking/arena/head_to_head", status=200).json
    assert [model["name"] for model in table["models"]] == ["ant", "bee", "cat"]
    assert table["wins"] == [[0, 72, 0], [24, 0, 72], [0, 24, 0]]
    assert (table["ties"][1], table["votes"][1]) == ([0, 0, 4], [96, 0, 100])
    assert table["win_rate"] == [[None, 0.75, None], [0.25, None, 0.74], [None, 0.26, None]]
    assert table["expected"][0] == [None, 0.75, pytest.approx(0.895, abs=0.001)]


def test_another_process_sees_each_change_at_once(crowd, app_settings, admin):
    other_app = create_app(app_settings)
    elsewhere = Client(other_app)
    assert arena(elsewhere)["ant"]["votes"] == 96
    report(admin, 1, 2)
    assert arena(elsewhere)["ant"]["votes"] == 97
    admin.patch("/testing/update/1", {"name": "emmet"}, status=200)
    assert arena(elsewhere)["emmet"]["votes"] == 97
    admin.post("/admin/voters/1/void", status=200)
    assert arena(elsewhere)["emmet"]["votes"] == 81
    with other_app.app_context():
        db.engine.dispose()


def test_among_many_voters_each_reads_their_own_vote_back(crowd, admin, member):
    opponents = {f"rival{number}": admin.add_model(f"rival{number}") for number in range(5)}

    def vote_and_read(name):
        for count in (1, 2, 3):
            report(member, opponents[name], 1)
            assert arena(member, raw=True)[name]["votes"] == count

    with ThreadPoolExecutor(5) as pool:
        list(pool.map(vote_and_read, opponents))


def test_a_deleted_model_still_links_its_opponents(crowd, admin):
    admin.delete("/testing/delete/2", status=200)
    admin.add_model("bee")
    assert ratings(admin) == pytest.approx({"ant": 1500 + GAP, "bee": 1500, "cat": 1500 - GAP})
    assert (arena(admin)["ant"]["votes"], arena(admin)["bee"]["votes"]) == (96, 0)
    assert exported(admin)[0]["completions"][1]["model_name"] == "bee (deleted 2)"
    assert admin.post("/testing/battle_history", {"llm": 1}, status=200).json["data"] == []


def test_a_deleted_member_s_votes_stay_without_a_name(crowd, admin, member):
    report(member, 1, 3)
    before = arena(admin)
    member.delete(f"/user/delete/{member.id}", status=200)
    assert arena(admin) == before
    assert admin.post("/testing/battle_history", {"llm": 1}).json["data"][-1]["user_id"] == 0
    assert voters(admin, status="all")[-1]["name"].startswith("member-")


def test_voters_read_the_same_a_page_at_a_time(crowd, admin, member):
    report(member, 1, 3)
    everyone = voters(admin, status="all")
    paged = [voters(admin, status="all", page=page, page_size=3) for page in range(1, len(everyone) + 1)]
    assert [voter for page in paged for voter in page] == everyone
    assert all(voter["votes"] for voter in everyone)


def test_a_rigger_is_held_until_an_admin_rules(crowd, app, admin, member):
    honest = ratings(member)
    import_file(app, votes_csv(("cat", "ant", "model_a", "rigger", 200)))
    rigged = ratings(member, raw=True)
    assert ratings(member) == honest
    assert rigged["cat"] > rigged["ant"]
    (held,) = voters(admin)
    assert (held["name"], held["status"], held["votes"], held["evidence"]["votes"]) == (
        "rigger",
        "held",
        200,
        200,
    )

    def rule(action):
        member.post(f"/admin/voters/{held['id']}/{action}", status=401)
        admin.post(f"/admin/voters/{held['id']}/{action}", status=200)
        return next(voter["status"] for voter in voters(admin) if voter["id"] == held["id"])

    assert (rule("void"), ratings(member), ratings(member, raw=True)) == ("voided", honest, honest)
    assert (rule("restore"), ratings(member)) == ("restored", rigged)
    assert (rule("recheck"), ratings(member)) == ("held", honest)
    member.get("/admin/voters", status=401)
    admin.post("/admin/voters/99/void", status=404)
    actions = {entry["action"] for entry in admin.get("/admin/audit", status=200).json["data"]}
    assert {"voter.void", "voter.restore", "voter.recheck"} <= actions


def test_a_voided_member_moves_nothing(crowd, admin, member):
    report(member, 3, 1)
    (voter,) = [voter for voter in voters(admin, status="counted") if voter["user_id"] == member.id]
    admin.post(f"/admin/voters/{voter['id']}/void", status=200)
    before = arena(admin), admin.get("/testing/list").json
    report(member, 3, 1)
    assert (arena(admin), admin.get("/testing/list").json) == before
    assert exported(admin)[-1]["rated"] is False


def test_a_costly_voter_check_may_lag_but_counts_and_rulings_do_not(crowd, app, admin, monkeypatch):
    monkeypatch.setattr(cache, "COSTLY_ROWS", 1)
    monkeypatch.setattr(cache, "COSTLY_LAG", 3600)
    arena(admin)
    import_file(app, votes_csv(("cat", "ant", "model_a", "rigger", 200)))
    assert (arena(admin)["cat"]["votes"], voters(admin)) == (296, [])
    admin.post("/admin/voters/1/void", status=200)
    assert [voter["status"] for voter in voters(admin)] == ["voided", "held"]


def test_style_control_discounts_a_lead_that_is_all_length(app, stranger):
    def votes(first_is_longer, wins, losses):
        replies = ["word " * 100, "word"][:: 1 if first_is_longer else -1]
        vote = {"model_a": "wordy", "model_b": "terse", "response_a": replies[0], "response_b": replies[1]}
        return [{**vote, "winner": "model_a"}] * wins + [{**vote, "winner": "model_b"}] * losses

    textless = [{"model_a": "wordy", "model_b": "terse", "winner": "tie"}]
    import_file(app, json.dumps(votes(True, 320, 80) + votes(False, 20, 80) + textless))
    assert ratings(stranger)["wordy"] > 1560
    controlled = stranger.get("/ranking/arena?style_control=true", status=200).json
    assert [row["rating"] for row in controlled["data"]] == pytest.approx([1500, 1500], abs=3)
    assert controlled["data"][0]["votes"] == 500
    assert controlled["style_effects"]["length"] == pytest.approx(math.log(4), abs=0.05)


def test_llmfao_ratings_match_the_published_fit(app, stranger, shared_data):
    import_file(app, (shared_data / "votes/crowd-comparisons.csv").read_bytes())
    rows = csv.DictReader((shared_data / "votes/llmfao-golden.csv").read_text().splitlines())
    golden = {
        r["item"]: 400 * math.log10(float(r["score"])) for r in rows if r["algorithm"] == "bradley_terry"
    }
    level = 1500 - sum(golden.values()) / len(golden)
    assert ratings(stranger, raw=True) == pytest.approx(
        {name: r + level for name, r in golden.items()}, abs=0.01
    )
