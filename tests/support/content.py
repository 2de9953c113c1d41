"""An instance with something in every table, and a way to compare two databases."""

from io import BytesIO

import sqlalchemy as sa
from PIL import Image

from arena.core.db import Base, db
from tests.support.battles import BlindBattle, import_file, report, votes_csv
from tests.support.client import PASSWORD, wait_for
from tests.support.questions import choice_csv, prompt_csv

API_KEY = "sk-a-stored-credential"
# Who is working now, and what a worker can compute again, is no part of an instance's content.
TRANSIENT = {"worker_pulses", "jobs", "kept_results"}


def fill(app, admin, member, stranger, provider):
    """Needs the `worker` fixture."""
    provider.reply = "**Answer: A**\n\n好 \u2028 🙂 '\"\\"
    first = admin.add_model("模型 one", provider, api_key=API_KEY, is_default=True, price_input=0.1)
    second = admin.add_model("two", provider, api_headers={"X-Token": API_KEY})
    quiz, essays = admin.add_dataset("quiz", choice_csv(4)), admin.add_dataset("essays", prompt_csv(2))
    admin.delete(f"/testing/delete/{admin.add_model('gone')}", status=200)
    member.post("/user/subscribe_llm", {"llmId": first})
    race = admin.post("/testing/race", {"datasetId": quiz, "llmIds": [first, second]}).json["raceId"]
    wait_for(lambda: admin.get(f"/testing/race/{race}").json["status"] == "done")
    admin.delete(f"/dataset/suspects/{quiz}/0", status=200)
    review = f"/testing/run/{admin.run(second, essays)['id']}/review"
    member.post(review, {"position": member.get(review).json["position"], "score": 62.5}, status=200)
    member.post("/ranking/update", {"llmId": second, "datasetId": essays, "credit": 100 / 3}, status=200)
    for result in (None, "text", 7, [{"question": "\0\ud800", "z": 1, "a": 2.5}]):
        report(member, first, second, round=1, result=result)
    admin.run(first, essays)
    member.post("/api/chat/initiate", {"datasetId": essays}, status=200)
    admin.post("/testing/judge_battles", {"datasetId": essays, "judgeId": first}, status=200)
    wait_for(lambda: admin.get(f"/testing/judge_battles?datasetId={essays}").json["latest"]["finished_at"])
    battle = BlindBattle(member)
    battle.ask_both()
    battle.vote()
    import_file(app, votes_csv(("模型 one", "two", "model_b", "voter", 3)))
    member.post("/ranking/comment", {"llmId": first, "comment": "<b>Good</b>"}, status=200)
    admin.post("/ranking/comment", {"llmId": first, "comment": "Agreed", "respond_to": 1}, status=200)
    admin.post("/ranking/like_llm_comment", {"id": 1}, status=200)
    attached = {"msg": "See", "file": (BytesIO(bytes(range(256))), "bytes.bin")}
    member.post("/user/create_message_to_admin", data=attached, status=201)
    Image.new("RGB", (4, 4), "teal").save(avatar := BytesIO(), "PNG")
    member.post("/user/update_avatar", data={"file": (BytesIO(avatar.getvalue()), "me.png")}, status=200)
    task = stranger.get("/tasks").json["data"][0]["task_id"]
    conversation = member.post(f"/conversations?task_id={task}", status=201).json["conversation_id"]
    member.put(f"/conversations/{conversation}/messages", {"query_text": "Hello"}, status=201)
    member.post("/user/tokens", {"name": "nightly"}, status=201)
    stranger.post("/auth/connect", {"metadata": {"client": "test"}}, status=200)
    stranger.post("/user/send_message", {"mobile": "13800138000"})
    stranger.post("/user/login", {"username": "member", "password": PASSWORD}, status=200)
    empty = [name for name, rows in every_table(app).items() if not rows]
    assert not empty, f"fill() must put a row in {empty}"


def every_table(app, *, only=None):
    """The rows as the application reads them, credentials decrypted. `only` maps tables to their columns."""
    with app.app_context():
        return {
            name: sorted(
                db.session.execute(sa.select(*(table.c[only[name]] if only else table.c))).all(), key=repr
            )
            for name, table in Base.metadata.tables.items()
            if name not in TRANSIENT and (only is None or name in only)
        }
