"""Serves Flan-T5 on loopback as an OpenAI chat endpoint, at /v1/chat/completions. Needs the `demo` extra."""

import argparse
import threading
from functools import cache
from typing import Any

from flask import Flask, request
from werkzeug.serving import WSGIRequestHandler, make_server

MODELS = ("google/flan-t5-small", "google/flan-t5-base")
MAX_NEW_TOKENS = 64

app = Flask(__name__)
# One reply already uses every core.
one_at_a_time = threading.Lock()


@cache
def load(name: str) -> tuple[Any, Any]:
    from transformers import AutoModelForSeq2SeqLM, AutoTokenizer

    return AutoTokenizer.from_pretrained(name), AutoModelForSeq2SeqLM.from_pretrained(name).eval()


@app.post("/v1/chat/completions")
def complete() -> tuple[dict[str, Any], int]:
    body = request.get_json()
    if body.get("model") not in MODELS:
        return {"error": {"message": f"The models are {', '.join(MODELS)}.", "code": "model_not_found"}}, 404
    with one_at_a_time:
        tokenizer, model = load(body["model"])
        prompt = "\n\n".join(message["content"] for message in body["messages"])
        inputs = tokenizer(prompt, return_tensors="pt", verbose=False)
        # The first token only starts the decoder.
        tokens = model.generate(**inputs, max_new_tokens=MAX_NEW_TOKENS, do_sample=False)[0, 1:]
        text = tokenizer.decode(tokens, skip_special_tokens=True)
    choice = {
        "index": 0,
        "message": {"role": "assistant", "content": text},
        "finish_reason": "stop" if tokens[-1] == tokenizer.eos_token_id else "length",
    }
    usage = {"prompt_tokens": inputs.input_ids.shape[1], "completion_tokens": len(tokens)}
    return {"object": "chat.completion", "model": body["model"], "choices": [choice], "usage": usage}, 200


class QuietHandler(WSGIRequestHandler):
    def log_request(self, *_: object) -> None:
        pass


def start(port: int = 0) -> str:
    """Load both models, serve them from a thread, and return the endpoint's URL."""
    for name in MODELS:
        load(name)
    server = make_server("127.0.0.1", port, app, threaded=True, request_handler=QuietHandler)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return f"http://127.0.0.1:{server.server_port}/v1/chat/completions"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=8001)
    print(f"Serving {' and '.join(MODELS)} at {start(parser.parse_args().port)}", flush=True)
    threading.Event().wait()
