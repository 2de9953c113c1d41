import csv
import io
import json

import pytest
from scipy.stats import binomtest

from arena.grading import Grade
from tests.support.provider import Response, completion, error
from tests.support.questions import choice_csv, number, prompt_csv, right, wrong

pytestmark = pytest.mark.usefixtures("worker")
FILTERED = error(400, "The prompt was filtered.", code="content_filter")
CUT_OFF = Response(200, completion("Let me think about", "length"))


def credit(client, run):
    cell = {"llmId": run["llmId"], "datasetId": run["datasetId"]}
    return client.post("/ranking/retrieve", cell, status=200).json["credit"]


def test_every_reply_is_kept_with_its_outcome_and_errors_count_against_the_score(admin, stranger, provider):
    special = {0: FILTERED, 1: CUT_OFF, 2: "I cannot tell."}
    provider.reply = lambda request: (
        special.get(number(request)) or (wrong if number(request) < 8 else right)(request)
    )
    llm = admin.add_model("m", provider, price_input=1_000_000, price_output=2_000_000)
    run = admin.run(llm, admin.add_dataset("d", choice_csv(20)))

    counts = {name: run[name] for name in ("correct", "wrong", "unparsed", "truncated", "refused", "failed")}
    assert counts == {"correct": 12, "wrong": 5, "unparsed": 1, "truncated": 1, "refused": 1, "failed": 0}
    assert (run["status"], run["total"], run["credit"], credit(stranger, run)) == ("done", 20, 60, 60)
    wilson = binomtest(12, 20).proportion_ci(method="wilson")
    assert run["interval"] == pytest.approx([100 * wilson.low, 100 * wilson.high])
    assert [(s["subject"], s["correct"], s["total"]) for s in run["subjects"]] == [
        ("even", 6, 10),
        ("odd", 6, 10),
    ]
    assert (run["input_tokens"], run["output_tokens"], run["cost"]) == (190, 95, 380)
    assert run["settings"]["temperature"] == 0
    assert "token limit" in run["warning"]

    items = stranger.get(f"/testing/run/{run['id']}/items?outcome=wrong&subject=odd", status=200).json["data"]
    assert [(i["position"], i["reply"], i["answer"], i["expected"]) for i in items] == [
        (3, "A", "A", ["D"]),
        (5, "C", "C", ["B"]),
        (7, "A", "A", ["D"]),
    ]
    assert items[0]["prompt"] in [request.prompt for request in provider.requests]


def test_a_run_that_is_mostly_cut_off_leaves_the_cell_alone(admin, provider):
    provider.reply = lambda request: CUT_OFF if number(request) else "A"
    run = admin.run(admin.add_model("m", provider), admin.add_dataset("d", choice_csv(4)))
    assert (run["status"], credit(admin, run)) == ("incomplete", None)


@pytest.mark.parametrize(
    ("questions", "reply", "warns"),
    [
        (choice_csv, "At first sight the answer is A. The second option, however,", True),
        (prompt_csv, "Dear Sir, I am", True),
        (choice_csv, "A", False),
    ],
)
def test_a_score_on_replies_that_were_cut_short_says_so(admin, provider, questions, reply, warns):
    provider.reply = Response(200, completion(reply, "length"))
    run = admin.run(admin.add_model("m", provider), admin.add_dataset("d", questions(4)))
    assert (run["status"], run["truncated"]) == ("done", 0)
    assert ("4 of 4 replies hit the token limit" in (run["warning"] or "")) == warns


def test_a_reply_that_no_database_could_store_as_it_is_still_counts(admin, provider):
    provider.reply = Response(200, json.dumps(completion("\0\ud83d\nAnswer: A")))
    run = admin.run(admin.add_model("m", provider), admin.add_dataset("d", choice_csv(1)))
    assert (run["status"], run["correct"]) == ("done", 1)


def test_exports_hold_every_item_and_no_formula(admin, provider):
    provider.reply = "=1+1"
    run = admin.run(admin.add_model("m", provider, concurrency=32), admin.add_dataset("d", choice_csv(300)))
    path = f"/testing/run/{run['id']}/items"

    rows = list(csv.DictReader(io.StringIO(admin.get(f"{path}?format=csv").data.decode("utf-8-sig"))))
    assert [(row["position"], row["reply"]) for row in rows] == [(str(n), "'=1+1") for n in range(300)]
    lines = admin.get(f"{path}?format=jsonl").text.splitlines()
    assert [json.loads(line)["reply"] for line in lines] == ["=1+1"] * 300
    page = admin.get(f"{path}?page=3&page_size=120").json
    assert (page["total"], [item["position"] for item in page["data"]]) == (300, list(range(240, 300)))


def test_regrade_reads_the_stored_replies_again_and_asks_nothing(admin, provider, monkeypatch):
    provider.reply = right
    with monkeypatch.context() as older_rules:
        older_rules.setattr("arena.checks.families.answer.grade", lambda *_, **__: Grade("unparsed", None))
        run = admin.run(admin.add_model("m", provider), admin.add_dataset("d", choice_csv(5)))
    assert credit(admin, run) == 0

    regraded = admin.post(f"/testing/run/{run['id']}/regrade", status=200).json
    assert (regraded["correct"], regraded["warning"], credit(admin, run)) == (5, None, 100)
    assert len(provider.requests) == 5


def test_regrading_an_older_run_neither_displaces_a_newer_one_nor_undoes_a_clear(admin, provider):
    llm, dataset = admin.add_model("m", provider), admin.add_dataset("d", choice_csv(4))
    older = admin.run(llm, dataset)
    provider.reply = right
    newer = admin.run(llm, dataset)

    admin.post(f"/testing/run/{older['id']}/regrade", status=200)
    assert credit(admin, newer) == 100
    admin.post("/ranking/clear", {"llmId": llm, "datasetId": dataset}, status=200)
    admin.post(f"/testing/run/{newer['id']}/regrade", status=200)
    assert credit(admin, newer) is None


def test_a_trial_asks_the_same_questions_for_a_seed_and_leaves_the_cell_alone(admin, provider):
    llm, dataset = admin.add_model("m", provider), admin.add_dataset("d", choice_csv(100))

    def asked(**options):
        provider.requests.clear()
        run = admin.run(llm, dataset, **options)
        assert (run["status"], run["total"], credit(admin, run)) == ("done", options["limit"], None)
        return set(map(number, provider.requests))

    first = asked(limit=5, seed=1)
    assert first < asked(limit=10, seed=1)
    assert first != asked(limit=5, seed=2)


def test_only_an_admins_own_template_reaches_the_cell(admin, member, provider):
    llm, dataset = admin.add_model("m", provider), admin.add_dataset("d", choice_csv(4))
    template = "Be brief. {question}\n{choices}"

    run = member.run(llm, dataset, template=template)
    assert (run["template"], credit(admin, run)) == (template, None)
    assert provider.requests[0].prompt.startswith("Be brief. Question")
    assert credit(admin, admin.run(llm, dataset, template=template)) == 25


def test_examples_come_from_the_same_subject_and_are_never_the_question_itself(admin, provider):
    examples = admin.add_dataset("examples", choice_csv(10))
    llm, dataset = admin.add_model("m", provider), admin.add_dataset("d", choice_csv(1))
    admin.run(llm, dataset, examplesDatasetId=examples, shots=2)

    sent = [message["content"].splitlines()[0] for message in provider.requests[0].messages]
    assert sent == ["Question 2?", "C", "Question 4?", "A", "Question 0?"]
