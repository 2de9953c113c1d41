from tests.support.client import Client
from tests.support.metrics import metric
from tests.support.questions import choice_csv


def test_metrics_are_for_admins_and_the_scrape_token(app, configure, stranger, member, admin):
    stranger.get("/metrics", status=401)
    member.get("/metrics", status=401)
    admin.get("/metrics", status=200)
    configure(metrics_token="scrape-token")
    Client(app, token="scrape-token").get("/metrics", status=200)
    Client(app, token="scrape-token").post("/dataset/create", {"name": "d"}, status=401)
    for wrong in ("scrape", "scrape-tokén", None):
        Client(app, token=wrong).get("/metrics", status=401)


def test_requests_are_counted_by_route_and_not_by_path(admin):
    counted = {"route": "/dataset/retrieve/<id:dataset_id>", "method": "GET"}
    before = metric(admin, "arena_http_requests_total", **counted)
    for number in (7001, 7002):
        admin.get(f"/dataset/retrieve/{number}").close()
    admin.request("BREW", "/no/such/teapot").close()
    assert metric(admin, "arena_http_requests_total", **counted) == before + 2
    assert metric(admin, "arena_http_request_duration_seconds_count", **counted) == before + 2
    assert metric(admin, "arena_http_requests_total", route="unmatched", method="OTHER") >= 1
    assert "teapot" not in admin.get("/metrics").text


def test_waiting_work_shows(admin, provider):
    admin.start_run(admin.add_model("m", provider), admin.add_dataset("d", choice_csv(12)))
    assert metric(admin, "arena_runs", status="queued") == 1
    assert metric(admin, "arena_questions_pending") == 12
    assert metric(admin, "arena_queue_backlog") == 1
    assert metric(admin, "arena_workers") == 0
    assert metric(admin, "arena_models") == 1
