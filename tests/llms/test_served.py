"""What shows only in the real service, with gunicorn and workers in processes of their own."""

import json
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import pytest
import requests

from tests.support.provider import Response, chunks, error
from tests.support.questions import number
from tests.support.quiz import essays, quiz
from tests.support.service import Process, Service

pytestmark = pytest.mark.extended

SECRETS = {place: f"{place}-7f3a9c1e5b" for place in ("login", "query", "header", "body", "key")}


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("served") / "instance") as running:
        yield running


@pytest.fixture(scope="module")
def admin(service):
    return service.login()


def test_a_provider_that_echoes_everything_gets_no_credential_into_a_reply_log_or_file(
    service, admin, provider
):
    def echo(request):
        everything = f"{request.path} {request.body.decode()} {dict(request.headers)}"
        which = number(request) if "Question" in request.prompt else 1
        broken = [next(chunks([everything])), f"data: {json.dumps({'error': everything})}\n\n"]
        return [everything, error(400, everything), Response(200, iter(broken))][which]

    provider.reply = echo
    llm_id = admin.add_model(
        "echo",
        api_url=f"{provider.url}?token={SECRETS['query']}".replace("//", f"//ann:{SECRETS['login']}@"),
        api_key=SECRETS["key"],
        api_headers={"X-Team": SECRETS["header"]},
        api_data={"secret": SECRETS["body"], "messages": [{"role": "user", "content": "$PROMPT"}]},
    )
    run = admin.run(llm_id, admin.add_dataset("echoed", quiz(3)))
    paths = ["/testing/list", f"/testing/retrieve/{llm_id}", "/testing/runs", "/ranking/leaderboard"]
    paths += ["/ranking/arena", "/admin/audit", "/user/list_message"]
    paths += [f"/testing/run/{run['id']}{rest}" for rest in ("", "/items", "/items?format=csv")]
    shown = [admin.get(path, status=200).text for path in paths]
    shown.append(admin.post("/testing/check", {"llmId": llm_id}, status=200).text)
    shown.append(admin.post("/testing/battle_match", {"llmId": admin.add_model("rival")}, status=200).text)
    asking = [{"llmId": llm_id, "prompt": f"Question {n}?"} for n in range(3)]
    shown += [admin.post("/testing/generate", body).text for body in asking]
    shown += [admin.post("/testing/stream_generate", body).text for body in asking[:2]]
    with pytest.raises(requests.exceptions.ChunkedEncodingError):
        admin.post("/testing/stream_generate", asking[2])

    assert "token=********" in shown[-2]
    assert SECRETS["key"] in provider.requests[0].headers["Authorization"]
    shown.append(service.output)
    shown += [path.read_text("latin-1") for path in service.instance.iterdir() if path.is_file()]
    assert [secret for secret in SECRETS.values() if secret in "".join(shown)] == []


@pytest.mark.parametrize("route", ["generate", "stream_generate"])
@pytest.mark.parametrize("drip", [": thinking\n\n", next(chunks(["word "]))], ids=["silent", "talking"])
def test_a_client_that_hangs_up_ends_the_providers_call(service, admin, provider, route, drip):
    def forever(request):
        while not request.hung_up.wait(0.02):
            yield drip

    provider.reply = lambda request: Response(200, forever(request))
    logged = len(service.output)
    body = json.dumps({"llmId": admin.add_model(f"{route} {len(drip)}", provider), "prompt": "hi"})
    with socket.create_connection(("127.0.0.1", urlsplit(service.url).port)) as client:
        head = f"Host: here\r\nAuthorization: {admin.token}\r\nContent-Length: {len(body)}"
        client.sendall(f"POST /testing/{route} HTTP/1.1\r\n{head}\r\n\r\n{body}".encode())
        provider.wait_for(1)
        time.sleep(0.2)
    assert provider.requests[0].hung_up.wait(30)
    assert len(provider.requests) == 1
    assert "Traceback" not in service.output[logged:]


def test_api_rpm_holds_over_workers_web_processes_judging_and_retries(service, admin, make_provider):
    def flaky(request):
        return error(500, "oops") if len(limited.requests) % 7 == 0 else "A"

    limited, writer = make_provider(flaky), make_provider("An essay.")
    llm_id = admin.add_model("limited", limited, api_RPM=300, is_judge=True)
    with Process(["worker"], service.instance) as second, ThreadPoolExecutor(4) as people:
        started = time.monotonic()

        runs = [
            admin.start_run(llm_id, admin.add_dataset("one", quiz(15))),
            admin.start_run(llm_id, admin.add_dataset("other", quiz(15))),
            admin.start_run(admin.add_model("writer", writer), admin.add_dataset("essays", essays(8))),
        ]
        chat = {"llmId": llm_id, "prompt": "hi"}
        list(people.map(lambda _: admin.post("/testing/generate", chat, status=200), range(12)))
        for run_id in runs:
            admin.finished_run(run_id)
        assert second.process.poll() is None
    arrivals = sorted(request.time for request in limited.requests)
    assert len(arrivals) > 15 + 15 + 8 + 12
    assert all(arrival - started >= n * 60 / 300 for n, arrival in enumerate(arrivals))
