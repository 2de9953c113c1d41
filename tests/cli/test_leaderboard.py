"""`arena leaderboard` and `arena compare`."""

import pytest
from rich.cells import cell_len

from tests.support.questions import choice_csv, number, right, wrong


@pytest.fixture
def tested(admin, make_provider, worker):
    dataset = admin.add_dataset("quiz", choice_csv(20))
    admin.add_dataset("untouched", choice_csv(2))
    for name, misses in (("weak", 12), ("[bold]strong", 0), ("near", 1)):
        provider = make_provider(lambda request, n=misses: (wrong if number(request) < n else right)(request))
        admin.run(admin.add_model(name, provider), dataset)


def test_an_empty_leaderboard_names_the_next_step(arena):
    assert "arena eval" in arena("leaderboard").stdout


def test_the_leaderboard_is_the_services(arena, admin, tested):
    admin.post("/testing/battle_result", {"llm1": 1, "llm2": 2, "winner": 1, "round": 1, "result": []})

    lines = arena("leaderboard").stdout.splitlines()[2:5]

    assert [line.split()[0] for line in lines] == ["[bold]strong", "near", "weak"]
    assert "40.0 (21.9 to 61.3)" in lines[2] and "on 1 of 2" in lines[2] and "provisional" in lines[2]
    assert {"message": "ok"} | arena.json("leaderboard") == admin.get("/ranking/leaderboard").json
    assert "untouched" not in arena("leaderboard", "--dataset", "quiz").stdout


def test_a_comparison_gives_a_verdict_only_beyond_chance(arena, tested):
    assert "quiz: near is better" in arena("compare", "weak", "near").stdout
    assert "cannot tell the two apart" in arena("compare", 2, "near").stdout
    (result,) = arena.json("compare", "weak", "near")["data"]
    assert (result["difference"], result["wins2"]) == (pytest.approx(-55), 11)
    assert "no finished run" in arena("compare", "weak", "near", "--dataset", "untouched", status=1).stderr


def test_a_wide_leaderboard_is_cut_into_tables_that_fit(arena, admin):
    models = admin.add_model("weak"), admin.add_model("强模型")
    for column in range(6):
        dataset = admin.add_dataset(f"dataset-{column}", choice_csv(2))
        for model, credit in list(zip(models, (6.25, 90), strict=True))[: 2 if column else 1]:
            admin.post("/ranking/update", {"llmId": model, "datasetId": dataset, "credit": credit})

    *tables, notes = arena("leaderboard", COLUMNS="80").stdout.split("\n\n")

    assert all(cell_len(line) <= 80 for table in tables for line in table.splitlines())
    assert {tuple(line.split()[0] for line in table.splitlines()[2:]) for table in tables} == {
        ("强模型", "weak")
    }
    assert "".join(tables).count("6.3, entered by an admin") == 6
    assert "Ranked on what the models share: dataset-1, " in notes


def test_variants_sit_under_their_base(arena, admin, provider):
    dataset, base = admin.add_dataset("quiz", choice_csv(2)), admin.add_model("base", provider)
    others = admin.add_model("other"), admin.add_model("terse", baseId=base, system="Be brief.")
    for model, credit in zip((base, *others), (10, 50, 90), strict=True):
        admin.post("/ranking/update", {"llmId": model, "datasetId": dataset, "credit": credit})
    lines = arena("leaderboard").stdout.splitlines()[2:5]
    assert [line.split("  ")[0] for line in lines] == ["base", "↳ terse", "other"]
