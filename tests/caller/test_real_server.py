"""A real inference server answers: `transformers serve`, in a venv of its own, with DistilGPT2."""

import subprocess
from contextlib import suppress

import pytest
import requests

from benchmarks.support.service import free_port
from benchmarks.support.venvs import offline_environment, peer_venv
from tests.support.client import wait_for
from tests.support.quiz import quiz

pytestmark = [pytest.mark.extended, pytest.mark.timeout(900)]

DOWNLOAD = """
import sys, huggingface_hub
files = ["*.json", "merges.txt", "model.safetensors"]
huggingface_hub.snapshot_download("distilbert/distilgpt2", local_dir=sys.argv[1], allow_patterns=files)
"""
# The model has no chat template of its own and follows no instruction, but it does go on with a pattern.
CHAT_TEMPLATE = (
    "{% for message in messages %}{{ message.content }}\n{% endfor %}" + "Answer: A\n" * 4 + "Answer:"
)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """Its origin, and its name for the model."""
    programs = peer_venv("transformers", "torch==2.13.0", "transformers[serving]==5.27.1", "requests")
    model, folder, port = programs.parent / "distilgpt2", tmp_path_factory.mktemp("serve"), free_port()
    if not (model / "model.safetensors").exists():
        subprocess.run([programs / "python", "-c", DOWNLOAD, model], check=True)
    (model / "chat_template.jinja").write_text(CHAT_TEMPLATE)
    command = [programs / "transformers", "serve", model, "--host", "127.0.0.1", "--port", str(port)]
    environment = offline_environment(folder) | {"OMP_NUM_THREADS": "1"}
    origin, log = f"http://127.0.0.1:{port}", folder / "log.txt"

    def is_up():
        assert process.poll() is None, log.read_text()
        with suppress(requests.ConnectionError):
            return requests.get(f"{origin}/health", timeout=60).ok

    with log.open("w") as output:
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=output, stderr=output)
    try:
        wait_for(is_up, 300)
        yield origin, str(model)
    finally:
        process.kill()
        process.wait()


@pytest.mark.parametrize("streamed", [False, True])
def test_it_answers_a_run(admin, worker, server, streamed):
    origin, name = server
    settings = {"api_url": f"{origin}/v1/chat/completions", "model_name": name, "concurrency": 1}
    if streamed:
        body = {"model": name, "messages": [{"role": "user", "content": "$PROMPT"}]}
        settings["api_data"] = {**body, "stream": True, "stream_options": {"include_usage": True}}
    params = {"max_tokens": 20, "temperature": 0, "stop": ["\n"]}
    run = admin.run(
        admin.add_model("distilgpt2", **settings, params=params), admin.add_dataset("quiz", quiz(4))
    )
    assert (run["status"], run["credit"], run["warning"]) == ("done", 100, None)
    assert run["settings"]["temperature"] == 0
    assert run["input_tokens"] > run["output_tokens"] >= 4


@pytest.mark.parametrize("path", ["/v1", "/v1/responses"])
def test_its_stream_is_its_whole_reply(admin, server, path):
    origin, name = server
    params = {"max_tokens": 8, "temperature": 0}
    model = admin.add_model("distilgpt2", api_url=origin + path, model_name=name, params=params)
    body = {"llmId": model, "prompt": "The capital of France is"}
    whole = admin.post("/testing/generate", body, status=200).json
    assert whole["content"].strip()
    assert whole["input_tokens"] > 5
    assert admin.post("/testing/stream_generate", body, status=200).text == whole["content"]
