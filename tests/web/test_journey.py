"""From an empty instance to a score and a vote, in a browser alone, on `arena serve`."""

import threading

import pytest

from tests.support.client import PASSWORD
from tests.support.questions import number
from tests.support.quiz import quiz

pytestmark = [pytest.mark.extended, pytest.mark.timeout(300)]
KEY = "sk-journey-0123456789abcdef"


def add_model(visitor, provider, name):
    visitor.field("Provider").select_option(label="vLLM")
    visitor.fill({"Endpoint URL": provider.url, "Model ID": f"team/{name}", "API key": KEY})
    visitor.press("Check connection")
    visitor.sees("The model answered in")
    visitor.press("Add model")
    visitor.sees_all("h1", [name])
    assert KEY not in visitor.page.content()


def test_the_whole_job(start_service, make_visitor, provider, expect):
    may_finish = threading.Event()

    def reply(request):
        is_strong = request.json["model"] == "team/strong"
        if "Question" not in request.prompt:
            return "**Oak**" if is_strong else "**Elm**"
        if number(request) == 19:
            may_finish.wait(120)
        return "A" if number(request) < (18 if is_strong else 5) else "B"

    provider.reply = reply
    service = start_service()
    visitor = make_visitor(service.url).open("")
    page = visitor.page

    visitor.sees_all("[aria-current=step] h3", ["Sign in"])
    visitor.follow("Sign in")
    visitor.fill({"Username": "admin", "Password": PASSWORD})
    visitor.press("Sign in")
    visitor.sees_all("[aria-current=step] h3", ["Add a model"])
    visitor.follow("Add a model")
    add_model(visitor, provider, "strong")
    assert provider.requests[0].headers["Authorization"] == f"Bearer {KEY}"
    add_model(visitor.open("models/new"), provider, "weak")

    visitor.follow("Leaderboard")
    visitor.follow("Upload a dataset")
    visitor.choose_file("Choose a file", "quiz.csv", quiz(20) + "\nNo answer?,yes,no,,odd")
    visitor.press("Upload")
    visitor.sees("Question 0?", ".samples")
    visitor.sees("Skipped row 22")

    visitor.follow("Leaderboard")
    visitor.press("Run the first test")
    visitor.sees("2 runs · 40 calls")
    visitor.press("Start")
    visitor.sees_all(".cell", ["Running", "Running"])
    may_finish.set()
    visitor.sees_all(".cell .figure", ["90.0 69.9–97.2", "25.0 11.2–46.9"])
    page.locator(".cell a").first.click()
    visitor.sees("95% interval: 69.9 to 97.2")
    visitor.follow("Compare")
    visitor.sees("strong is better than weak on this dataset.")

    visitor.follow("Battle")
    visitor.say("Name a tree.")
    expect(page.locator(".prose strong")).to_have_count(2)
    assert "weak" not in page.content()
    side = "A" if page.locator(".prose strong").first.inner_text() == "Oak" else "B"
    visitor.press(f"{side} is better")
    visitor.sees(f"{side} was strong")
    visitor.follow("See the ratings")
    visitor.sees_all(".plot .label:is(td)", ["strong Provisional", "weak Provisional"])

    visitor.press("Details of strong on quiz")
    visitor.press("Clear")
    visitor.sees("Clear this cell?")
    visitor.press("Clear")
    visitor.sees_all(".cell", ["25.0", "Not tested"])
    admin = service.login()
    assert [cell["credit"] for cell in admin.get("/ranking/list").json["data"]] == [None, 25]
    assert [row["blind_votes"] for row in admin.get("/ranking/arena").json["data"]] == [1, 1]
