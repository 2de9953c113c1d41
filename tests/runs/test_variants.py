"""A variant in runs and battles."""

import threading
import time

import pytest

from arena.runs.working import leases
from tests.support.battles import BlindBattle
from tests.support.quiz import essays, quiz


def test_its_words_win_over_the_recipes_and_it_gets_a_cell_of_its_own(admin, member, provider, worker):
    provider.reply = lambda request: "A" if request.messages[0]["content"] == "Variant's." else "B"
    base, dataset = admin.add_model("base", provider), admin.add_dataset("d", quiz(2))
    recipe = {"system": "Recipe's.", "template": "Recipe: {question}", "checks": [{"type": "answer"}]}
    admin.put(f"/dataset/recipe/{dataset}", recipe, status=200)
    words = {"system": "Variant's.", "template": "{subject}: {question}"}
    variant = member.add_model("v", baseId=base, **words, params={"temperature": 0.5})
    assert admin.run(base, dataset)["credit"] == 0
    run = member.run(variant, dataset, reuse=True)
    assert (run["credit"], run["reused"], run["settings"]["temperature"]) == (100, 0, 0.5)
    assert sorted(request.prompt[:15] for request in provider.requests[2:]) == [
        "even: Question ",
        "odd: Question 1",
    ]
    assert [len(request.messages) for request in provider.requests] == [2] * 4

    def cell():
        return admin.post("/ranking/list_selected_credit", {"llmId": variant}).json["data"][0]

    assert (cell()["credit"], cell()["warning"]) == (100, None)
    admin.patch(f"/testing/update/{base}", {"params": {"seed": 1}}, status=200)
    assert "changed" in cell()["warning"]


@pytest.mark.extended
def test_a_template_that_does_not_suit_a_dataset_skips_it(admin, provider):
    variant = admin.add_model(
        "v", baseId=admin.add_model("base", provider), template="{customer}: {question}"
    )
    admin.add_dataset("d", quiz(2))
    (skipped,) = admin.post("/testing/testing", {"llmId": variant}, status=200).json["skipped"]
    assert "{customer}" in skipped["reason"]


def test_on_a_hidden_dataset_it_needs_the_right_to_see_the_items(admin, member, other_member, provider):
    base = admin.add_model("base", provider)
    variant, hidden = member.add_model("v", baseId=base), other_member.add_dataset("d", quiz(2), hidden=True)
    reply = member.post("/testing/testing", {"datasetId": hidden}, status=200).json
    assert (len(reply["runIds"]), [each["llmId"] for each in reply["skipped"]]) == (1, [variant])
    other_member.start_run(variant, hidden)


@pytest.mark.extended
def test_it_shares_its_bases_concurrency(admin, provider, worker):
    alone, overlaps = threading.Lock(), []

    def reply(request):
        overlaps.append(alone.locked())
        with alone:
            time.sleep(0.02)
        return "A"

    provider.reply = reply
    base, dataset = admin.add_model("base", provider, concurrency=1), admin.add_dataset("d", quiz(10))
    admin.add_model("v", baseId=base, system="S")
    for run_id in admin.post("/testing/testing", {"datasetId": dataset}, status=200).json["runIds"]:
        admin.finished_run(run_id)
    assert overlaps == [False] * 20


@pytest.mark.extended
def test_one_worker_serves_a_model_and_its_variants(app, admin, provider):
    base, dataset = admin.add_model("base", provider), admin.add_dataset("d", quiz(2))
    runs = [admin.start_run(model, dataset) for model in (admin.add_model("v", baseId=base), base)]
    with app.app_context():
        assert leases.claim_next("one", []).id == runs[0]
        assert leases.claim_next("other", []) is None
        assert leases.claim_next("one", runs[:1]).id == runs[1]


@pytest.mark.extended
def test_it_meets_its_base_in_a_blind_battle(admin, member, provider):
    provider.reply = lambda request: " / ".join(turn["content"] for turn in request.messages)
    admin.add_model("v", baseId=admin.add_model("base", provider), system="S", template="Q: {question}")
    assert sorted(BlindBattle(member).ask_both("Hi")) == ["Hi", "S / Q: Hi"]


@pytest.mark.extended
def test_judged_by_its_base_it_has_judged_itself(admin, provider, worker):
    provider.reply = lambda request: (
        '{"reason": "Fine.", "score": 80}' if len(request.prompt) > 99 else "Yes."
    )
    variant = admin.add_model("v", baseId=admin.add_model("base", provider, is_judge=True))
    assert admin.run(variant, admin.add_dataset("d", essays(1)))["self_judged"]
    assert admin.post("/ranking/list_selected_credit", {"llmId": variant}).json["data"][0]["self_judged"]
