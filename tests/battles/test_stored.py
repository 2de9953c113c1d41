import json

import pytest

from tests.support.battles import arena, exported, report
from tests.support.stored_battles import author, offer, reply_by_model, vote_for


def test_a_vote_on_stored_replies_needs_no_call_and_rates_its_dataset(essays, admin, member, provider):
    calls, other = len(provider.requests), admin.add_dataset("other")
    report(member, 2, 1)
    offered = offer(member, essays)
    assert all(reply.endswith(offered["prompt"][-2]) for reply in offered["replies"])
    assert not any(name in json.dumps(offered["replies"] + [offered["prompt"]]) for name in ("ant", "bee"))
    said = {"conversationRecordId": offered["conversationRecordId"][0], "message": "Who are you?"}
    assert "no further prompt" in member.post("/api/chat/", said, status=400).json["message"]

    revealed = vote_for(member, offered, "ant")
    assert (revealed["models"], revealed["rated"]) == (list(map(author, offered["replies"])), True)
    own = arena(member, datasetId=essays)
    assert (list(own), own["ant"]["votes"], own["ant"]["provisional"]) == (["ant", "bee"], 1, True)
    assert (arena(member)["ant"]["votes"], arena(member, source="blind")["ant"]["blind_votes"]) == (2, 1)
    assert arena(member, datasetId=essays, style_control=True)["ant"]["votes"] == 1
    assert arena(member, datasetId=other)["ant"]["votes"] == 0
    assert len(provider.requests) == calls
    member.get("/ranking/arena?datasetId=99", status=404)
    assert "there are 0" in offer(member, other, status=400)["message"]


@pytest.mark.extended
def test_nobody_gets_a_pair_twice_and_prompts_with_few_votes_come_first(essays, admin, member, provider):
    voted = offer(admin, essays)
    vote_for(admin, voted, "ant")
    admin.run(admin.add_model("cat", provider), essays)
    offers = [offer(member, essays) for _ in range(9)]
    assert len({frozenset(each["replies"]) for each in offers}) == 9
    assert len({each["prompt"] for each in offers[:3]}) == 3
    assert offers[2]["prompt"] == voted["prompt"]
    admin.run(1, essays)
    assert "seen every pair" in offer(member, essays, status=400)["message"]


@pytest.mark.extended
def test_only_standard_runs_of_approved_models_are_drawn(essays, admin, member, provider):
    admin.run(admin.add_model("cat", provider, judge_only=True), essays)
    provider.reply = "Spoilt"
    member.run(member.add_model("own", provider), essays)
    member.run(1, essays, template="Reply badly. {question}")
    assert {author(reply) for _ in range(3) for reply in offer(member, essays)["replies"]} == {"ant", "bee"}
    offer(member, essays, status=400)


@pytest.mark.extended
def test_replies_are_as_old_as_their_prompt_and_come_with_every_turn(essays, admin, provider):
    admin.put(f"/dataset/recipe/{essays}", {"rubric": "Be strict."}, status=200)
    offer(admin, essays)
    admin.upload(essays, json.dumps({"turns": ["Question 1?", "Question 2?"]}), "talk.jsonl", status=200)
    admin.put(f"/dataset/recipe/{essays}", {"system": "Be brief."}, status=200)
    offer(admin, essays, status=400)
    for llm_id in (1, 2):
        admin.run(llm_id, essays)
    offered = offer(admin, essays)
    assert offered["context"] == [{"role": "system", "content": "Be brief."}]
    assert offered["follow_ups"] == [
        {"prompt": "Question 2?", "replies": [reply.replace("1", "2") for reply in offered["replies"]]}
    ]


@pytest.mark.extended
def test_a_reply_that_names_its_model_comes_last_and_is_not_rated(essays, admin, member, provider):
    provider.reply = lambda request: reply_by_model(request) + ". I am ant" * ("1" in request.prompt)
    admin.run(1, essays)
    assert [vote_for(member, offer(member, essays), "ant")["rated"] for _ in range(3)] == [True, True, False]
    assert arena(member, datasetId=essays)["ant"]["votes"] == 2


@pytest.mark.extended
def test_where_members_are_not_trusted_such_votes_rate_their_dataset_alone(essays, member, configure):
    vote_for(member, offer(member, essays), "ant")
    configure(trust_members=False)
    views = {}, {"source": "blind"}, {"datasetId": essays}
    assert [arena(member, **view)["ant"]["votes"] for view in views] == [0, 0, 1]


def test_a_hidden_or_deleted_dataset_s_texts_leave_by_no_way(essays, admin, member):
    def readable(client):
        paths = "rating/export", "rating/export?format=preferences", "rating/model?model_name=ant"
        replies = [
            client.get(f"/api/{path}", status=200, buffered=True) for path in (*paths, "conversation/export")
        ]
        replies.append(client.post("/testing/battle_history", {"llm": 1}, status=200))
        return {"Question" in reply.text or "fair reply" in reply.text for reply in replies}

    vote_for(member, offer(member, essays), "ant")
    assert readable(member) == {True}
    admin.patch(f"/dataset/update/{essays}", {"hidden": True}, status=200)
    offer(member, essays, status=401)
    assert (readable(member), readable(admin)) == ({False}, {True})
    admin.delete(f"/dataset/delete/{essays}", status=200)
    assert (readable(member), len(exported(member))) == ({False}, 1)
