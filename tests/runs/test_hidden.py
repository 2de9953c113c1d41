"""A hidden dataset shows its scores, and nothing that would spell out its questions or keys."""

import pytest

from tests.support.provider import error
from tests.support.quiz import essays, quiz

pytestmark = pytest.mark.usefixtures("worker")
PROBE = "Reply only A. {question}\n{choices}"


@pytest.fixture
def model(admin, provider):
    return admin.add_model("m", provider)


@pytest.fixture
def secret(other_member):
    return other_member.add_dataset("secret", quiz(2), hidden=True)


def test_only_a_standard_run_is_open_to_those_who_cannot_see_the_items(member, other_member, model, secret):
    own, variant = member.add_dataset("own", quiz(2)), member.add_model("v", baseId=model, system="Say A.")
    for chosen in ({"template": PROBE}, {"examplesDatasetId": own}, {"limit": 1}, {"llmId": variant}):
        asked = {"llmId": model, "datasetId": secret, **chosen}
        for dry_run in (True, False):
            refusal = member.post("/testing/testing", asked | {"dry_run": dry_run}, status=401)
            assert "right to see" in refusal.json["message"]
        assert other_member.post("/testing/testing", asked | {"dry_run": True}).json["calls"]
    assert member.run(model, secret)["status"] == "done"


@pytest.mark.extended
def test_a_whole_row_leaves_the_hidden_dataset_out(member, model, secret):
    own = member.add_dataset("own", quiz(2))
    reply = member.post("/testing/testing", {"llmId": model, "template": PROBE, "dry_run": True}).json
    assert [[each["datasetId"] for each in reply[part]] for part in ("plan", "skipped")] == [[own], [secret]]


@pytest.mark.extended
def test_an_admins_test_of_every_model_runs_no_outsiders_words(admin, member, model, secret):
    own, planted = (each.add_model(f"by {each.id}", baseId=model, template=PROBE) for each in (admin, member))
    reply = admin.post("/testing/testing", {"datasetId": secret, "dry_run": True}).json
    assert [[each["llmId"] for each in reply[part]] for part in ("plan", "skipped")] == [
        [model, own],
        [planted],
    ]


@pytest.mark.extended
def test_a_template_does_not_go_on_once_the_dataset_is_hidden(admin, member, provider, model):
    provider.reply = error(400, "The prompt was filtered.", code="content_filter")
    run = member.run(model, dataset := admin.add_dataset("d", quiz(2)), template=PROBE)
    admin.patch(f"/dataset/update/{dataset}", {"hidden": True}, status=200)
    member.post(f"/testing/run/{run['id']}/retry", status=401)


def test_scoring_by_hand_needs_the_right_to_see_the_items(member, other_member, model):
    hidden = other_member.add_dataset("essays", essays(2), hidden=True)
    for client, status in ((member, 401), (other_member, 200)):
        client.post("/ranking/update", {"llmId": model, "datasetId": hidden, "credit": 0}, status=status)


@pytest.mark.extended
def test_a_hidden_runs_prompt_is_hidden(other_member, member, stranger, model, secret):
    run = other_member.run(model, secret, template=PROBE)
    assert run["template"] == PROBE
    for client in (member, stranger):
        for path in ("/testing/runs", f"/testing/run/{run['id']}", "/ranking/leaderboard"):
            assert "Reply only A" not in client.get(path, status=200).text


@pytest.mark.parametrize("from_the_start", [True, False])
@pytest.mark.extended
def test_examples_stay_hidden_when_their_dataset_is_deleted(admin, member, model, from_the_start):
    examples = admin.add_dataset("examples", quiz(2), hidden=from_the_start)
    run = admin.run(model, admin.add_dataset("open", quiz(2)), examplesDatasetId=examples)["id"]
    admin.patch(f"/dataset/update/{examples}", {"hidden": True}, status=200)
    admin.delete(f"/dataset/delete/{examples}", status=200)

    member.get(f"/testing/run/{run}/items", status=401)
    admin.get(f"/testing/run/{run}/items", status=200)


@pytest.mark.extended
def test_a_comparison_shows_no_answer_that_may_repeat_hidden_examples(admin, member, provider, model, secret):
    dataset = admin.add_dataset("open", quiz(2))
    plain = admin.run(model, dataset)["id"]
    provider.reply = "B"
    path = f"/ranking/compare?run1={plain}&run2={admin.run(model, dataset, examplesDatasetId=secret)['id']}"
    assert [len(client.get(path, status=200).json["differences"]) for client in (admin, member)] == [2, 0]


def test_reuse_does_not_tell_which_guesses_a_hidden_dataset_holds(member, other_member, model, secret):
    member.run(model, member.add_dataset("guesses", quiz(1)))
    asked = {"llmId": model, "datasetId": secret, "reuse": True, "dry_run": True}
    plans = [each.post("/testing/testing", asked, status=200).json["plan"] for each in (member, other_member)]
    assert [plan[0]["reused"] for plan in plans] == [0, 1]
