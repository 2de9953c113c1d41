"""Instructions, tool calls and code, from an upload to a scored run."""

import json
import shutil
from io import BytesIO

import pytest

from tests.support.marking import jsonl
from tests.support.provider import Response, completion

pytestmark = pytest.mark.usefixtures("worker")
FIND = {"name": "geo.find", "parameters": {"type": "dict", "properties": {"city": {"type": "string"}}}}
CALLING = [
    {
        "id": city,
        "question": city,
        "tools": [FIND],
        "tool_calls": [{"name": "geo.find", "arguments": {"city": city}}],
    }
    for city in ("Lima", "Oslo")
]
CODING = jsonl(*({"text": f"Return {n}.", "test_list": [f"assert f() == {n}"]} for n in (1, 2)))


def add(admin, content):
    return admin.add_dataset("rows", content, "rows.jsonl")


def skipped(admin, llm, dataset):
    reply = admin.post("/testing/testing", {"llmId": llm, "datasetId": dataset}, status=200).json
    assert reply["runIds"] == []
    return reply["skipped"][0]["reason"]


def test_instructions_are_offered_sent_as_written_and_summed_up(admin, provider):
    kinds = [["punctuation:no_comma", "startend:quotation"], ["punctuation:no_comma"]]
    rows = [{"prompt": f" {{Say}} {n}. ", "instruction_id_list": each} for n, each in enumerate(kinds)]
    dataset = admin.add_dataset("rows")
    recipe = admin.upload(dataset, jsonl(*rows), "rows.jsonl", status=200).json["suggested_recipe"]
    admin.put(f"/dataset/recipe/{dataset}", recipe, status=200)
    provider.reply = 'Sure:\n"Hi"'
    run = admin.run(admin.add_model("model", provider), dataset)
    assert sorted(request.prompt for request in provider.requests) == [row["prompt"] for row in rows]
    by_kind = {row["kind"]: row["credit"] for row in run["instructions"].pop("kinds")}
    assert by_kind == {"punctuation:no_comma": 100, "startend:quotation": 0}
    assert {name: (share["correct"], share["total"]) for name, share in run["instructions"].items()} == {
        "prompt_strict": (1, 2),
        "prompt_loose": (2, 2),
        "instruction_strict": (2, 3),
        "instruction_loose": (3, 3),
    }
    assert run["credit"] == 50


def test_ifbench_is_refused_by_the_name_of_a_kind(admin, shared_data):
    content = (shared_data / "benchmarks" / "ifbench.parquet").read_bytes()
    recipe = json.dumps({"checks": ["instructions"]})
    refusal = admin.upload(
        admin.add_dataset("ifbench"), content, "ifbench.parquet", recipe=recipe, status=400
    )
    assert "which is not among IFEval's 25 kinds" in refusal.text


def test_tools_go_out_and_calls_are_stored_and_checked(admin, provider):
    call = {"id": "1", "type": "function", "function": {"name": "geo_find", "arguments": '{"city": "Lima"}'}}
    provider.reply = Response(200, completion(None, "tool_calls", tool_calls=[call]))
    run = admin.run(admin.add_model("model", provider), add(admin, jsonl(*CALLING)))
    assert provider.requests[0].json["tools"][0]["function"]["parameters"]["type"] == "object"
    assert (run["credit"], run["tool_calls"]["faults"]) == (50, [{"fault": "wrong_arguments", "count": 1}])
    [_, wrong] = admin.get(f"/testing/run/{run['id']}/items").json["data"]
    assert wrong["tool_calls"] == [{"name": "geo.find", "arguments": {"city": "Lima"}}]
    assert wrong["checks"][0]["reason"] == 'geo.find: `city` is "Lima"; expected "Oslo".'


def test_a_model_that_cannot_carry_tools_is_skipped(admin, provider):
    llm = admin.add_model("model", api_url=f"{provider.base_url}/generate", api_data='{"inputs": "$PROMPT"}')
    assert "tools" in skipped(admin, llm, add(admin, jsonl(*CALLING)))
    assert provider.requests == []


def imported(admin, rows, status=200, **form):
    file = BytesIO(jsonl(*rows).encode()), "made.jsonl"
    form |= {"llmId": admin.add_model("model"), "datasetId": add(admin, jsonl(*CALLING)), "file": file}
    reply = admin.post("/testing/import", data=form, status=status)
    return admin.finished_run(reply.json["runId"]) if status == 200 else reply.text


def test_calls_made_elsewhere_are_imported(admin):
    made = [{"name": "geo_find", "arguments": '{"city": "Oslo"}'}]
    run = imported(
        admin, [{"id": "Oslo", "calls": made, "ok": True}, {"id": "Lima", "calls": [], "ok": False}]
    )
    assert (run["credit"], run["tool_calls"]["faults"]) == (50, [{"fault": "no_call", "count": 1}])


def test_bfcls_published_calls_are_imported_with_the_types_of_their_numbers(admin, shared_data):
    rows, made = (
        (shared_data / name).read_text().splitlines()[:20]
        for name in ("benchmarks/bfcl.jsonl", "replies/bfcl_gpt4o.jsonl")
    )
    file = BytesIO("\n".join(made).encode()), "made.jsonl"
    form = {"llmId": admin.add_model("model"), "datasetId": add(admin, "\n".join(rows)), "file": file}
    run = admin.finished_run(admin.post("/testing/import", data=form, status=200).json["runId"])
    assert run["correct"] == sum(json.loads(line)["correct"] for line in made) == 19


def test_the_key_in_a_file_of_replies_is_not_taken_for_the_calls_made(admin):
    assert "the dataset's own" in imported(admin, [row | {"reply": "No."} for row in CALLING], status=400)


def test_code_is_not_run_until_it_is_allowed(admin, provider):
    assert "ARENA_RUN_CODE=true" in skipped(admin, admin.add_model("model", provider), add(admin, CODING))
    assert provider.requests == []


@pytest.mark.skipif(not shutil.which("bwrap"), reason="bubblewrap is not installed")
def test_code_is_tested_and_repeats_give_pass_at_k(admin, provider, configure):
    configure(run_code=True)
    replies = iter(["def f(): return 1", "No idea."])
    provider.reply = lambda request: next(replies) if "Return 1" in request.prompt else "def f(): return 1"
    run = admin.run(admin.add_model("model", provider), add(admin, CODING), repeats=2)
    assert run["tests"] == {"passed": 1, "failed": 2, "limit": 0, "no_code": 1}
    assert (run["credit"], run["pass_any"]) == (25, 50)
    assert run["pass_at_k"]
