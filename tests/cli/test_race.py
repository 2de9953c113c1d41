import os
import subprocess
import sys
import time

import pytest

from tests.support.client import wait_for
from tests.support.questions import choice_csv
from tests.support.racing import field  # noqa: F401

pytestmark = pytest.mark.extended


def test_a_race_then_its_suspects(arena, admin, field):  # noqa: F811
    field(large=lambda n: n != 5, medium=lambda n: n not in (5, 9), tiny=lambda n: False)
    admin.add_dataset("quiz", choice_csv(60))
    result = arena("race", "quiz")
    assert "tiny is dropped" in result.stderr
    assert result.stdout.splitlines()[2].split()[:3] == ["large", "best", "60"]
    assert "Question 5?" in arena("suspects", "quiz").stdout
    assert "No key is in doubt" in arena("suspects", "quiz", "--mend", 5, "C").stdout
    assert arena.json("race", "quiz", "large", "--model", "tiny", "--reuse")["calls"] == 0


def test_a_race_that_was_killed_goes_on_where_it_was(arena, admin, field, provider):  # noqa: F811
    models = field(even=lambda n: n % 2 == 0, odd=lambda n: n % 2)
    answer = provider.reply
    provider.reply = lambda request: time.sleep(0.05) or answer(request)
    admin.add_dataset("quiz", choice_csv(150))
    environment = os.environ | {name: value for name, value in arena.environment.items() if value}
    with subprocess.Popen([sys.executable, "-m", "arena", "race", "quiz"], env=environment) as process:
        try:
            wait_for(lambda: len(provider.requests) > 90)
        finally:
            process.kill()
    race = arena.json("race", "quiz")
    assert (race["raceId"], race["status"], race["remaining"], race["calls"]) == (1, "done", models, 300)
    assert len(provider.requests) < 340
