"""The tasks that a new instance starts with. A migration adds them once, so a removed one stays removed."""

from uuid import uuid4

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

TASKS = [
    (
        "Ask for more time",
        "Your report for a client is due on Friday, but the sales figures that it needs came four days late. "
        "You can send a summary on Friday and the rest on Wednesday. Get the model to write a short email "
        "that asks for this, blames nobody, and can be sent without editing.",
        ["writing", "tone", "audience"],
    ),
    (
        "Explain it to a ten-year-old",
        "A child who loves football asks why there are seasons, and believes that the Sun is nearer in "
        "summer. Get an explanation that you can read aloud in a minute, that corrects the mistake, and "
        "that ends with a question to check whether it was understood.",
        ["explaining", "audience", "length"],
    ),
    (
        "Get a bug fixed",
        "Your Python function `def add(tag, tags=[]): tags.append(tag); return tags` returns ['a', 'b'] for "
        "add('b') after an earlier add('a'), where you expected ['b']. Get the cause, the smallest fix, and "
        "a test that fails before the fix and passes after it.",
        ["code", "expected and actual", "scope"],
    ),
    (
        "Turn messages into JSON",
        "A bakery gets orders such as 'two rye loaves and a dozen rolls for Saturday, will collect' and "
        "'birthday cake pls, deliver to 4 Mill Lane'. Get the model to turn such messages into JSON that a "
        "program can read: the same fields every time, nothing around it, and no guess where a detail is "
        "missing.",
        ["extraction", "output format", "examples"],
    ),
    (
        "Plan within limits",
        "You cook for two on five weekday evenings, with 30 minutes a meal and 50 euros in all. One of you "
        "is vegetarian, the other is allergic to nuts, and there is no oven. Get a plan that you can take in "
        "at a glance, and one shopping list that leaves little over.",
        ["planning", "constraints", "structure"],
    ),
]


def upgrade() -> None:
    tasks = sa.table(
        "tutor_tasks",
        sa.column("uuid", sa.Uuid()),
        sa.column("title", sa.Text()),
        sa.column("description", sa.Text()),
        sa.column("keywords", sa.JSON()),
    )
    rows = [
        {"uuid": uuid4(), "title": title, "description": description, "keywords": keywords}
        for title, description, keywords in TASKS
    ]
    op.bulk_insert(tasks, rows)
