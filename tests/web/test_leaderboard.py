import pytest

from tests.support.battles import report
from tests.support.provider import error
from tests.support.quiz import knowing, quiz

pytestmark = pytest.mark.extended
NAMES = ".grid tbody th"


def test_a_partial_average_is_marked_and_cannot_lead(visit, admin):
    easy, hard = admin.add_dataset("easy", quiz(2)), admin.add_dataset("hard", quiz(2))
    whole, partial = admin.add_model("whole"), admin.add_model("partial")
    admin.add_model("unused")
    for model, dataset, credit in [(whole, easy, 80), (whole, hard, 20), (partial, easy, 90)]:
        admin.post("/ranking/update", {"llmId": model, "datasetId": dataset, "credit": credit}, status=200)
    visitor = visit("")
    visitor.sees_all(NAMES, ["whole", "partial"])
    visitor.sees_all(".summary .badge", ["1 of 2 datasets"])
    visitor.sees("no interval", ".cell")
    visitor.sees("Entered by hand", ".cell")

    visitor.page.get_by_role("button", name="easy 2 questions").focus()
    visitor.page.keyboard.press("Enter")
    visitor.sees_all(NAMES, ["partial", "whole"])
    visitor.page.keyboard.press("Enter")
    visitor.sees_all(NAMES, ["whole", "partial"])
    visitor.press("Show 1 model with no endpoint and no score")
    visitor.sees_all(NAMES, ["whole", "partial", "unused"])
    visitor.press("Details of whole on easy")
    visitor.sees("History")
    assert visitor.button("Clear").count() == visitor.button("Enter a score").count() == 0


def test_an_admin_enters_a_score_and_fills_the_rest(visit, admin, provider, worker):
    admin.add_model("model", provider)
    for name in ("first", "second"):
        admin.add_dataset(name, quiz(4))
    visitor = visit("", admin)
    visitor.press("Details of model on first")
    visitor.press("Enter a score")
    visitor.fill({"Score, from 0 to 100": "0"})
    visitor.press("Save")
    visitor.sees_all(".cell", ["0.0 no interval", "Not tested"])
    visitor.press("Fill empty cells")
    visitor.sees("1 run · 4 calls")
    visitor.press("Start")
    visitor.sees_all(".cell", ["0.0 no interval", "100.0 51.0–100.0"])


def test_a_failed_run_leaves_its_cause_in_the_cell(visit, admin, provider, worker):
    provider.reply = error(401, "Incorrect API key")
    admin.add_model("model", provider)
    admin.add_dataset("quiz", quiz(4))
    visitor = visit("", admin)
    visitor.press("Run a test")
    visitor.press("Start")
    visitor.follow("Last run failed")
    visitor.sees("does not accept the API key")


def test_stale_and_doubtful_scores_say_so_and_stale_ones_leave_the_cost_plot(
    visit, admin, make_provider, worker
):
    dataset = admin.add_dataset("quiz", quiz(4))
    replies = {"old": "A", "cheap": knowing({0, 1}), "dear": "No idea."}
    for price, (name, reply) in enumerate(replies.items()):
        model = admin.add_model(name, make_provider(reply), price_input=1000 * price, price_output=0)
        admin.run(model, dataset)
        admin.upload(dataset, quiz(5), status=200)
    visitor = visit("")
    visitor.sees_all(".cell .source", ["Stale", "Test run", "Warning"])
    visitor.press("Against cost")
    visitor.sees_all(".list tbody tr", ["cheap", "dear"])
    visitor.sees_all(".list td.number", ["0.05", "0.1"])
    visitor.sees_all(".point.best", ["1"])


def test_a_model_with_no_votes_takes_no_rank(visit, admin):
    strong, _, weak = (admin.add_model(name) for name in ("strong", "unvoted", "weak"))
    report(admin, strong, weak, times=30)
    report(admin, weak, strong, times=3)
    visit("").sees_all("td.rank", ["1", "2"])


def test_the_heat_map_reads_from_row_to_column(visit, admin):
    weak, strong = admin.add_model("weak"), admin.add_model("strong")
    for winner in (-1, -1, -1, 1):
        vote = {"llm1": weak, "llm2": strong, "winner": winner, "round": 1, "result": []}
        admin.post("/testing/battle_result", vote, status=201)
    visitor = visit("")
    visitor.press("Head to head")
    visitor.sees_all(".heat tbody th", ["strong", "weak"])
    visitor.sees_all(".heat td[title]", ["75", "25"])
    visitor.page.locator(".heat .ahead").hover()
    visitor.sees("strong against weak: won 3, tied 0, lost 1.")
    visitor.field("Show what the ratings predict").check()
    visitor.sees_all(".heat td[title] small", [])
    visitor.field("Which votes count").select_option("blind")
    visitor.sees("No votes of this kind")


def test_a_long_table_starts_with_its_best_rows_and_can_be_searched(visit, admin, expect):
    dataset = admin.add_dataset("quiz", quiz(2))
    for credit in range(42):
        model = admin.add_model(f"model-{credit:02}")
        admin.post("/ranking/update", {"llmId": model, "datasetId": dataset, "credit": credit}, status=200)
    visitor = visit("")
    visitor.sees_all(NAMES, [f"model-{credit:02}" for credit in range(41, 1, -1)])
    visitor.fill({"Find a model": "Model-00"})
    visitor.sees_all(NAMES, ["model-00"])
    visitor.fill({"Find a model": ""})
    visitor.press("Show all 42")
    expect(visitor.page.locator(NAMES)).to_have_count(42)
