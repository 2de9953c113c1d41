import pytest

from tests.support.quiz import quiz

pytestmark = pytest.mark.extended


def test_params_are_set_and_tuned(arena, provider):
    params = ("--param", "stop=END", "--param", "seed=3", "--params", '{"top_k": 2}')
    added = arena.json("model", "add", "m", "--url", provider.url, *params, "--price-cached", 0.5)
    assert (added["params"], added["price_cached"]) == ({"stop": "END", "seed": 3, "top_k": 2}, 0.5)
    arena("model", "tune", "m", "--param", "max_tokens=99", "--unset", "stop", "--unset", "top_k")
    arena("model", "check", "m")
    assert provider.requests[0].json.keys() == {"model", "messages", "seed", "max_tokens"}
    assert "NAME=VALUE" in arena("model", "tune", "m", "--param", "max_tokens", status=2).stderr


def test_a_variant_is_made_in_one_step(arena, provider, tmp_path):
    (template := tmp_path / "template.txt").write_text("问：{question}\n", encoding="utf-8")
    arena("model", "add", "m", "--url", provider.url)
    options = ("--system", "Be brief.", "--template", template, "--param", "temperature=0.5")
    made = arena.json("model", "variant", "m", "brief", *options)
    own = {"baseId": 1, "system": "Be brief.", "template": "问：{question}", "params": {"temperature": 0.5}}
    assert own.items() <= made.items()
    assert "variant of 1" in arena("model", "list", COLUMNS="200").stdout


def test_eval_keeps_models_with_other_params_apart(arena, provider, tmp_path):
    (file := tmp_path / "quiz.csv").write_text(quiz(2))
    plain = ("eval", file, "--preset", "anthropic", "--url", provider.origin, "--model", "m")
    warm = (*plain, "--param", "temperature=1")
    runs = [arena.json(*command) for command in (warm, plain, warm)]
    assert [(run["llm_name"], run["settings"]["temperature"]) for run in runs] == [
        ("m", 1),
        ("m (2)", 0),
        ("m", 1),
    ]
    assert {request.json["max_tokens"] for request in provider.requests} == {64000}
    assert "model variant" in arena("eval", file, "--model", "m", "--param", "seed=1", status=2).stderr


def test_eval_asks_anew_after_a_run_of_empty_replies(arena, provider, tmp_path):
    (file := tmp_path / "quiz.csv").write_text(quiz(2))
    command = ("eval", file, "--url", provider.url, "--model", "m")
    provider.reply = ""
    assert "2 of 2 replies are empty" in arena(*command, status=3).stdout
    provider.reply = "A"
    assert arena.json(*command)["credit"] == 100
