from concurrent.futures import ThreadPoolExecutor

import pytest
from scipy import stats
from sqlalchemy import select

from arena.accounts.models import AuditEntry
from arena.core.db import db
from tests.support.quiz import essays, quiz


@pytest.fixture
def key(admin):
    return {"llmId": admin.add_model("first"), "datasetId": admin.add_dataset("quiz", quiz(4))}


@pytest.fixture
def open_key(admin):
    return {"llmId": admin.add_model("writer"), "datasetId": admin.add_dataset("essays", essays(2))}


def cell(client, key):
    return client.post("/ranking/retrieve", key, status=200).json


def score(client, key, credit, status=200):
    return client.post("/ranking/update", {**key, "credit": credit}, status=status)


def test_every_pair_is_a_cell_that_is_null_until_scored(admin, stranger, key, open_key):
    score(admin, {name: str(value) for name, value in key.items()}, "80")
    cells = stranger.get("/ranking/list", status=200).json["data"]
    assert [(each["LLM"], each["dataset"], each["credit"]) for each in cells] == [
        (1, 1, 80),
        (1, 2, None),
        (2, 1, None),
        (2, 2, None),
    ]
    assert all(each["add_time"].endswith("+00:00") for each in cells)
    assert cell(stranger, key) == {"message": "ok", **cells[0]}
    assert (cells[0]["source"], cells[0]["interval"], cells[0]["self_judged"]) == ("admin", None, False)
    page = stranger.get("/ranking/list?page=2&page_size=3").json
    assert (page["data"], page["total"]) == (cells[3:], 4)


def test_only_admins_enter_objective_scores_or_clear(member, stranger, key):
    assert score(member, key, 99, status=401).json["message"] == "User must be admin."
    score(stranger, key, 99, status=401)
    member.post("/ranking/clear", key, status=401)
    assert cell(member, key)["credit"] is None


def test_bad_scores_and_ids_are_refused(admin, key):
    score(admin, key, 0)
    for credit in (-1, 100.5, "many", "nan", "inf", None, True, [1], 10**400):
        assert "credit" in score(admin, key, credit, status=400).json["error"]
    for route in ("retrieve", "update", "clear", "list_selected_credit"):
        for name in key:
            admin.post(f"/ranking/{route}", {**key, "credit": 5, name: 99}, status=400)
    for path in ("average/99", "average/x", "average/99?by=llm", "average_list?by=x", "history?llmId=1"):
        admin.get(f"/ranking/{path}", status=400)
    assert cell(admin, key)["credit"] == 0


def test_a_subjective_cell_is_the_mean_of_each_persons_newest_score(admin, member, other_member, open_key):
    score(member, open_key, 10)
    assert cell(member, open_key)["interval"] is None
    for person, credit in ((other_member, 60), (member, 70), (admin, 65)):
        score(person, open_key, credit)
    (found,) = member.post("/ranking/list_selected_credit", open_key, status=200).json["data"]
    assert (found["credit"], found["source"], found["sample_size"]) == (65, "people", 3)
    assert found["interval"] == pytest.approx(stats.ttest_1samp([60, 70, 65], 0).confidence_interval())
    assert (found["min_credit"], found["max_credit"]) == (60, 70)
    assert (found["LLM_name"], found["dataset_name"]) == ("writer", "essays")


def test_scores_that_arrive_together_all_count(make_member, open_key):
    people = [make_member(f"person-{number}") for number in range(8)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda number: score(people[number % 8], open_key, 10 * (number % 8)), range(16)))
    found = cell(people[0], open_key)
    assert (found["credit"], found["sample_size"]) == (35, 8)


def test_the_scores_of_deleted_people_stay(admin, member, other_member, open_key):
    for person, credits in ((member, (0, 30)), (other_member, (60,))):
        for credit in credits:
            score(person, open_key, credit)
        person.delete(f"/user/delete/{person.id}", status=200)
    score(admin, open_key, 90)
    assert cell(admin, open_key)["credit"] == 60
    history = admin.get("/ranking/history", query_string=open_key).json["data"]
    assert [entry["author"] for entry in history] == [0, 0, 0, admin.id]


def test_new_content_makes_a_cell_stale_and_its_scores_are_not_mixed_with_the_old(admin, member, open_key):
    score(member, open_key, 20)
    admin.upload(open_key["datasetId"], essays(3), status=200)
    assert (cell(admin, open_key)["credit"], cell(admin, open_key)["stale"]) == (20, True)
    score(admin, open_key, 90)
    assert (cell(admin, open_key)["credit"], cell(admin, open_key)["stale"]) == (90, False)


def test_clearing_keeps_the_history_and_records_who_did_it(app, admin, member, open_key):
    score(member, open_key, 20)
    admin.post("/ranking/clear", open_key, status=200)
    assert (cell(admin, open_key)["credit"], cell(admin, open_key)["source"]) == (None, None)
    score(admin, open_key, 90)
    assert cell(admin, open_key)["credit"] == 90
    history = member.get("/ranking/history", query_string=open_key, status=200).json["data"]
    assert [(each["source"], each["credit"], each["author"], each["standing"]) for each in history] == [
        ("people", 20, member.id, False),
        ("clear", None, admin.id, False),
        ("people", 90, admin.id, True),
    ]
    with app.app_context():
        entry = db.session.scalars(select(AuditEntry).filter_by(action="cell.clear")).one()
    assert (entry.actor_id, entry.detail["credit"]) == (admin.id, 20)


def test_averages_are_per_dataset_or_per_model(admin, configure):
    for name in "abc":
        admin.add_model(name)
        admin.add_dataset(name, quiz(2))
    for llm_id, dataset_id, credit in ((1, 1, 10), (1, 2, 30), (2, 1, 99), (3, 1, 50)):
        score(admin, {"llmId": llm_id, "datasetId": dataset_id}, credit)
    admin.delete("/testing/delete/2", status=200)
    assert admin.get("/ranking/average_list").json["data"] == [30, 30, 0]
    assert admin.get("/ranking/average_list?by=llm").json["data"] == [20, 0, 50]
    assert [admin.get(f"/ranking/average/{path}").json["average"] for path in ("1", "3", "1?by=llm")] == [
        30,
        0,
        20,
    ]
    configure(average_by="llm")
    assert admin.get("/ranking/average_list").json["data"] == [20, 0, 50]
    assert admin.get("/ranking/average/1?by=dataset").json["average"] == 30


@pytest.mark.parametrize("path", ["list", "average_list", "leaderboard"])
def test_an_etag_holds_until_the_reply_changes(admin, key, path):
    def replace_dataset():
        admin.delete("/dataset/delete/2", status=200)
        admin.add_dataset("third")

    changes = [
        lambda: score(admin, key, 50),
        lambda: score(admin, key, 60),
        lambda: admin.add_dataset("second"),
        replace_dataset,
        lambda: admin.post("/ranking/clear", key),
        lambda: score(admin, key, 70),
    ]
    if path != "average_list":
        changes += [lambda: admin.upload(1, quiz(5)), lambda: admin.add_model("other")]
    if path == "leaderboard":
        vote = {"llm1": 1, "llm2": 2, "winner": 1, "round": 1, "result": []}
        changes += [
            lambda: admin.patch("/testing/update/1", {"name": "renamed"}, status=200),
            lambda: admin.post("/testing/battle_result", vote, status=201),
        ]
    for change in [*changes, lambda: admin.delete("/testing/delete/1", status=200)]:
        known = {"If-None-Match": admin.get(f"/ranking/{path}", status=200).headers["ETag"]}
        assert admin.get(f"/ranking/{path}", headers=known, status=304).data == b""
        change()
        admin.get(f"/ranking/{path}", headers=known, status=200)


def test_the_list_shows_each_new_score_in_its_own_place(admin):
    models = [admin.add_model(name) for name in "abc"]
    datasets = [admin.add_dataset(name) for name in "xy"]
    expected = {(model, dataset): None for model in models for dataset in datasets}
    for credit, (model, dataset) in enumerate([(2, 1), (3, 2), (2, 2), (2, 1), (1, 1)]):
        score(admin, {"llmId": model, "datasetId": dataset}, credit)
        expected[model, dataset] = credit
        listed = admin.get("/ranking/list").json["data"]
        assert [((one["LLM"], one["dataset"]), one["credit"]) for one in listed] == list(expected.items())
