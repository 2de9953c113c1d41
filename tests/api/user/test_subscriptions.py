def score(admin, llm_id, dataset_id, credit):
    admin.post("/ranking/update", {"llmId": llm_id, "datasetId": dataset_id, "credit": credit}, status=200)


def inbox(client):
    return client.get("/user/list_message", status=200).json["msgs"]


def test_subscribing_toggles(member, stranger):
    model = member.add_model("model", api_headers={"Authorization": "Bearer sk-0123456789abcdef"})
    dataset = member.add_dataset("dataset")
    for toggle, body, listing, key in (
        ("subscribe", {"llmId": model}, "list_subscription", "llms"),
        ("subscribe_llm", {"llmId": str(model)}, "list_llm_subscription", "llms"),
        ("subscribe_dataset", {"datasetId": dataset}, "list_dataset_subscription", "datasets"),
    ):
        for is_on in (True, False):
            assert member.post(f"/user/{toggle}", body, status=200).json["subscribed"] is is_on
            listed = stranger.get(f"/user/{listing}/{member.id}", status=200)
            assert [row["id"] for row in listed.json[key]] == [1] * is_on
            assert "0123456789abcdef" not in listed.text
        member.post(f"/user/{toggle}", dict.fromkeys(body, 99), status=400)
        stranger.get(f"/user/{listing}/99", status=400)


def test_a_new_score_reaches_each_subscriber_once(member, other_member, admin):
    first, second, dataset = admin.add_model("first"), admin.add_model("second"), admin.add_dataset("quiz")
    member.post("/user/subscribe", {"llmId": first}, status=200)
    member.post("/user/subscribe_dataset", {"datasetId": dataset}, status=200)
    other_member.post("/user/subscribe", {"llmId": second}, status=200)
    score(admin, first, dataset, 81.27)
    score(admin, second, dataset, 0)
    assert [m["msg"] for m in inbox(member)] == ["first scored 81.3 on quiz.", "second scored 0.0 on quiz."]
    (message,) = inbox(other_member)
    assert (message["author"], message["msg_type"], message["read"]) == (0, "Score", False)
    assert message["msg_content"].items() >= {"llmId": second, "datasetId": dataset, "credit": 0}.items()
    assert inbox(admin) == []


def test_subscriptions_go_with_their_user_or_their_model(member, other_member, admin):
    model, dataset = admin.add_model("model"), admin.add_dataset("quiz")
    for subscriber in (member, other_member):
        subscriber.post("/user/subscribe", {"llmId": model}, status=200)
    other_member.delete(f"/user/delete/{other_member.id}", status=200)
    score(admin, model, dataset, 50)
    admin.delete(f"/testing/delete/{model}", status=200)
    assert member.get(f"/user/list_subscription/{member.id}").json["llms"] == []
    assert len(inbox(member)) == 1
