"""A model or a dataset is deleted or replaced while a run is asking."""

import threading
from types import SimpleNamespace

import pytest

from tests.support.client import wait_for
from tests.support.questions import choice_csv, number, right

SIZE = 24


@pytest.fixture
def held(admin, provider, worker, caplog, monkeypatch):
    """`held()` starts a run whose provider waits at the third question, until `resume`."""
    monkeypatch.setattr("arena.runs.selection.CHUNK", 8)
    released = threading.Event()
    provider.reply = lambda request: (number(request) < 2 or released.wait(60)) and right(request)
    llm, dataset = admin.add_model("m", provider, concurrency=1), admin.add_dataset("d", choice_csv(SIZE))

    def resume():
        released.set()
        wait_for(lambda: not any(thread.name.startswith("run-") for thread in threading.enumerate()))

    def start(**options):
        run = admin.start_run(llm, dataset, **options)
        provider.wait_for(3)
        return SimpleNamespace(id=run, llm=llm, dataset=dataset, resume=resume)

    yield start
    released.set()
    assert not [record for record in caplog.get_records("call") if record.levelname == "ERROR"]


def cell(admin):
    (found,) = admin.get("/ranking/list", status=200).json["data"]
    return found


@pytest.mark.parametrize("path", ["/testing/delete/{run.llm}", "/dataset/delete/{run.dataset}"])
def test_a_deletion_ends_the_run_and_the_worker_goes_on(admin, provider, held, path):
    run = held()
    admin.delete(path.format(run=run), status=200)
    run.resume()
    assert len(provider.requests) <= 5
    admin.get(f"/testing/run/{run.id}", status=404)
    assert admin.get("/ranking/list", status=200).json["data"] == []
    assert admin.run(admin.add_model("n", provider), admin.add_dataset("e", choice_csv(4)))["credit"] == 100


def test_new_content_leaves_the_run_on_the_old_and_its_score_stale(admin, provider, held):
    run = held()
    admin.upload(run.dataset, choice_csv(40).replace("Question ", "Question 9"), status=200)
    run.resume()
    assert list(map(number, provider.requests)) == list(range(SIZE))
    assert (cell(admin)["credit"], cell(admin)["stale"]) == (100, True)


def test_a_replaced_model_does_not_answer_half_of_a_run(admin, provider, make_provider, held):
    run, other = held(), make_provider()
    admin.patch(f"/testing/update/{run.llm}", {"api_url": other.url, "model_name": "other"}, status=200)
    run.resume()
    assert admin.finished_run(run.id)["credit"] == 100
    assert {request.json["model"] for request in provider.requests} == {"m"}
    assert not other.requests


def test_without_its_examples_a_run_fails_rather_than_go_on_with_none(admin, held):
    examples = admin.add_dataset("examples", choice_csv(6).replace("Question", "Example"))
    run = held(examplesDatasetId=examples, shots=2)
    admin.delete(f"/dataset/delete/{examples}", status=200)
    run.resume()
    assert "examples came from has been deleted" in admin.finished_run(run.id)["error"]
    assert cell(admin)["credit"] is None
