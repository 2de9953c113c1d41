"""Models whose replies tell a test, though not a voter, who wrote them; and votes on those replies."""

import json
import re

from tests.support.questions import number

# Longest first. None holds its model's name.
REPLIES = {"ant": "A thorough reply", "bee": "A fair reply", "cat": "A poor one"}


def reply_by_model(request):
    return f"{REPLIES[request.json['model']]} to {number(request)}"


def author(reply):
    return next(name for name, words in REPLIES.items() if reply.startswith(words))


def answers_shown(request):
    return re.findall(r"<(?:first|second)-answer-\w+>\n(.*?)\n</", request.prompt, re.DOTALL)


def verdict(winner):
    return json.dumps({"reason": "It is so.", "winner": winner})


def prefer_longer(request):
    first, second = answers_shown(request)
    return verdict(1 if len(first) > len(second) else 2)


def offer(client, dataset_id, status=200):
    return client.post("/api/chat/initiate", {"datasetId": dataset_id}, status=status).json


def vote_for(client, offered, name):
    """A tie where that model is on neither side."""
    won = [author(reply) == name for reply in offered["replies"]]
    ratings = [
        {"conversationRecordId": side, "rating": (1 if wins else -1) * any(won)}
        for side, wins in zip(offered["conversationRecordId"], won, strict=True)
    ]
    return client.post("/api/rating", {"ratings": ratings, "feedback": offered["prompt"]}, status=200).json
