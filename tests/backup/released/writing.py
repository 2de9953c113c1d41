"""Runs the released code, from git's history, to fill an instance and to note what its routes give.

`python -m tests.backup.released.writing` writes `backup.zip` and `replies.json.gz` beside this file again.
"""

import gzip
import json
import subprocess
import tempfile
from io import BytesIO
from pathlib import Path

from tests.contract.world import PICTURE
from tests.support.battles import BlindBattle, report, votes_csv
from tests.support.client import PASSWORD
from tests.support.content import API_KEY
from tests.support.provider import Provider, error
from tests.support.questions import choice_csv, number, prompt_csv, right
from tests.support.service import ROOT, Process, RemoteClient, Service

COMMIT = "8ca4417"
KEPT_BACKUP = Path(__file__).with_name("backup.zip")
KEPT_REPLIES = Path(__file__).with_name("replies.json.gz")
TURNS = "\n".join(json.dumps({"turns": [f"Question {n}?", f"Question {n}? Shorter."]}) for n in range(2))
SUMS = "question,answer\n" + "".join(f"Question {n}? 第{n}题,{n}\n" for n in range(4))


def reply(request):
    model = request.json["model"]
    if model == "judge":
        scores = {"clarity": 5, "specificity": 6, "context": 7, "task_fit": 8, "comment": "Fair."}
        return json.dumps(scores if "task_fit" in request.prompt else {"reason": "Fair.", "score": 70})
    if "Question" not in request.prompt:
        return "好 🙂 '\"\\"
    if "题" in request.prompt:
        return f"The answer is {number(request)}."
    if model == "weak" and number(request) == 5:
        return error(400, "This model's maximum context length is exceeded.")
    return "Hmm." if model == "weak" and number(request) == 1 else f"Answer: {right(request)}"


class Release:
    def __init__(self, folder, **settings):
        self.code, self.instance, self.settings = folder / "code", folder / "instance", settings
        self.code.mkdir(parents=True)
        tar = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True, check=True).stdout
        subprocess.run(["tar", "-x", "-C", self.code], input=tar, check=True)

    def _own(self, kind):
        """`python -m arena` takes the package in its working folder."""
        return type(kind.__name__, (kind,), {"folder": self.code})

    def command(self, *arguments):
        with self._own(Process)(list(map(str, arguments)), self.instance, **self.settings) as command:
            assert command.process.wait() == 0, command.output

    def write(self, provider, backup):
        """Returns `[who, request, body, reply]` for each read."""
        with self._own(Service)(self.instance, **self.settings) as service:
            people = self._fill(service, provider)
            replies = [[who, *asked, read(people[who], *asked)] for who, *asked in _reads(people["member"])]
            service.process.terminate()
            service.process.wait()
        self.command("backup", backup, "--key")
        self.admin_token = people["admin"].token
        return replies

    def _fill(self, service, provider):
        admin, stranger = service.login(), RemoteClient(service.url)
        for name, mobile in (("member", "13800138000"), ("gone", "13900139000")):
            account = {"username": name, "password": PASSWORD, "mobile": mobile, "email": f"{name}@a.test"}
            stranger.post("/user/register", account, status=201)
        member, gone = service.login("member"), service.login("gone")
        strong = admin.add_model("strong", provider, api_key=API_KEY, is_default=True, price_input=0.5)
        body = {"model": "weak", "messages": [{"role": "user", "content": "$PROMPT"}], "api_key": API_KEY}
        weak = member.add_model("weak", provider, api_headers={"X-Token": API_KEY}, api_data=body)
        admin.patch(f"/testing/update/{weak}", {"approved": True}, status=200)
        member.post("/user/subscribe", {"llmId": strong}, status=200)
        battle = BlindBattle(member)
        battle.ask_both()
        battle.vote()
        admin.add_model("judge", provider, is_judge=True)
        admin.delete(f"/testing/delete/{admin.add_model('deleted')}", status=200)
        _score(admin, member, strong, weak)
        for voter in (member, gone):
            report(voter, strong, weak, round=1, result=[{"question": "Why?", "answerA": "So."}])
            voter.post("/ranking/comment", {"llmId": strong, "comment": "<b>Good</b>"}, status=200)
        gone.delete(f"/user/delete/{gone.id}", status=200)
        (votes := self.code / "votes.csv").write_text(votes_csv(("strong", "weak", "model_b", "voter", 3)))
        self.command("votes", "import", votes)
        admin.post("/ranking/like_llm_comment", {"id": 1}, status=200)
        file = BytesIO(PICTURE.content), PICTURE.name
        member.post("/user/create_message_to_admin", data={"msg": "See", "file": file}, status=201)
        member.post("/user/update_avatar", data={"file": (BytesIO(PICTURE.content), "me.png")}, status=200)
        task = stranger.get("/tasks").json["data"][0]["task_id"]
        conversation = member.post(f"/conversations?task_id={task}", status=201).json["conversation_id"]
        member.put(f"/conversations/{conversation}/messages", {"query_text": "Hello"}, status=201)
        member.conversation = conversation
        return {"admin": admin, "member": member, "stranger": stranger}


def _score(admin, member, strong, weak):
    quiz, sums = admin.add_dataset("quiz", choice_csv(8), tag=["easy"]), member.add_dataset("sums", SUMS)
    essays, turns = admin.add_dataset("essays", prompt_csv(2)), admin.add_dataset("turns", TURNS, "t.jsonl")
    hidden = admin.add_dataset("hidden", choice_csv(3), hidden=True)
    for model, dataset in ((strong, quiz), (weak, quiz), (strong, sums), (strong, essays), (weak, turns)):
        admin.run(model, dataset)
    admin.run(strong, hidden)
    admin.run(weak, hidden, examplesDatasetId=quiz, shots=2)
    member.run(weak, quiz, template="Think. {question}\n{choices}", limit=4)
    member.post("/ranking/update", {"llmId": weak, "datasetId": essays, "credit": 100 / 3}, status=200)
    admin.post("/ranking/update", {"llmId": weak, "datasetId": sums, "credit": 12.5}, status=200)
    member.upload(sums, SUMS + "Question 9? 第9题,9\n", status=200)


def _reads(member):
    yield from (
        ("admin", f"GET /dataset/{way}/{n}", None) for way in ("preview", "download") for n in range(1, 6)
    )
    yield from (
        ("admin", f"GET /testing/run/{n}{part}", None) for part in ("", "/items") for n in range(1, 9)
    )
    for path in ("/admin/audit", "/admin/voters?status=all", "/api/conversation/export"):
        yield "admin", f"GET {path}", None
    for path in (
        *("/user/retrieve/2", "/user/list_message", "/user/list_subscription/2", "/ranking/llm_comment/1"),
        *("/api/rating/export", "/api/rating/ranking", f"/conversations/{member.conversation}"),
        member.get("/user/retrieve/2").json["avatar"].removeprefix(member.app),
    ):
        yield "member", f"GET {path}", None
    yield "admin", "GET /user/list_message", None
    yield "member", "POST /testing/battle_history", {"llm": 1}
    for path in (
        *("/testing/list", "/dataset/list", "/testing/run/2", "/tasks", "/ranking/arena?raw=true"),
        *("/ranking/list", "/ranking/leaderboard", "/ranking/average_list", "/ranking/average_list?by=llm"),
        *("/ranking/history?llmId=2&datasetId=3", "/ranking/compare?datasetId=1&llm1=1&llm2=2"),
    ):
        yield "stranger", f"GET {path}", None


def read(client, request, body):
    """The reply's JSON with the service's address left out, or else its bytes in hex."""
    answer = client.request(*request.split(" "), body, status=200)
    if answer.json is None:
        return answer.data.hex()
    return json.loads(
        answer.text.replace(client.app if isinstance(client.app, str) else "http://localhost", "")
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, Provider(reply) as mock:
        noted = Release(Path(scratch)).write(mock, KEPT_BACKUP.absolute())
    KEPT_BACKUP.chmod(0o644)
    KEPT_REPLIES.write_bytes(gzip.compress(json.dumps(noted).encode(), mtime=0))
