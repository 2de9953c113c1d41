from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.provider import error
from tests.support.questions import choice_csv


def cells(client, reply):
    runs = [client.get(f"/testing/run/{run_id}").json for run_id in reply.json["runIds"]]
    return [(run["llmId"], run["datasetId"]) for run in runs]


@pytest.fixture
def table(admin, provider):
    for name in "ab":
        admin.add_model(name, provider)
        admin.add_dataset(name, choice_csv(4))


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (None, [(1, 1), (1, 2), (2, 1), (2, 2)]),
        ({"llmId": "2", "datasetId": "", "style": ""}, [(2, 1), (2, 2)]),
        ({"datasetId": 1}, [(1, 1), (2, 1)]),
        ({"style": "fill"}, [(1, 1), (1, 2), (2, 2)]),
        ({"llmId": 2, "datasetId": 1, "style": "fill"}, []),
    ],
)
def test_filters_choose_the_cells(admin, table, body, expected):
    admin.post("/ranking/update", {"llmId": 2, "datasetId": 1, "credit": 0}, status=200)
    assert cells(admin, admin.post("/testing/test", body, status=200)) == expected


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({"llmId": 9}, "model"),
        ({"datasetId": 9}, "dataset"),
        ({"style": "refill"}, "style"),
        ({"template": "no placeholder"}, "{question}"),
        ({"shots": 3}, "examplesDatasetId"),
        ({"limit": 0}, "limit"),
    ],
)
def test_a_bad_request_names_its_cause(admin, table, body, cause):
    assert cause in admin.post("/testing/testing", body, status=400).json["message"]


def test_cells_that_cannot_run_are_skipped_with_the_reason(admin, member, provider):
    admin.add_model("name only")
    member.add_model("unapproved", provider)
    admin.add_dataset("empty")
    admin.add_dataset("secret", choice_csv(2), hidden=True)

    reply = admin.post("/testing/testing", status=200).json
    reasons = {(skip["llmId"], skip["datasetId"]): skip["reason"] for skip in reply["skipped"]}
    assert reply["runIds"] == []
    assert "api_url" in reasons[1, 2]
    assert "no content" in reasons[2, 1]
    assert "approved" in reasons[2, 2]


def test_requests_that_arrive_together_start_one_run(admin, table):
    with ThreadPoolExecutor(8) as threads:
        replies = threads.map(lambda _: admin.post("/testing/testing", {"llmId": 1}, status=200), range(8))
        assert sorted(cell for reply in replies for cell in cells(admin, reply)) == [(1, 1), (1, 2)]


def test_a_dry_run_counts_calls_and_time_and_starts_nothing(admin, provider):
    admin.add_model("slow", provider, api_RPM=10)
    admin.add_model("free", provider)
    admin.add_dataset("d", choice_csv(30))

    reply = admin.post("/testing/testing", {"dry_run": True}, status=200).json
    assert (reply["runIds"], reply["calls"], reply["seconds"]) == ([], 60, 180)
    assert [(run["calls"], run["seconds"]) for run in reply["plan"]] == [(30, 180), (30, None)]
    assert admin.get("/testing/runs").json["data"] == []


def test_a_run_counts_against_a_members_daily_calls(member, table, configure):
    configure(daily_calls=5)
    member.start_run(1, 1)
    assert member.post("/testing/testing", {"llmId": 1, "datasetId": 2}, status=429).headers["Retry-After"]


def test_resuming_a_run_does_not_charge_again_for_what_was_never_asked(member, table, configure):
    configure(daily_calls=5)
    run_id = member.start_run(1, 1)
    member.post(f"/testing/run/{run_id}/cancel", status=200)
    member.post(f"/testing/run/{run_id}/retry", status=200)


def test_asking_a_question_again_is_charged_again(admin, member, provider, worker, configure):
    configure(daily_calls=3)
    provider.reply = error(400, "The prompt was filtered.", code="content_filter")
    run = member.run(admin.add_model("m", provider), admin.add_dataset("d", choice_csv(2)))
    member.post(f"/testing/run/{run['id']}/retry", status=429)


def test_a_run_is_its_authors_and_the_admins_to_control(admin, member, other_member, table):
    run_id = member.start_run(1, 1)
    for action in ("cancel", "retry", "regrade"):
        other_member.post(f"/testing/run/{run_id}/{action}", status=401)
    assert "queued" in member.post(f"/testing/run/{run_id}/retry", status=400).json["message"]
    assert member.post(f"/testing/run/{run_id}/cancel", status=200).json["status"] == "cancelled"
    assert admin.post(f"/testing/run/{run_id}/retry", status=200).json["status"] == "queued"


def test_hidden_items_stay_hidden_as_questions_and_as_examples(admin, member, provider, worker):
    llm = admin.add_model("m", provider)
    secret, plain = admin.add_dataset("s", choice_csv(3), hidden=True), admin.add_dataset("p", choice_csv(1))
    member.post("/testing/testing", {"datasetId": plain, "examplesDatasetId": secret}, status=401)

    runs = [member.run(llm, secret), admin.run(llm, plain, examplesDatasetId=secret)]
    for run in runs:
        assert run["credit"] is not None
        admin.get(f"/testing/run/{run['id']}/items", status=200)
        for query in ("", "?format=csv"):
            member.get(f"/testing/run/{run['id']}/items{query}", status=401)
    admin.delete(f"/dataset/delete/{secret}", status=200)
    member.get(f"/testing/run/{runs[1]['id']}/items", status=401)
