import json

import pytest


@pytest.fixture
def verdict():
    def write(*scores, comment="Name your audience."):
        names = ("clarity", "specificity", "context", "task_fit")
        return json.dumps({**dict(zip(names, scores, strict=True)), "comment": comment})

    return write


@pytest.fixture
def model(admin, provider):
    provider.reply = lambda request: f"Reply to: {request.prompt}"
    admin.add_model("answerer", provider, is_default=True)
    return provider


@pytest.fixture
def judge(admin, make_provider, verdict):
    judge = make_provider(verdict(1.3, 1.4, 1.5, 1.7))
    admin.add_model("judge", judge, is_judge=True)
    return judge


@pytest.fixture
def task(stranger):
    return stranger.get("/tasks", status=200).json["data"][0]


@pytest.fixture
def conversation(member, task):
    return member.post(f"/conversations?task_id={task['task_id']}", status=201).json


@pytest.fixture
def path(conversation):
    return f"/conversations/{conversation['conversation_id']}"


@pytest.fixture
def send(member, path):
    return lambda text, status=201: member.put(f"{path}/messages", {"query_text": text}, status=status).json
