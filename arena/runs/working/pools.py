"""Threads that call models. All of a worker's runs on one model share one pool, so `concurrency` holds."""

import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from queue import SimpleQueue


class Pool:
    """Unlike ThreadPoolExecutor's, these threads cannot keep a stopping worker waiting on a slow model."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._jobs: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self._threads = 0
        self._growing = threading.Lock()

    def submit(self, job: Callable[[], None]) -> None:
        self._jobs.put(job)
        with self._growing:
            if self._threads < self.size:
                self._threads += 1
                threading.Thread(target=self._work, name="caller", daemon=True).start()

    def close(self) -> None:
        for _ in range(self._threads):
            self._jobs.put(None)

    def _work(self) -> None:
        while job := self._jobs.get():
            job()


class Pools:
    def __init__(self) -> None:
        self._pools: dict[tuple[int, int], Pool] = {}
        self._users: Counter[tuple[int, int]] = Counter()
        self._lock = threading.Lock()

    @contextmanager
    def for_model(self, llm_id: int, concurrency: int) -> Iterator[Pool]:
        key = llm_id, concurrency
        with self._lock:
            pool = self._pools.setdefault(key, Pool(concurrency))
            self._users[key] += 1
        try:
            yield pool
        finally:
            with self._lock:
                self._users[key] -= 1
                if not self._users[key]:
                    del self._users[key]
                    self._pools.pop(key).close()
