"""What a run says where the provider, and not the model, explains its score."""

import pytest

from arena.caller.reading.model_names import is_another_model
from arena.caller.reading.telltales import undated, was_cut
from tests.support.provider import Response, completion
from tests.support.questions import number
from tests.support.quiz import quiz

FILLER = "The quick brown fox jumps over the lazy dog. "


def run_with(admin, provider, reply, content=None, **settings):
    provider.reply = lambda request: Response(200, body) if isinstance(body := reply(request), dict) else body
    return admin.run(admin.add_model("m", provider, **settings), admin.add_dataset("d", content or quiz(8)))


def codes(run):
    return [notice["code"] for notice in run["notices"]]


def cells(admin):
    return admin.post("/ranking/list_selected_credit", {"llmId": 1}, status=200).json["data"]


@pytest.mark.parametrize(
    ("reply", "code"),
    [(completion(None, reasoning_content="Answer: A"), "only-reasoning"), (completion("\n "), "empty")],
)
def test_mostly_empty_replies_set_no_cell_and_the_advice_names_the_cause(
    admin, provider, worker, reply, code
):
    run = run_with(admin, provider, lambda request: reply if number(request) < 5 else "A")
    assert (run["status"], run["empty"], codes(run)) == ("incomplete", 5, [code])
    assert [cell["credit"] for cell in cells(admin)] == [None]


@pytest.mark.extended
def test_a_reason_that_no_cap_would_mend_is_named_and_the_cap_is_named_by_params(admin, provider, worker):
    replies = {0: completion("Let me", "some_new_reason"), 1: completion("Let me", "length")}
    run = run_with(admin, provider, lambda request: replies.get(number(request), "A"))
    assert (run["truncated"], codes(run)) == (2, ["unfinished", "truncated"])
    assert "some_new_reason (1)" in run["warning"]
    assert "1 of 8 truncated" in run["warning"]
    assert "max_tokens in the model's params" in run["warning"]


@pytest.mark.parametrize(("other", "warned"), [("big-2026-01-15", []), ("small", ["served-model-changed"])])
@pytest.mark.extended
def test_a_fallback_is_warned_of_and_a_dated_name_is_none(admin, provider, worker, other, warned):
    run = run_with(
        admin, provider, lambda request: {**completion("A"), "model": "big" if number(request) else other}
    )
    assert (run["served_models"], codes(run)) == (["big", other], warned)


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ("openai/gpt-4o-2024-08-06", "GPT-4o", True),
        ("claude-haiku-4-5-20251001", "claude-haiku-4-5@20251001", True),
        ("gpt-4-0613", "gpt-4", True),
        ("gemini-2.5-flash-preview-09-2025", "gemini-2.5-flash-preview-05-20", True),
        ("doubao-seed-1-6-251015", "doubao-seed-1-6", True),
        ("mistral-large-2411", "mistral-large-latest", True),
        ("gpt-4o-mini-2024-07-18", "gpt-4o-2024-07-18", False),
        ("claude-opus-4-5", "claude-opus-4-6", False),
        ("llama3:70b", "llama3:8b", False),
        ("ft-1001abc", "ft", False),
    ],
)
def test_which_names_are_one_models(first, second, same):
    assert (undated(first) == undated(second)) is same


@pytest.mark.parametrize(
    ("settings", "warned"), [({}, ["served-model-other"]), ({"preset": "azure", "api_key": "k"}, [])]
)
def test_a_fallback_that_answers_the_whole_run_is_warned_of(admin, provider, worker, settings, warned):
    reply = {**completion("A"), "model": "gpt-4o-mini-2024-07-18"}
    run = run_with(admin, provider, lambda request: reply, model_name="gpt-4o", **settings)
    assert (run["status"], codes(run)) == ("done", warned)


OTHER_MODELS = """
    gpt-4o claude-3-5-haiku-20241022 | openai/gpt-5 openai/gpt-5-nano | gpt-4.1-mini gpt-4.1-2025-04-14
    gpt-5 gpt-4o | gpt-4.1 gpt-4o | o3 o4-mini | o3 gpt-4o | claude-opus-4-5 claude-sonnet-4-5-20250929
    claude-sonnet-4-5 claude-sonnet-4-20250514 | claude-opus-4-5 claude-opus-4-1
    gemini-2.5-pro gemini-2.5-flash | gemini-2.5-flash gemini-2.5-flash-lite
    gemini-pro-latest gemini-2.5-flash | llama3:70b llama3:8b | mistral-large-latest mistral-small-2503
    qwen-max qwen-plus | deepseek-chat qwen2.5-72b-instruct | deepseek-r1 deepseek-v3 | ours-70b ours-7b
    llama-3.3-70b /models/Llama-3.2-3B-Q4_K_M.gguf | llama-3.3-70b meta-llama/Llama-3.1-70B-Instruct
"""
SAME_MODELS = r"""
    gpt-4o gpt-4o-2024-08-06 | openai/gpt-4o GPT-4o | chatgpt-4o-latest gpt-4o
    gpt-35-turbo gpt-3.5-turbo-0125 | gpt-4-turbo-preview gpt-4-0125-preview | gpt4-prod gpt-4o
    gpt-5-chat-latest gpt-5.1-chat | o3 o3-2025-04-16 | claude-sonnet-4-0 claude-sonnet-4-20250514
    claude-3-5-sonnet-latest claude-3-5-sonnet-20241022
    us.anthropic.claude-3-5-haiku-20241022-v1:0 claude-3-5-haiku
    anthropic/claude-sonnet-4.5 claude-4.5-sonnet | gemini-flash-latest gemini-2.5-flash-preview-09-2025
    models/gemini-1.5-pro gemini-1.5-pro-002 | deepseek-chat deepseek-v4-flash
    deepseek-r1:8b DeepSeek-R1-Distill-Llama-8B | mistral-tiny open-mistral-7b | smart claude-opus-4-5
    openrouter/auto gpt-4o | llama3 llama3:latest | llama-3.1-8b tgi | kimi-latest moonshot-v1-8k
    gpt-3.5-turbo /models/qwen2.5-7b-instruct-q4_k_m.gguf | qwen C:\models\a.gguf
    qwen3:4b Qwen3-4B-Instruct-2507 | llama-3.1-8b accounts/fireworks/models/llama-v3p1-8b-instruct
    meta.llama3-1-70b-instruct-v1:0 llama-3.1-70b | ep-20240612-abcde doubao-pro-32k-240615
    doubao-1.5-pro-32k doubao-1-5-pro-32k-250115 | qwen3:30b Qwen3-30B-A3B | gpt-oss:20b openai/gpt-oss-20b
    mistral-7b-v0.3 mistral-7b-instruct | phi3 Phi-3-mini-4k-instruct
"""


@pytest.mark.parametrize(
    ("pairs", "differ"), [(OTHER_MODELS, True), (SAME_MODELS, False)], ids=["other", "same"]
)
def test_which_served_names_are_plainly_not_the_one_asked_for(pairs, differ):
    listed = [pair.split() for line in pairs.strip().splitlines() for pair in line.split("|")]
    assert [pair for pair in listed if is_another_model(*pair) is not differ] == []


def long_quiz():
    return quiz(4).replace("Question 0?", f"{FILLER * 500}Question 0?")


@pytest.mark.parametrize(("context", "warned"), [(2048, ["prompts-cut"]), (8192, [])])
@pytest.mark.extended
def test_too_few_input_tokens_show_a_prompt_that_was_cut(admin, provider, worker, context, warned):
    def reply(request):
        return {**completion("A"), "usage": {"prompt_tokens": min(len(request.prompt) // 4, context)}}

    assert codes(run_with(admin, provider, reply, long_quiz())) == warned


@pytest.mark.parametrize("text", [" " * 50_000, "=" * 50_000, "internationalization " * 1000, "中文" * 3000])
def test_text_that_takes_few_tokens_is_not_taken_for_cut(text):
    assert not was_cut([text], 2000)


@pytest.mark.extended
def test_a_prompt_that_ollama_cannot_hold_is_warned_of_until_num_ctx_is_raised(admin, provider, worker):
    def ollama(request):
        context = request.json["options"].get("num_ctx", 4096)
        if (fits := len(request.prompt) // 4 < context) or request.json.get("truncate", True):
            return {"message": {"content": "A" if fits else "B"}, "done": True}
        return Response(400, {"error": "the request exceeds the available context size"})

    run = run_with(admin, provider, ollama, long_quiz(), preset="ollama", api_url=provider.origin)
    assert (run["wrong"], run["refused"], codes(run)[0]) == (0, 1, "too-long")
    admin.patch("/testing/update/1", {"params": {"num_ctx": 16384}}, status=200)
    assert "changed" in cells(admin)[0]["warning"]
    run = admin.run(1, 1)
    assert (run["credit"], run["warning"]) == (100, None)


@pytest.mark.parametrize(("counted", "cost", "warned"), [(8, 8, []), (6, 6, ["cost-not-whole"])])
@pytest.mark.extended
def test_a_cost_is_whole_or_marked_as_not(admin, provider, worker, counted, cost, warned):
    def reply(request):
        return completion("A") | ({} if number(request) < counted else {"usage": None})

    run = run_with(admin, provider, reply, price_input=1e5)
    assert (run["cost"], run["cost_whole"], codes(run)) == (cost, not warned, warned)
    assert cells(admin)[0]["cost"] == (None if warned else cost)


@pytest.mark.extended
def test_the_temperature_of_a_users_body_is_recorded(admin, provider, worker):
    body = {"messages": [{"role": "user", "content": "$PROMPT"}], "temperature": 0.7}
    assert run_with(admin, provider, lambda request: "A", api_data=body)["settings"]["temperature"] == 0.7
