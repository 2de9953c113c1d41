"""One person's view of the API."""

import time
from functools import partialmethod
from io import BytesIO

PASSWORD = "correct horse battery"


class Client:
    """Safe to share between threads. `status=` asserts the reply's status."""

    def __init__(self, app, token=None, user_id=None, username=None):
        self.app, self.token, self.id, self.username = app, token, user_id, username

    def request(self, method, path, json=None, *, status=None, headers=None, **options):
        authorization = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        if json is not None:
            options["json"] = json
        response = self.send(method, path, headers=authorization | (headers or {}), **options)
        assert status in (None, response.status_code), f"{response.status_code}: {response.text}"
        return response

    def send(self, method, path, **options):
        return self.app.test_client().open(path, method=method, **options)

    get = partialmethod(request, "GET")
    post = partialmethod(request, "POST")
    put = partialmethod(request, "PUT")
    patch = partialmethod(request, "PATCH")
    delete = partialmethod(request, "DELETE")

    def add_model(self, name, provider=None, **values):
        endpoint = {"api_url": provider.url, "model_name": name} if provider else {}
        return self.post("/testing/create", {"name": name, **endpoint, **values}, status=201).json["llmId"]

    def add_dataset(self, name, content=None, filename="data.csv", **values):
        dataset_id = self.post("/dataset/create", {"name": name, **values}, status=201).json["datasetId"]
        if content is not None:
            self.upload(dataset_id, content, filename, status=200)
        return dataset_id

    def upload(self, dataset_id, content, filename="data.csv", *, status=None, **form):
        file = BytesIO(content.encode() if isinstance(content, str) else content), filename
        return self.post(
            "/dataset/upload", data={"datasetId": dataset_id, "file": file, **form}, status=status
        )

    def start_run(self, llm_id, dataset_id, **options):
        reply = self.post(
            "/testing/testing", {"llmId": llm_id, "datasetId": dataset_id, **options}, status=200
        )
        assert len(reply.json["runIds"]) == 1, reply.json
        return reply.json["runIds"][0]

    def finished_run(self, run_id):
        """Waits for the run to end, which needs the `worker` fixture."""

        def ended():
            run = self.get(f"/testing/run/{run_id}", status=200).json
            return run["status"] not in ("queued", "running") and run

        return wait_for(ended)

    def run(self, llm_id, dataset_id, **options):
        return self.finished_run(self.start_run(llm_id, dataset_id, **options))


def wait_for(condition, seconds=60):
    """The first true value of `condition()`."""
    give_up = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < give_up, f"still false after {seconds} s"
        time.sleep(0.02)
    return value
