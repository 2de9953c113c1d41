"""Work that is under way when a fault strikes, and what must be true of it afterwards."""

import threading
from collections import Counter
from itertools import count

import requests

from tests.support.client import wait_for
from tests.support.provider import BreakOff
from tests.support.questions import choice_csv, number, right

CONCURRENCY = 4


class SlowRun:
    """A run that has begun, and would take over a minute if `finish` did not speed its provider up."""

    def __init__(self, client, provider, name="slow", size=600):
        self.provider, self.size = provider, size
        provider.reply, provider.delay = right, 0.5
        self.llm = client.add_model(name, provider, concurrency=CONCURRENCY)
        self.dataset = client.add_dataset(name, choice_csv(size))
        self.id = client.start_run(self.llm, self.dataset)
        provider.wait_for(3 * CONCURRENCY, timeout=60)

    def goes_on(self, within=30):
        """More calls arrive than could have been on their way."""
        self.provider.wait_for(len(self.provider.requests) + 2 * CONCURRENCY + 1, within)

    def finish(self, client):
        """Checks the score, and returns how many calls were repeats."""
        self.provider.delay = 0
        run = client.finished_run(self.id)
        assert (run["status"], run["credit"], run["total"]) == ("done", 100, self.size), run
        asked = Counter(map(number, self.provider.requests))
        assert len(asked) == self.size
        return asked.total() - self.size


class Writers:
    """Threads that vote and upload without pause, and remember what the service acknowledged."""

    def __init__(self, client, voters=3, uploaders=1):
        self.votes, self.uploads, self.refusals = [], {}, []
        self._client, self._numbers, self._stopping = client, count(), threading.Event()
        self._pair = {"llm1": client.add_model("first"), "llm2": client.add_model("second")}
        writes = [self._vote] * voters + [self._upload] * uploaders
        self._threads = [threading.Thread(target=self._repeat, args=(write,)) for write in writes]

    def _repeat(self, write):
        while not self._stopping.is_set():
            try:
                write(next(self._numbers))
            except (requests.RequestException, AssertionError) as refusal:
                self.refusals.append(refusal)
            self._stopping.wait(0.02)

    def _vote(self, mark):
        self._client.post("/testing/battle_result", {**self._pair, "winner": 1, "result": mark}, status=201)
        self.votes.append(mark)

    def _upload(self, mark):
        content = choice_csv(20 + mark % 50)
        dataset_id = self._client.add_dataset(f"upload {mark}", content)
        self.uploads[dataset_id] = content

    def get_further(self, votes=10, uploads=2):
        votes, uploads = len(self.votes) + votes, len(self.uploads) + uploads
        wait_for(lambda: len(self.votes) >= votes and len(self.uploads) >= uploads)

    def check_nothing_is_lost(self, client):
        stored = []
        for page in count(1):
            query = {"llm": self._pair["llm1"], "page": page}
            if not (battles := client.post("/testing/battle_history", query, status=200).json["data"]):
                break
            stored += [battle["result"] for battle in battles]
        assert len(set(stored)) == len(stored)
        assert set(self.votes) <= set(stored)
        ratings = client.get("/ranking/arena?raw=true", status=200).json["data"]
        assert [row["votes"] for row in ratings if row["name"] == "first"] == [len(stored)]
        for dataset_id, content in self.uploads.items():
            assert client.get(f"/dataset/download/{dataset_id}", status=200).text == content

    def __enter__(self):
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *exception):
        self._stopping.set()
        for thread in self._threads:
            thread.join()


class HeldStream:
    """A streamed answer whose second half waits for `finish`."""

    def __init__(self, client, provider, name="held"):
        self._released = threading.Event()
        provider.reply = self._halves
        reply = requests.post(
            f"{client.app}/testing/stream_generate",
            json={"llmId": client.add_model(name, provider), "prompt": "Hello"},
            headers={"Authorization": client.token},
            stream=True,
            timeout=60,
        )
        self._pieces = reply.iter_content(None)
        assert next(self._pieces).startswith(b"The first half")
        self.breaks_off = False

    def _halves(self, _request):
        yield "The first half, "
        self._released.wait(100)
        if self.breaks_off:
            raise BreakOff
        yield "and the second."

    def finish(self):
        self._released.set()
        assert b"".join(self._pieces).endswith(b"and the second.")
