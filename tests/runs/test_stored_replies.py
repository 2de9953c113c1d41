"""Replies that are reused, and replies that were made elsewhere."""

import json
from io import BytesIO

import pytest

from tests.support.questions import number
from tests.support.quiz import quiz

pytestmark = pytest.mark.usefixtures("worker")


def imported(client, llm, dataset, content, filename="replies.csv", status=200):
    form = {"llmId": llm, "datasetId": dataset, "file": (BytesIO(content.encode()), filename)}
    reply = client.post("/testing/import", data=form, status=status).json
    return client.finished_run(reply["runId"]) if status == 200 else reply["message"]


def test_a_changed_key_or_check_costs_no_call_and_a_new_question_costs_one(admin, provider):
    llm, dataset = admin.add_model("m", provider), admin.add_dataset("d", quiz(4))
    first = admin.run(llm, dataset)
    admin.upload(dataset, quiz(5).replace("0?,yes,no,A", "0?,yes,no,B"), status=200)
    plan = admin.post("/testing/testing", {"llmId": llm, "reuse": True, "dry_run": True}).json
    second = admin.run(llm, dataset, reuse=True)
    admin.put(
        f"/dataset/recipe/{dataset}", {"checks": ["answer", {"type": "contains", "value": "!"}]}, status=200
    )
    third = admin.run(llm, dataset, reuse=True)

    assert (plan["calls"], plan["plan"][0]["reused"], len(provider.requests)) == (1, 4, 5)
    assert [(run["credit"], run["reused"]) for run in (first, second, third)] == [(100, 0), (80, 4), (0, 5)]


def test_nothing_is_reused_across_prompts_settings_or_models(admin, provider):
    llm, dataset = admin.add_model("m", provider), admin.add_dataset("d", quiz(2))
    admin.run(llm, dataset)
    assert admin.run(llm, dataset, reuse=True, template="So: {question}")["reused"] == 0
    assert admin.run(admin.add_model("twin", provider, model_name="m"), dataset, reuse=True)["reused"] == 0
    admin.patch(f"/testing/update/{llm}", {"params": {"temperature": 1}}, status=200)
    assert admin.run(llm, dataset, reuse=True)["reused"] == 0


def test_each_repeat_has_a_reply_of_its_own(admin, provider):
    llm, dataset = admin.add_model("m", provider), admin.add_dataset("d", quiz(2))
    admin.run(llm, dataset)
    provider.reply = "B"
    run = admin.run(llm, dataset, reuse=True, repeats=3)
    assert (run["total"], run["questions"], run["reused"], run["correct"]) == (6, 2, 2, 2)
    assert sorted(map(number, provider.requests)) == [0, 0, 0, 1, 1, 1]


def test_reuse_does_not_tell_what_a_hidden_dataset_holds(admin, member, provider):
    llm = admin.add_model("m", provider)
    admin.run(llm, admin.add_dataset("secret", quiz(2), hidden=True))
    guess = member.add_dataset("guess", quiz(2))
    request = {"llmId": llm, "datasetId": guess, "reuse": True, "dry_run": True}
    assert [who.post("/testing/testing", request).json["calls"] for who in (member, admin)] == [2, 0]


def test_imported_replies_are_scored_marked_and_can_be_scored_again(member):
    llm, dataset = member.add_model("elsewhere"), member.add_dataset("d", quiz(3))
    run = imported(
        member, llm, dataset, "question,output\nQuestion 2?,B\nQuestion 0?,<think>B</think>A\nQuestion 1?,"
    )
    assert (run["status"], run["imported"], run["correct"], run["wrong"], run["unparsed"]) == (
        "done",
        True,
        1,
        1,
        1,
    )
    assert (
        "imported" in member.post("/ranking/retrieve", {"llmId": llm, "datasetId": dataset}).json["warning"]
    )

    member.put(f"/dataset/recipe/{dataset}", {"checks": [{"type": "regex", "value": "[AB]"}]}, status=200)
    again = member.run(llm, dataset, reuse=True)
    assert (again["imported"], again["reused"], again["correct"]) == (True, 3, 2)


def test_a_runs_export_imports_and_is_not_taken_for_the_models_own_replies(admin, provider):
    llm, dataset = admin.add_model("m", provider), admin.add_dataset("d", quiz(3))
    export = admin.get(f"/testing/run/{admin.run(llm, dataset)['id']}/items?format=jsonl").text
    other = admin.add_model("other", provider)
    assert imported(admin, other, dataset, export, "run.jsonl")["credit"] == 100

    admin.upload(dataset, quiz(4), status=200)
    run = admin.run(other, dataset, reuse=True)
    assert (run["imported"], run["reused"]) == (False, 0)


def test_an_import_that_does_not_fit_is_refused_or_sets_no_cell(admin, member):
    llm, dataset = member.add_model("elsewhere"), admin.add_dataset("d", quiz(3))
    assert "2 replies and the dataset 3" in imported(member, llm, dataset, "reply\nA\nB", status=400)
    assert "not in the dataset" in imported(member, llm, dataset, "question,reply\nWho?,A", status=400)
    assert "No column holds the replies" in imported(member, llm, dataset, "x,y\n1,2", status=400)
    imported(member, llm, admin.add_dataset("secret", quiz(1), hidden=True), "reply\nA", status=401)
    assert admin.get("/testing/runs").json["total"] == 0

    run = imported(member, llm, dataset, json.dumps({"position": 1, "reply": "A"}), "r.jsonl")
    assert (run["status"], run["correct"], run["failed"]) == ("incomplete", 1, 2)
