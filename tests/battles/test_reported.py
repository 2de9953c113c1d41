from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.battles import arena, exported, report

ROUNDS = [
    {"question": "q1", "answerA": "a1", "answerB": "b1"},
    {"question": "q2", "answerA": "a2", "answerB": "b2"},
]


@pytest.fixture
def models(admin):
    return [admin.add_model(name) for name in ("ant", "bee", "cat")]


def elo(client, llm_id):
    return client.get(f"/testing/retrieve/{llm_id}", status=200).json["elo_credit"]


def history(client, llm_id, **values):
    return client.post("/testing/battle_history", {"llm": llm_id, **values}, status=200).json


def completions(first="ant", second="bee", **values):
    pair = [{"content": f"by {name}", "model_name": name} for name in (first, second)]
    return {"prompt": "Why?", "completions": pair, "rating": 1, **values}


@pytest.mark.parametrize(("winner", "gain"), [(1, 16), (0, 0), ("-1", -16)])
def test_elo_moves_with_k_32(member, models, winner, gain):
    report(member, models[0], str(models[1]), winner)
    assert [elo(member, each) for each in models] == [1500 + gain, 1500 - gain, 1500]


def test_votes_that_arrive_together_all_count(member, other_member, models):
    ant, bee, _ = models
    votes = [(member, ant, bee, 1), (other_member, bee, ant, -1)] * 12
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda vote: report(*vote), votes))
    lead = 0
    for _ in votes:
        lead += 32 / (1 + 10 ** (2 * lead / 400))
    assert (elo(member, ant), elo(member, bee)) == pytest.approx((1500 + lead, 1500 - lead), abs=0.01)
    assert arena(member)["ant"]["votes"] == history(member, ant)["total"] == 24


@pytest.mark.parametrize(
    "change", [{"llm2": 1}, {"llm2": 99}, {"llm1": None}, {"winner": 2}, {"winner": None}, {"round": -1}]
)
def test_a_bad_report_is_refused(member, models, change):
    member.post("/testing/battle_result", {"llm1": 1, "llm2": 2, "winner": 1, **change}, status=400)
    assert exported(member) == []


def test_an_oversized_result_is_refused(member, models):
    member.post(
        "/testing/battle_result", {"llm1": 1, "llm2": 2, "winner": 1, "result": "x" * 2**20}, status=413
    )


def test_any_result_comes_back_as_sent(member, models):
    results = [
        ROUNDS,
        {"b": [1, None], "a": "中\0\ud83d"},
        "text",
        1.0,
        10**30,
        None,
        False,
        [],
        [{"answerA": 1}],
    ]
    for result in results:
        report(member, 1, 2, result=result)
    assert repr([battle["result"] for battle in history(member, 2)["data"]]) == repr(results)
    assert len(exported(member)) == len(results)


def test_history_shows_texts_only_to_members(member, stranger, models):
    report(member, 2, 1, -1, round=2, result=ROUNDS)
    report(member, 2, 3)
    (battle,) = history(stranger, 1)["data"]
    expected = {"llm1": 2, "llm2": 1, "winner": -1, "round": 2, "result": [], "user_id": 0}
    assert expected.items() <= battle.items()
    stranger.post("/testing/battle_history", {"llm": 99}, status=400)


def test_history_names_the_voter_only_to_them_and_to_admins(admin, member, other_member, models):
    report(member, 1, 2)
    named = [history(client, 1)["data"][0]["user_id"] for client in (member, admin, other_member)]
    assert named == [member.id, member.id, 0]


def test_history_starts_with_the_newest_page(member, models):
    for first, second in [(1, 2), (3, 1), (2, 3), (1, 3), (2, 1), (1, 2)]:
        report(member, first, second)
    pages = [history(member, 1, page=page, page_size=2) for page in (1, 2, 3, 4)]
    assert [[battle["id"] for battle in page["data"]] for page in pages] == [[5, 6], [2, 4], [1], []]


def test_battle_match_takes_the_nearest_and_prefers_callable_models(admin, provider):
    def match(llm_id):
        return admin.post("/testing/battle_match", {"llmId": llm_id}, status=200).json

    ant = admin.add_model("ant")
    assert match(ant) == {"message": "ok"}
    bee, cat = admin.add_model("bee"), admin.add_model("cat")
    report(admin, ant, bee)
    assert match(ant)["llmId"] == cat
    dog = admin.add_model("dog", provider)
    report(admin, cat, dog, times=3)
    assert match(ant)["llmId"] == dog
    admin.post("/testing/battle_match", {"llmId": 99}, status=400)


def test_ratings_with_completions_are_exported_and_averaged(member, models):
    for rating in (1, 1, 2, 0, -1):
        reply = member.post("/api/rating", completions(rating=rating, feedback="Hm"), status=200)
        assert reply.json == {"success": True}
    votes = exported(member)
    assert [vote["rating"] for vote in votes] == [1, 1, 2, 0, -1]
    assert completions(feedback="Hm").items() <= votes[0].items()
    assert member.get("/api/rating/model", {"model_name": "bee"}).json == {"ratings": votes}
    assert member.get("/api/rating/model?model_name=cat").json == {"ratings": []}
    assert member.get("/api/rating/model/average?model_name=ant").json == {"average_rating": 0.4}
    rankings = member.get("/api/rating/ranking").json["rankings"]
    assert [(row["model_name"], row["average_rating"]) for row in rankings] == [
        ("ant", 0.4),
        ("bee", 0.2),
        ("cat", 0),
    ]
    member.get("/api/rating/model?model_name=nobody", status=400)


@pytest.mark.parametrize(
    "body",
    [
        {},
        completions(second="nobody"),
        completions(second="ant"),
        completions(rating=3),
        completions(rating=None),
    ],
)
def test_a_bad_rating_is_refused(member, models, body):
    member.post("/api/rating", body, status=400)


def test_members_export_their_own_conversations_and_admins_all(admin, member, other_member, models):
    def replies(client):
        rows = client.get("/api/conversation/export", status=200).json["conversations"]
        return [(row["prompt"], row["completions"], row["model_name"]) for row in rows]

    assert replies(member) == []
    report(member, 1, 2, result=ROUNDS)
    other_member.post("/api/rating", completions(), status=200)
    assert replies(member) == [
        ("q1", "a1", "ant"),
        ("q1", "b1", "bee"),
        ("q2", "a2", "ant"),
        ("q2", "b2", "bee"),
    ]
    assert replies(admin) == replies(member) + replies(other_member)


@pytest.mark.parametrize(
    "route",
    [
        "POST /testing/battle_match",
        "POST /testing/battle_result",
        "POST /api/chat/initiate",
        "POST /api/chat/",
        "POST /api/rating",
        "GET /api/rating/export",
        "GET /api/rating/model",
        "GET /api/rating/model/average",
        "GET /api/rating/ranking",
        "GET /api/conversation/export",
    ],
)
def test_a_token_is_needed(stranger, route):
    stranger.request(*route.split(), status=401)
