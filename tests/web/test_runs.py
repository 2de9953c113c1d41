import threading

import pytest

from tests.support.questions import number
from tests.support.quiz import essays, knowing, quiz

pytestmark = [pytest.mark.extended, pytest.mark.usefixtures("worker")]


def test_a_run_is_watched_cancelled_retried_and_regraded(visit, admin, provider):
    may_finish = threading.Event()
    provider.reply = lambda request: "A" if number(request) < 3 or may_finish.wait(60) else "B"
    run_id = admin.start_run(admin.add_model("model", provider), admin.add_dataset("quiz", quiz(4)))
    visitor = visit(f"run/{run_id}", admin)
    visitor.sees("3 of 4 · About")
    visitor.sees_all(".item", ["Question 0?", "Question 1?", "Question 2?"])
    visitor.press("Cancel run")
    visitor.sees("Cancelled")
    visitor.sees_all(".headline", ["No score"])
    may_finish.set()
    visitor.press("Retry")
    visitor.sees_all(".headline", ["100.0"])
    asked = len(provider.requests)
    visitor.press("Regrade")
    visitor.sees("The replies are graded again.")
    assert len(provider.requests) == asked


def test_questions_are_paged_filtered_and_exported(visit, admin, provider):
    provider.reply = knowing(range(17))
    run = admin.run(admin.add_model("model", provider), admin.add_dataset("quiz", quiz(20)))
    visitor = visit(f"run/{run['id']}")
    visitor.press("Next")
    visitor.sees("16–20 of 20")
    visitor.press("Wrong 3")
    visitor.sees_all(".item", ["Question 17?", "Question 18?", "Question 19?"])
    visitor.press("even")
    visitor.page.reload()
    visitor.sees_all(".item-verdict", ["Model's answer BExpected A"])
    visitor.page.locator(".item summary").click()
    visitor.sees_all(".item pre", ["Question 18?\nA. yes", "B"])
    name, text = visitor.download("CSV")
    assert name == f"run-{run['id']}.csv"
    assert "Question 18?" in text
    assert "Question 17?" not in text


def test_a_trial_leads_to_its_own_page(visit, admin, provider):
    admin.add_model("model", provider)
    admin.add_dataset("quiz", quiz(9))
    visitor = visit("", admin)
    visitor.press("Run a test")
    visitor.front.get_by_text("Trial, repeats, examples and template").click()
    visitor.fill({"Trial on this many questions": "2"})
    visitor.press("Start")
    visitor.sees("This run is a trial")
    visitor.sees_all(".item", ["Correct", "Correct"])


def test_a_small_lead_names_no_winner(visit, admin, make_provider):
    dataset = admin.add_dataset("quiz", quiz(20))
    for name, known in {"ten": 10, "twelve": 12, "all": 20}.items():
        admin.run(admin.add_model(name, make_provider(knowing(range(known)))), dataset)
    visitor = visit("compare")
    visitor.sees("These questions cannot tell the two apart.")
    visitor.sees("twelve leads by 10.0 points.")
    visitor.sees_all(".list td.wide", ["Question 10?", "Question 11?"])
    visitor.field("Model B").select_option(label="all")
    visitor.sees("all is better than ten on this dataset.")


def test_a_member_reads_open_answers_and_scores_them(visit, admin, member, provider):
    provider.reply = "An *essay*."
    admin.run(admin.add_model("model", provider), admin.add_dataset("essays", essays(2)))
    visitor = visit("", member)
    visitor.follow("Answers to score")
    visitor.sees_all(".prose em", ["essay", "essay"])
    visitor.fill({"Score, from 0 to 100": "72.5"})
    visitor.press("Save")
    visitor.sees("Your score")
    visitor.open("").sees_all(".cell", ["72.5 no interval1 person"])


def test_a_hidden_dataset_shows_its_score_and_no_question(visit, admin, member, provider):
    dataset = admin.add_dataset("quiz", quiz(2), hidden=True)
    run = admin.run(admin.add_model("model", provider), dataset)
    visitor = visit("", member)
    for path in (f"run/{run['id']}", f"dataset/{dataset}"):
        visitor.open(path).sees("This dataset is hidden")
        visitor.sees("100.0")
        assert "Question 0?" not in visitor.page.content()
