"""Which datasets the leaderboard ranks on, and which models it lists."""

import pytest

from tests.support.quiz import quiz


@pytest.fixture
def board(admin):
    """Enters each model's scores, None for a gap, and gives the reply for a query."""

    def enter(**scores):
        width = len(next(iter(scores.values())))
        datasets = [admin.add_dataset(f"set {number}", quiz(2)) for number in range(width)]
        for name, credits in scores.items():
            model = admin.add_model(name)
            for dataset, credit in zip(datasets, credits, strict=True):
                if credit is not None:
                    admin.post("/ranking/update", {"llmId": model, "datasetId": dataset, "credit": credit})
        return lambda query="": admin.get(f"/ranking/leaderboard?{query}", status=200).json

    return enter


def column(reply, key):
    return {model["name"]: model[key] for model in reply["data"]}


def test_one_more_dataset_does_not_lift_a_weak_model(board):
    reply = board(weak=[40, 50, 42], strong=[90, 92, None], untested=[None] * 3)()
    assert column(reply, "place") == {"strong": 1, "weak": 2, "untested": None}
    assert [dataset["shared"] for dataset in reply["datasets"]] == [True, True, False]
    assert column(reply, "shared_average") == {"strong": 91, "weak": 45, "untested": None}
    assert column(reply, "average") == {"strong": 91, "weak": 44, "untested": None}


def test_a_newcomer_is_placed_by_what_it_has_and_reorders_nobody(board):
    reply = board(first=[95, 60, 70], second=[85, 50, 60], third=[99, 10, 10], easy=[90, None, None])()
    assert column(reply, "place") == {"first": 1, "second": 2, "easy": 3, "third": 4}
    assert column(reply, "shared_average") == {"first": 75, "second": 65, "easy": None, "third": 119 / 3}


def test_equals_share_a_place_and_a_model_with_nothing_in_common_comes_last(board):
    reply = board(one=[10, None], two=[10, None], apart=[None, 100])()
    assert column(reply, "place") == {"one": 1, "two": 1, "apart": 3}


def test_chosen_datasets_alone_make_the_averages_and_the_order(admin, board):
    read = board(sums=[90, 10, 10], words=[20, 80, 60])
    assert column(read("datasetId=1&datasetId=3"), "average") == {"sums": 50, "words": 40}
    assert column(read("datasetId=1"), "place") == {"sums": 1, "words": 2}
    assert column(read(), "place") == {"sums": 2, "words": 1}
    admin.get("/ranking/leaderboard?datasetId=9", status=400)


def test_a_dataset_with_no_file_is_in_no_models_average(admin, board):
    read = board(model=[100])
    admin.post(
        "/ranking/update", {"llmId": 1, "datasetId": admin.add_dataset("empty"), "credit": 0}, status=200
    )
    assert [dataset["in_average"] for dataset in read()["datasets"]] == [True, False]
    assert column(read(), "average") == column(read(), "shared_average") == {"model": 100}
    assert admin.get("/ranking/average_list?by=llm").json["data"] == [100]


def test_a_model_that_is_only_a_judge_is_left_out_and_only_an_admin_says_so(admin, member, board):
    read = board(judge=[100], model=[50])
    assert read()["datasets"][0]["average"] == 75
    admin.patch("/testing/update/1", {"judge_only": True}, status=200)
    member.add_model("shy", judge_only=True)
    assert column(read(), "place") == {"model": 1, "shy": None}
    assert read()["datasets"][0]["average"] == 50


def test_a_cell_tells_of_its_runs_own_template_and_gives_its_warning_a_code(admin, provider, worker):
    key = {"llmId": admin.add_model("model", provider), "datasetId": admin.add_dataset("quiz", quiz(2))}
    admin.run(*key.values())
    assert admin.post("/ranking/retrieve", key).json["own_template"] is False
    admin.run(*key.values(), template="Quick: {question}")
    admin.patch("/testing/update/1", {"model_name": "another"}, status=200)
    cell = admin.post("/ranking/retrieve", key).json
    assert cell["own_template"] is True
    assert cell["notices"] == [{"code": "cell-endpoint-changed", "message": cell["warning"], "values": {}}]
    variant = admin.add_model("variant", baseId=1, template="Slow: {question}")
    admin.run(variant, 1)
    assert admin.post("/ranking/retrieve", key | {"llmId": variant}).json["own_template"] is False
