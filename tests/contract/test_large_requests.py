"""Every route whose work grows with a whole dataset or run waits for its caller's turn."""

import threading
from concurrent.futures import ThreadPoolExecutor

from arena.api.common import turns
from arena.datasets import inspecting
from tests.contract.routes import ROUTES, Route
from tests.contract.world import QUIZ

LARGE = {
    *("POST /dataset/upload", "POST /dataset/inspect", "POST /testing/import"),
    *("PUT /dataset/recipe/{dataset}", "POST /dataset/recipe/{dataset}/preview"),
    *("GET /dataset/suspects/{dataset}", "PATCH /dataset/item/{dataset}/1"),
    *("POST /testing/testing", "POST /testing/test", "POST /testing/race"),
    *("POST /testing/run/{run}/retry", "POST /testing/run/{run}/regrade", "GET /testing/run/{run}/wavering"),
    *("GET /testing/run/{essay_run}/review", "POST /testing/run/{essay_run}/review"),
    *("GET /testing/run/{essay_run}/reviews", "DELETE /testing/run/{essay_run}/reviews?userId={member}"),
    *("POST /testing/judge_battles", "GET /testing/judge_battles?datasetId={dataset}"),
}
# These paths are large only when asked so.
ASKED_SO = [
    Route("GET /testing/run/{run}/items?failed_check=answer", ()),
    Route("POST /api/chat/initiate", (), {"datasetId": "{dataset}"}),
]


def test_they_wait_for_an_earlier_one_and_small_requests_do_not(world, monkeypatch):
    began, may_end = threading.Event(), threading.Event()

    def list_slowly(*_, **__):
        began.set()
        may_end.wait(60)
        return []

    monkeypatch.setattr(inspecting, "list_columns", list_slowly)
    monkeypatch.setattr(turns, "PATIENCE_SECONDS", 0)
    large = [route for route in ROUTES if route.request in LARGE]
    assert len(large) == len(LARGE)
    with ThreadPoolExecutor() as pool:
        slow = pool.submit(world.send, "member", "POST /dataset/inspect", {"file": QUIZ}, status=200)
        try:
            assert began.wait(60)
            for route in (*large, *ASKED_SO):
                assert world.send("member", route.request, route.body).status_code == 429, route
            world.send("member", "GET /testing/run/{run}/items", status=200)
            world.send("member", "POST /api/chat/initiate", status=200)
        finally:
            may_end.set()
        slow.result()
