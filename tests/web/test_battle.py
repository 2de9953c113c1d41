import threading

import pytest

from tests.support.provider import BreakOff, error

pytestmark = pytest.mark.extended


@pytest.fixture
def visitor(visit, admin, member, provider):
    for name in ("alder", "birch"):
        admin.add_model(name, provider)
    return visit("battle", member)


def votes(admin):
    return admin.post("/testing/battle_history", {"llm": 1}, status=200).json["data"]


def test_both_sides_stream_and_many_turns_outlive_a_reload(visitor, provider, admin, expect):
    may_finish = threading.Event()

    def reply(request):
        yield "First *words*"
        may_finish.wait(60)
        yield f" of turn {len(request.messages) // 2 + 1}."

    provider.reply = reply
    visitor.say("One")
    visitor.sees_all(".streaming", ["First *words*"] * 2)
    expect(visitor.button("Send")).to_be_disabled()
    expect(visitor.button("Tie")).to_have_count(0)
    may_finish.set()
    visitor.sees_all(".prose em", ["words"] * 2)

    visitor.page.reload()
    visitor.say("Two")
    visitor.sees_all(".prose:not(.plain)", ["turn 1", "turn 1", "turn 2", "turn 2"])
    assert "alder" not in visitor.page.content()
    visitor.press("Both are bad")
    visitor.sees("alder", ".pane-head")
    (vote,) = votes(admin)
    assert [turn["question"] for turn in vote["result"]] == ["One", "Two"]
    visitor.press("Next battle")
    visitor.sees_all(".bubble", [])


def test_each_button_casts_its_own_vote(visitor, admin):
    for label in ("A is better", "B is better", "Tie", "Both are bad"):
        visitor.say("Hello")
        visitor.press(label)
        visitor.press("Next battle")
        visitor.sees_all(".mystery", ["Drawn at random"] * 2)
    exported = admin.get("/api/rating/export", status=200).json["ratings"]
    assert [entry["rating"] for entry in exported] == [1, 2, 0, -1]


def test_a_side_that_fails_or_breaks_off_is_asked_again_before_any_vote(visitor, provider, admin, expect):
    may_break = threading.Event()

    def broken():
        yield "Half a"
        may_break.wait(60)
        raise BreakOff

    provider.reply = lambda request: (
        error(401, "alder's key") if request.json["model"] == "alder" else broken()
    )
    visitor.expect_console_error("Failed to load resource")
    visitor.say("Hello")
    visitor.sees("Half a")
    may_break.set()
    visitor.sees("The reply broke off.")
    visitor.sees("This side gave no reply.")
    expect(visitor.button("Tie")).to_be_disabled()
    assert "alder" not in visitor.page.content()

    provider.reply = "Whole."
    for left in (1, 0):
        visitor.button("Try again").first.click()
        expect(visitor.button("Try again")).to_have_count(left)
    visitor.press("Tie")
    visitor.sees("Your vote is recorded.")
    assert votes(admin)[0]["result"] == [{"question": "Hello", "answerA": "Whole.", "answerB": "Whole."}]


def test_a_vote_on_a_model_that_names_itself_says_that_it_is_not_rated(visitor, provider):
    provider.reply = lambda request: f"I am {request.json['model']}."
    visitor.say("Who is there?")
    visitor.press("A is better")
    visitor.sees("kept but not rated")


def test_a_prompt_that_both_sides_refuse_does_not_cost_the_earlier_rounds_their_vote(
    visitor, admin, configure, expect
):
    configure(daily_calls=2)
    visitor.expect_console_error("429")
    visitor.say("One")
    visitor.sees_all(".prose:not(.plain)", ["A", "A"])
    visitor.say("Two")
    visitor.press("Take back this prompt")
    expect(visitor.field("Ask both models anything")).to_have_value("Two")
    visitor.press("Tie")
    visitor.sees("Your vote is recorded.")
    assert votes(admin)[0]["round"] == 1


def test_a_reply_that_was_finished_but_never_arrived_counts_once(visitor, admin):
    def lose_reply(route):
        route.fetch()
        route.abort()

    visitor.expect_console_error("Failed to load resource")
    visitor.page.route("**/api/chat/", lose_reply, times=1)
    visitor.say("Hello")
    visitor.press("Try again")
    visitor.press("Tie")
    visitor.sees("Your vote is recorded.")
    assert votes(admin)[0]["round"] == 1
