"""The pages' shell examples, against `arena serve`."""

import json
import os
import re
import shutil
import subprocess

import pytest
import requests
from sseclient import SSEClient

from tests.support.client import PASSWORD
from tests.support.provider import Provider
from tests.support.service import ROOT, Service

DOCS = ROOT / "docs"
VERDICT = {"clarity": 8, "specificity": 7, "context": 4, "task_fit": 6, "comment": "Say why it is late."}


def answer(request):
    if "task_fit" in request.prompt:
        return json.dumps(VERDICT)
    if "Count to ten." in request.prompt:
        return ["one, ", "two, three, fo", "ur, five"]
    return "Madrid.</ai>\n<user>And of Italy?" if "Spain" in request.prompt else "Dear client,"


@pytest.fixture(scope="module")
def served_admin(tmp_path_factory):
    with Provider(answer) as provider, Service(tmp_path_factory.mktemp("examples") / "served") as service:
        admin = service.login()
        admin.add_model("default", provider, is_default=True)
        yield admin


def run_examples(page, **variables):
    if not all(map(shutil.which, ("bash", "curl", "jq"))):
        pytest.skip("the examples need bash, curl and jq")
    script = "\n".join(re.findall(r"```sh\n(.*?)```", (DOCS / page).read_text(), re.S))
    environment = {"PATH": os.environ["PATH"], **variables}
    command = ["bash", "-euo", "pipefail", "-c", script]
    return subprocess.run(
        command, cwd=ROOT, env=environment, check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def test_the_api_example(served_admin, provider):
    output = run_examples("api.md", ARENA=served_admin.app, PASSWORD=PASSWORD, MODEL_URL=provider.url)
    uploaded, run = map(json.loads, output.splitlines())
    assert uploaded == {"content_size": len(provider.requests), "warnings": []}
    assert run["status"] == "done"
    assert run["interval"][0] < run["credit"] < run["interval"][1]


def test_the_prompt_example(served_admin):
    whole, streamed = run_examples("prompt-api.md", ARENA=served_admin.app).split("\n", 1)
    assert json.loads(whole) == {"text": "Madrid."}
    assert streamed == 'data: {"text": "one, "}\n\ndata: {"text": "two, three, "}\n\n'


def test_the_tutor_example(served_admin):
    output = run_examples("tutor.md", ARENA=served_admin.app, TOKEN=served_admin.token)
    message, metrics = map(json.loads, output.splitlines())
    assert (message["response_text"], message["query_score"]) == ("Dear client,", [8, 7, 4, 6])
    assert metrics == [6.25, 0]


def test_a_third_party_client_reads_the_stream_over_a_socket(served_admin):
    with requests.post(
        f"{served_admin.app}/prompt/generate/stream",
        json={"prompt": "Count to ten."},
        headers={"Authorization": served_admin.token},
        stream=True,
        timeout=60,
    ) as response:
        pieces = [json.loads(event.data)["text"] for event in SSEClient(response).events()]
    assert pieces == ["one, ", "two, three, fo", "ur, five"]
