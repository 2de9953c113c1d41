"""What a member may do to datasets: store them, tag them, delete their own, and move the averages."""

import json
import zipfile
from io import BytesIO

import pytest

from tests.support.quiz import essays, quiz
from tests.support.terminal import Terminal


def packed(megabytes, seed=""):
    """A small zip of much text."""
    rows = "".join(f"{seed}{n} {'word ' * 2000}\n" for n in range(int(megabytes * 105)))
    with zipfile.ZipFile(file := BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("prompts.csv", f"prompt\n{rows}")
    return file.getvalue()


def test_the_quota_counts_what_is_stored_in_every_version(member, other_member, admin, configure):
    configure(storage_mb=1)
    first = member.add_dataset("first", packed(0.4), "a.zip")
    member.upload(first, packed(0.4, "again"), "a.zip", status=200)
    second = member.add_dataset("second", quiz(2))

    assert "1 MB" in member.upload(second, packed(0.4), "a.zip", status=413).json["message"]
    assert member.get(f"/dataset/retrieve/{second}").json["content_size"] == 2
    other_member.add_dataset("theirs", packed(0.4), "a.zip")
    admin.add_dataset("large", packed(1.1), "a.zip")
    member.delete(f"/dataset/own/{first}", status=200)
    member.upload(second, packed(0.4), "a.zip", status=200)


@pytest.mark.extended
def test_changed_recipes_count_too(member, configure):
    configure(storage_mb=1)
    dataset = member.add_dataset("nearly full", packed(0.95), "a.zip")
    recipes = ({"system": f"{n} " * 4000} for n in range(9))
    assert 413 in (member.put(f"/dataset/recipe/{dataset}", recipe).status_code for recipe in recipes)


def test_another_member_adds_tags_and_removes_none(member, other_member):
    dataset = member.add_dataset("sums", tag=["maths"])

    def tag(client, tags, status=200):
        return client.post("/dataset/update_tag", {"id": dataset, "tag": tags}, status=status).json.get("tag")

    assert tag(other_member, ["maths", "easy"]) == ["maths", "easy"]
    assert tag(other_member, ["wrong"]) == ["wrong", "maths", "easy"]
    tag(other_member, [str(n) for n in range(50)], 400)
    assert tag(member, ["easy"]) == ["easy"]


@pytest.fixture
def model(admin):
    """It has 100 on an admin's dataset."""
    model, dataset = admin.add_model("m"), admin.add_dataset("the team's", quiz(2))
    admin.post("/ranking/update", {"llmId": model, "datasetId": dataset, "credit": 100}, status=200)
    return model


def with_zero(member, model, name, content=None):
    dataset = member.add_dataset(name, content, subjective=True, in_average=True)
    member.post("/ranking/update", {"llmId": model, "datasetId": dataset, "credit": 0}, status=200)
    return dataset


def average(client, model):
    """As every route gives it."""
    (agreed,) = {
        client.get(f"/ranking/average/{model}?by=llm").json["average"],
        *client.get("/ranking/average_list?by=llm").json["data"],
        client.get("/ranking/leaderboard").json["data"][0]["average"],
    }
    columns = client.get("/ranking/leaderboard").json["datasets"]
    assert [each["in_average"] for each in columns] == [
        each.get("in_average", False) for each in client.get("/dataset/list").json["data"]
    ]
    return agreed


@pytest.mark.extended
def test_a_dataset_with_no_file_or_that_an_admin_leaves_out_moves_no_average(
    admin, member, model, app_settings
):
    with_zero(member, model, "empty")
    assert average(member, model) == 100
    path = f"/dataset/update/{with_zero(member, model, 'essays', essays(2))}"
    assert average(member, model) == 50

    member.patch(path, {"in_average": False}, status=401)
    left_out = admin.patch(path, {"in_average": False}, status=200).json
    member.upload(left_out["id"], essays(3), status=200)
    assert (average(member, model), left_out["left_out"]) == (100, True)
    Terminal(app_settings)("dataset", "average", "essays", "--in")
    assert average(member, model) == 50


def test_an_untrusted_members_dataset_counts_as_it_was_accepted(admin, member, model, configure):
    dataset = with_zero(member, model, "essays", essays(2))
    admin.put(f"/dataset/update/{dataset}", admin.get(f"/dataset/retrieve/{dataset}").json, status=200)
    configure(trust_members=False)
    assert average(member, model) == 100

    admin.patch(f"/dataset/update/{dataset}", {"in_average": True}, status=200)
    assert average(member, model) == 50
    member.upload(dataset, essays(3), status=200)
    assert average(member, model) == 100


@pytest.mark.parametrize(
    ("row", "shown"),
    [
        ({"choices": ["a", "b"], "answer": "B"}, ["a", "b", "", "", "B"]),
        ({"choices": list("abcde"), "answer": "E"}, ["a", "b", "c", "d | e", "E"]),
        ({"answer": "Lima"}, ["", "", "", "", "Lima"]),
    ],
)
def test_a_padded_preview_has_the_answer_at_index_five(member, configure, row, shown):
    configure(pad_preview_rows=True)
    dataset = member.add_dataset("d", json.dumps({"question": "Which?", **row}), "d.jsonl")
    assert member.get(f"/dataset/preview/{dataset}").json["data"] == [["Which?", *shown]]
