"""An instance that holds some of everything, and can be put back after each request."""

import json
import re
from dataclasses import dataclass
from datetime import timedelta
from io import BytesIO
from itertools import count

import PIL.Image

from arena.accounts.models import User
from arena.accounts.passwords import hash_password
from arena.accounts.tokens import issue_token
from arena.core.columns import now
from arena.core.db import db
from arena.runs.models import WorkerPulse
from tests.contract.snapshot import take_snapshot
from tests.support.battles import BlindBattle, report
from tests.support.client import PASSWORD, Client, wait_for
from tests.support.outbox import other_code, receive_code
from tests.support.provider import Response
from tests.support.quiz import essays, quiz
from tests.support.service import working

ROLES = ("stranger", "member", "other", "admin")
API_KEY = "sk-the-members-own-key-0123456789"


@dataclass(frozen=True)
class File:
    name: str
    content: bytes


def _png():
    PIL.Image.new("RGB", (8, 8), "teal").save(encoded := BytesIO(), "PNG")
    return encoded.getvalue()


PICTURE = File("picture.png", _png())
QUIZ = File("quiz.csv", quiz(3).encode())


def reply_as_any_model(request):
    """A model list, a verdict for the tutor, or an answer. The member's model gets half of them wrong."""
    if request.method == "GET":
        return Response(200, {"data": [{"id": "offered"}]})
    if b"task_fit" in request.body:
        return json.dumps({"clarity": 5, "specificity": 6, "context": 7, "task_fit": 8, "comment": "Fair."})
    is_weak = request.json.get("model", "").startswith("weak")
    return "B" if is_weak and re.search(r"Question \d*[13579]\?", request.prompt) else "A"


class World:
    """`member` owns everything in `names`. A request's `{llm}`, `{run}` and so on are filled in from it."""

    def __init__(self, app, provider):
        self.app, self.provider = app, provider
        self.names = {"api_url": provider.url, "base_url": provider.base_url, "password": PASSWORD}
        self._serial = count()
        self._password_hash = hash_password(PASSWORD)
        self.stranger = Client(app)
        self.admin = self._add_user(is_admin=True)
        self.admin.add_model("house", provider, is_default=True)
        self.populate(1)
        # A real worker would change the database under the tests, but `/readyz` has to see one.
        with app.app_context():
            db.session.add(WorkerPulse(name="stand-in", seen_at=now() + timedelta(days=1)))
            db.session.commit()
        self._snapshot = take_snapshot(app)

    def populate(self, size):
        """Add a new member, and `size` rows to every list that they can ask for."""
        serial = next(self._serial)
        mobile, email = f"139{serial:08}", f"member{serial}@example.com"
        self.member, self.other = self._add_user(), self._add_user()
        self.member.patch(f"/user/update/{self.member.id}", {"mobile": mobile, "email": email}, status=200)
        self.names |= {"member": self.member.id, "username": self.member.username}
        self.names |= {"mobile": mobile, "email": email}
        self._add_codes()
        for _ in range(size):
            self.names["named_token"] = self.member.post("/user/tokens", {"name": "script"}).json["id"]
        people = [self._add_user() for _ in range(size)]
        with working(self.app):
            for author in [*people, self.member]:
                self._add_catalog(author, size)
            self._add_reviews()
            self._add_race()
        self._add_active_run()
        for person in people:
            self._add_talk(person)
            self._add_votes(person)
            self._add_tutoring(size)
        self._add_own_talk()
        self._add_open_battles()

    def send(self, role, request, body=None, **options):
        """`request` reads like `POST /user/delete/{member}`. A body that holds a `File` goes as a form."""
        method, path = self.fill(request).split(" ", 1)
        body = self.fill(body)
        if isinstance(body, dict) and any(isinstance(value, File) for value in body.values()):
            options["data"] = {
                key: (BytesIO(value.content), value.name) if isinstance(value, File) else value
                for key, value in body.items()
            }
            body = None
        return getattr(self, role).request(method, path, body, buffered=True, **options)

    def fill(self, value):
        if isinstance(value, dict):
            return {key: self.fill(inner) for key, inner in value.items()}
        if isinstance(value, list):
            return [self.fill(inner) for inner in value]
        if not isinstance(value, str):
            return value
        return self.names[value[1:-1]] if value.startswith("{") else value.format_map(self.names)

    def route_of(self, request):
        """The method and the URL rule that a request reaches."""
        method, path = self.fill(request).split(" ", 1)
        rule, _ = self.app.url_map.bind("").match(path.partition("?")[0], method, return_rule=True)
        return method, rule.rule

    @property
    def has_changed(self):
        return self._snapshot.is_outdated

    def restore(self):
        if self.has_changed:
            self._snapshot.restore()

    def close(self):
        self._snapshot.close()
        with self.app.app_context():
            db.engine.dispose()

    def _name(self, kind):
        return f"{kind} {next(self._serial)}"

    def _add_user(self, **columns):
        with self.app.app_context():
            user = User(username=self._name("user"), password_hash=self._password_hash, **columns)
            db.session.add(user)
            db.session.commit()
            return Client(self.app, issue_token(user), user.id, user.username)

    def _add_codes(self):
        names = self.names
        names["sms_code"] = receive_code(self.stranger, mobile=names["mobile"])
        names["email_code"] = receive_code(self.stranger, email=names["email"])
        names["wrong_sms_code"] = other_code(names["sms_code"])
        names["wrong_email_code"] = other_code(names["email_code"])
        names["unknown_mobile"] = "137" + names["mobile"][3:]
        names["unknown_mobiles_code"] = receive_code(self.stranger, mobile=names["unknown_mobile"])

    def _add_catalog(self, author, size):
        """The last author's model and dataset are the ones named, and the model before is `rival`."""
        names, model_name = self.names, self._name("weak model" if author is self.member else "model")
        llm = author.add_model(model_name, self.provider, api_key=API_KEY)
        self.admin.patch(f"/testing/update/{llm}", {"approved": True}, status=200)
        dataset = author.add_dataset(self._name("dataset"), quiz(2 * size))
        self.member.post("/user/subscribe", {"llmId": llm}, status=200)
        self.member.post("/user/subscribe_dataset", {"datasetId": dataset}, status=200)
        names |= {"rival": names.get("llm", 1), "rival_name": names.get("llm_name")}
        names |= {"llm": llm, "llm_name": model_name, "dataset": dataset}
        runs = [author.start_run(names[model], dataset) for model in ("rival", "llm")]
        assert [author.finished_run(run)["status"] for run in runs] == ["done", "done"]
        names["run"] = runs[-1]

    def _add_reviews(self):
        essay = self.member.add_dataset(self._name("essay"), essays(1))
        self.names["essay_run"] = run = self.member.run(self.names["llm"], essay)["id"]
        for client in (self.member, self.other, self.admin):
            client.get(f"/testing/run/{run}/review", status=200)

    def _add_race(self):
        names, member = self.names, self.member
        names["raced"] = member.add_dataset(self._name("raced"), quiz(2))
        entry = {"datasetId": names["raced"], "llmIds": [names["llm"], names["rival"]]}
        names["race"] = race = member.post("/testing/race", entry, status=200).json["raceId"]
        wait_for(lambda: member.get(f"/testing/race/{race}").json["status"] == "done")

    def _add_active_run(self):
        names, member = self.names, self.member
        names["essays"] = member.add_dataset(self._name("essays"), essays(2))
        names["hidden"] = member.add_dataset(self._name("hidden"), quiz(2), hidden=True)
        names["active_run"] = member.start_run(names["llm"], names["hidden"])

    def _add_talk(self, person):
        names = self.names
        for kind in ("llm", "dataset"):
            said = person.post("/ranking/comment", {kind: names[kind], "comment": "Good."}, status=200)
            self.member.post(f"/ranking/like_{kind}_comment", said.json, status=200)
        file = BytesIO(b"notes"), "notes.txt"
        sent = person.post("/user/create_message", data={"target": self.member.id, "file": file}, status=201)
        names["message"] = sent.json["id"]
        score = {"llmId": names["llm"], "datasetId": names["essays"], "credit": 70}
        person.post("/ranking/update", score, status=200)

    def _add_own_talk(self):
        for kind in ("llm", "dataset"):
            said = self.member.post("/ranking/comment", {kind: self.names[kind], "comment": "Mine."})
            self.names[f"{kind}_comment"] = said.json["id"]

    def _add_votes(self, person):
        rounds = [{"question": "Why?", "answerA": "So.", "answerB": "Thus."}]
        report(person, self.names["llm"], self.names["rival"], result=rounds)
        battle = BlindBattle(self.member)
        battle.ask_both()
        battle.vote()
        voters = self.admin.get("/admin/voters?status=all", status=200).json["data"]
        self.names["voter"] = next(voter["id"] for voter in voters if voter["user_id"] == person.id)
        self.admin.post(f"/admin/voters/{self.names['voter']}/restore", status=200)

    def _add_open_battles(self):
        order = {"datasetId": self.names["dataset"], "judgeId": 1}
        self.names["judging"] = self.member.post("/testing/judge_battles", order, status=200).json[
            "judgingId"
        ]
        for voter in (self.other, self.admin):
            report(voter, self.names["llm"], self.names["rival"])
        self.names["unasked_side"] = BlindBattle(self.member).sides[0]
        battle = BlindBattle(self.member)
        battle.ask_both()
        self.names["side_a"], self.names["side_b"] = battle.sides

    def _add_tutoring(self, size):
        names = self.names
        names["task"] = self.admin.post("/tasks", {"title": self._name("task")}, status=201).json["task_id"]
        started = self.member.post("/conversations", {"task_id": names["task"]}, status=201)
        names["conversation"] = started.json["conversation_id"]
        for _ in range(size):
            path = f"/conversations/{names['conversation']}/messages"
            names["query"] = self.member.put(path, {"query_text": "Help."}, status=201).json["query_id"]
