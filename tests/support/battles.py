"""Voting, as a client does it."""

from arena.accounts.models import User
from arena.api.testing.battles import VERDICTS
from arena.battles import ledger
from arena.battles.participants import contender_for, voter_for
from arena.battles.vote_files import read_texts, read_votes
from arena.battles.vote_files.importing import import_votes
from arena.core.db import db
from arena.llms.registry import get_llm


def report(client, first, second, winner=1, *, times=1, **values):
    for _ in range(times):
        client.post(
            "/testing/battle_result", {"llm1": first, "llm2": second, "winner": winner, **values}, status=201
        )


def report_many(client, *groups, result=()):
    """Stores groups of (first, second, winner, times) as `report` would, in one transaction."""
    with client.app.app_context():
        voter = voter_for(db.session.get(User, client.id))
        votes = []
        for first, second, winner, times in groups:
            sides = {"first_id": contender_for(get_llm(first)), "second_id": contender_for(get_llm(second))}
            said = {"voter_id": voter, "verdict": VERDICTS[winner], "rounds": 1, "result": list(result)}
            votes += [ledger.Vote(source="reported", **sides, **said) for _ in range(times)]
        ledger.add_votes(votes)
        db.session.commit()


def arena(client, **options):
    """The rows of `/ranking/arena`, by name."""
    rows = client.get("/ranking/arena", query_string=options, status=200).json["data"]
    return {row["name"]: row for row in rows}


def ratings(client, **options):
    return {name: row["rating"] for name, row in arena(client, **options).items()}


def voters(admin, **query):
    return admin.get("/admin/voters", query_string=query, status=200).json["data"]


def exported(client):
    return client.get("/api/rating/export", status=200).json["ratings"]


def import_file(app, content, texts=None):
    data = content.encode() if isinstance(content, str) else content
    votes = list(read_votes(data, texts=texts and read_texts(texts.encode())))
    with app.app_context():
        return import_votes(db.session.get(User, 1), votes)


def votes_csv(*groups):
    """A file of (first, second, winner, voter, times) groups."""
    return "model_a,model_b,winner,judge\n" + "".join(f"{','.join(row)}\n" * times for *row, times in groups)


class BlindBattle:
    def __init__(self, client):
        self.client = client
        self.sides = client.post("/api/chat/initiate", status=200).json["conversationRecordId"]

    def send(self, side, prompt="Hello", *, status=200, **options):
        body = {"conversationRecordId": self.sides[side], "message": [{"role": "user", "content": prompt}]}
        return self.client.post("/api/chat", body, status=status, **options)

    def ask(self, side, prompt="Hello"):
        return self.send(side, prompt).text

    def ask_both(self, prompt="Hello"):
        return [self.ask(side, prompt) for side in (0, 1)]

    def vote(self, first=1, second=-1, *, status=200, client=None, **values):
        ratings = [
            {"conversationRecordId": side, "rating": rating}
            for side, rating in zip(self.sides, (first, second), strict=True)
        ]
        return (client or self.client).post("/api/rating", {"ratings": ratings, **values}, status=status)
