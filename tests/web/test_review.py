import json

import pytest

from tests.support.questions import number
from tests.support.quiz import essays

pytestmark = pytest.mark.extended


@pytest.fixture
def model(admin, make_provider, worker):
    """Its judge scores the reply to question n at 20 + n, and passes the even ones."""
    provider, judge = make_provider(), make_provider()
    provider.reply = lambda request: f"Reply **{number(request)}**"
    judge.reply = lambda request: json.dumps(
        {"reason": "Too <b>short</b>.", "score": 20 + number(request), "pass": number(request) % 2 == 0}
    )
    admin.add_model("judge", judge, is_judge=True, judge_only=True)
    return admin.add_model("secret-name", provider)


def test_from_a_finished_run_to_a_corrected_score_by_keyboard(visit, admin, member, model):
    run = admin.run(model, admin.add_dataset("essays", essays(40)))
    visitor = visit(f"run/{run['id']}", member)
    visitor.follow("Review")
    page = visitor.page
    assert not any(telling in page.inner_text("body") for telling in ("secret-name", "Too "))
    for done in range(1, 31):
        visitor.expect(visitor.field("Score, from 0 to 100")).to_be_focused()
        page.keyboard.type(f"{50 + int(page.inner_text('.review .prose strong'))}\n")
        visitor.sees(f"{done} of 40 reviewed")
        visitor.settle()
    visitor.sees("Too <b>short</b>.")
    visitor.sees("69.5")
    visitor.follow(f"Run {run['id']}")
    visitor.sees("−30.0")
    visitor.sees("The worst disagreements")
    visitor.open("").sees("Corrected: 69.5", within=".tile")
    visitor.sees("39.5", within=".tile")


def test_a_judged_check_is_reviewed_with_two_keys_and_a_slip_is_put_right(visit, admin, model):
    dataset = admin.add_dataset("work")
    recipe = {"checks": [{"type": "llm-rubric", "value": "Is kind."}]}
    admin.upload(dataset, essays(2), recipe=json.dumps(recipe), status=200)
    visitor = visit(f"review/{admin.run(model, dataset)['id']}", admin)
    visitor.sees("llm-rubric: Is kind.")
    for done, key in enumerate("yn", 1):
        visitor.page.keyboard.press(key)
        visitor.sees(f"{done} of 2 reviewed")
        visitor.settle()
    visitor.sees("You have scored every reply.")
    visitor.sees("50.0")
    visitor.press("Change your last score")
    visitor.sees("Your last: It passes")
    visitor.expect(visitor.page.locator(".review p.muted strong")).to_have_text("100.0")
