from concurrent.futures import ThreadPoolExecutor

import pytest


@pytest.fixture
def model(member):
    return member.add_model("model")


def say(client, text="Hello", **where):
    return client.post("/ranking/comment", {"comment": text, **where}, status=200).json["id"]


def read(client, model, *keys):
    comments = client.get(f"/ranking/llm_comment/{model}", status=200).json["comments"]
    return [tuple(comment[key] for key in keys) for comment in comments]


def test_models_and_datasets_each_have_their_own_thread(member, other_member, model):
    dataset = member.add_dataset("dataset")
    first = say(member, "<b>好</b>" + "!" * 992, llmId=model, respond_to=None)
    reply = say(other_member, "Yes", llm=str(model), respond_to=first)
    say(member, "On the data", dataset=dataset, respond_to="")
    assert read(member, model, "id", "user", "username", "comment", "respond_to") == [
        (first, member.id, "member", "<b>好</b>" + "!" * 992, None),
        (reply, other_member.id, "other-member", "Yes", first),
    ]
    thread = member.get(f"/ranking/dataset_comment/{dataset}", status=200).json
    assert thread["data"] == thread["comments"] and [c["comment"] for c in thread["data"]] == ["On the data"]
    second_page = member.get(f"/ranking/llm_comment/{model}?page=2&page_size=1").json
    assert (second_page["total"], [comment["id"] for comment in second_page["data"]]) == (2, [reply])


def test_what_names_nothing_or_says_nothing_is_a_400(member, model):
    dataset = member.add_dataset("dataset")
    on_dataset = say(member, datasetId=dataset)
    for change in (
        {"llmId": 99},
        {"llmId": None},
        {"datasetId": dataset},
        {"comment": " "},
        {"comment": "x" * 1001},
        {"respond_to": 99},
        {"respond_to": on_dataset},
    ):
        member.post("/ranking/comment", {"llmId": model, "comment": "Hello"} | change, status=400)
    member.get("/ranking/llm_comment/99", status=400)
    member.get("/ranking/dataset_comment/x", status=400)
    member.post("/ranking/like_llm_comment", {"id": on_dataset}, status=400)
    member.post("/ranking/like_dataset_comment", {"id": 99}, status=400)
    member.post("/ranking/like_dataset_comment", {"id": on_dataset}, status=200)
    assert read(member, model, "id") == []


def test_likes_and_dislikes_toggle_and_replace_each_other(member, other_member, model):
    comment = say(member, llmId=model)
    other_member.post("/ranking/like_llm_comment", {"id": comment}, status=200)
    for dislike, seen in (
        (False, (2, 0, True, False)),
        (True, (1, 1, False, True)),
        (True, (1, 0, False, False)),
        (False, (2, 0, True, False)),
        (False, (1, 0, False, False)),
    ):
        reply = member.post("/ranking/like_llm_comment", {"id": comment, "dislike": dislike}, status=200).json
        assert read(member, model, "like", "dislike", "if_like", "if_dislike") == [seen]
        assert (reply["if_like"], reply["if_dislike"]) == seen[2:]


def test_likes_that_arrive_together_all_count(member, other_member, model):
    like = {"id": say(member, llmId=model)}
    with ThreadPoolExecutor(7) as pool:
        likers = [member] * 4 + [other_member] * 3
        list(pool.map(lambda liker: liker.post("/ranking/like_llm_comment", like, status=200), likers))
    assert read(other_member, model, "like", "if_like") == [(1, True)]


def test_authors_and_admins_delete_and_replies_stay(member, other_member, admin, model):
    first = say(member, llmId=model)
    reply = say(other_member, llmId=model, respond_to=first)
    other_member.post("/ranking/like_llm_comment", {"id": first}, status=200)
    other_member.delete(f"/ranking/delete_comment/{first}", status=401)
    member.delete(f"/ranking/delete_comment/{first}", status=200)
    member.delete(f"/ranking/delete_comment/{first}", status=404)
    assert read(member, model, "id", "respond_to") == [(reply, None)]
    admin.delete(f"/ranking/delete_comment/{reply}", status=200)
    (entry,) = admin.get("/admin/audit?action=comment.delete").json["data"]
    assert (entry["detail"]["comment_id"], entry["detail"]["user_id"]) == (reply, other_member.id)


def test_a_comment_outlives_its_author_but_not_its_model(member, other_member, admin, model):
    comment = say(other_member, llmId=model)
    other_member.delete(f"/user/delete/{other_member.id}", status=200)
    assert read(member, model, "comment", "user", "username") == [("Hello", 0, None)]
    admin.delete(f"/testing/delete/{model}", status=200)
    admin.delete(f"/ranking/delete_comment/{comment}", status=404)
