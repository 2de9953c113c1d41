import pytest

from tests.support.questions import prompt_csv
from tests.support.stored_battles import REPLIES, prefer_longer, reply_by_model

pytestmark = pytest.mark.extended


def test_from_two_runs_to_a_rating_and_a_judge_s_record(visit, admin, member, provider, worker, expect):
    provider.reply = reply_by_model
    essays = admin.add_dataset("essays", prompt_csv(3))
    for name in ("ant", "bee"):
        admin.run(admin.add_model(name, provider), essays)
    visitor = visit(f"dataset/{essays}", member)
    visitor.sees("No votes yet")
    visitor.follow("Vote on replies")
    visitor.expect_console_error("400")

    for _ in range(3):
        prompt = visitor.page.locator(".bubble").inner_text()
        visitor.page.reload()
        visitor.sees_all(".bubble", [prompt])
        visitor.sees_all(".pane-head", ["Model A", "Model B"])
        is_first = REPLIES["ant"] in visitor.page.locator(".pane").first.inner_text()
        visitor.press("A is better" if is_first else "B is better")
        visitor.sees("A was ant" if is_first else "B was ant")
        visitor.press("Next battle")
        visitor.settle()
    visitor.sees("No pair is left to vote on")
    visitor.follow("See the ratings")
    ratings = visitor.page.locator("section.card", has_text="Ratings on this dataset")
    expect(ratings.get_by_role("link", name="ant", exact=True)).to_be_visible()
    # Three wins, and the tie that keeps an unbeaten model finite: odds of 7 to 1.
    expect(ratings).to_contain_text("1669")

    provider.reply = prefer_longer
    admin.add_model("judge", provider, is_judge=True)
    visitor.press("Have a judge vote")
    visitor.sees("Pairs: 3. Calls to judge: 6.")
    visitor.press("Start")
    expect(visitor.field("Which votes count")).to_have_value("judged")
    record = visitor.page.get_by_role("group", name="A judge's votes").locator("tbody td")
    expect(record).to_contain_text(["judge", "3", "0%", "100%", "100%", "100%"])
