import pytest

from tests.decisions.test_repeats import right_so_often
from tests.support.quiz import knowing, quiz

pytestmark = [pytest.mark.extended, pytest.mark.usefixtures("worker")]


def test_from_the_leaderboard_to_a_decision_and_its_report(visit, admin, make_provider):
    dataset = admin.add_dataset("quiz", quiz(20))
    for name, known, price in (("large", 18, 9), ("small", 17, 1), ("tiny", 2, 0.1)):
        admin.run(admin.add_model(name, make_provider(knowing(range(known))), price_input=price), dataset)
    visitor = visit("")
    visitor.press("Which model to use")
    visitor.sees("It is undecided for small")
    visitor.fill({"Margin, in points": "35"})
    visitor.page.keyboard.press("Enter")
    visitor.sees("small is the cheapest")

    visitor.press("All models")
    visitor.field("small").uncheck()
    visitor.press("Show")
    visitor.sees("large is the best, at 90.0.")
    name, report = visitor.download("Download the report")
    assert name == "arena-report.html"
    assert "large is the best" in report and "within 35 points" in report


def test_a_run_with_repeats_shows_where_it_wavers_and_is_compared_with_another(visit, admin, provider):
    provider.reply = right_so_often([9, 2, 0])
    model, dataset = admin.add_model("ours", provider), admin.add_dataset("quiz", quiz(3))
    admin.run(model, dataset, repeats=3)
    admin.run(model, dataset)
    visitor = visit("run/1")
    visitor.sees_all(".list td.wide", ["Question 1?"])
    visitor.press("#2")
    visitor.sees_all(".item", ["Question 1?"] * 3)

    visitor.follow("Compare")
    visitor.sees("ours (run 1) leads by 22.2 points.")
    visitor.sees("67% correct")
    visitor.field("Run A").select_option("2")
    visitor.sees("A · ours (run 2)")
