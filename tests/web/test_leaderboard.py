import pytest

from arena.core.figures import cost, rounded
from tests.support.battles import report
from tests.support.provider import error
from tests.support.quiz import knowing, quiz

pytestmark = pytest.mark.extended
NAMES = ".grid tbody th"


def enter(admin, model, dataset, credit):
    admin.post("/ranking/update", {"llmId": model, "datasetId": dataset, "credit": credit}, status=200)


def test_leaving_out_a_hard_dataset_gains_a_model_nothing(visit, admin):
    easy, hard = admin.add_dataset("easy", quiz(2)), admin.add_dataset("hard", quiz(2))
    whole, partial = admin.add_model("whole"), admin.add_model("partial")
    admin.add_model("unused")
    for score in [(whole, easy, 80), (whole, hard, 20), (partial, easy, 70)]:
        enter(admin, *score)
    visitor = visit("")
    visitor.sees_all(NAMES, ["whole", "partial"])
    visitor.sees_all(".summary strong", ["80.0", "70.0"])
    visitor.sees_all("th.apart", ["hardNot in the average"])
    visitor.sees("no interval", ".cell")
    visitor.sees("Entered by hand", ".cell")

    visitor.page.get_by_role("button", name="easy 2 questions").focus()
    visitor.page.keyboard.press("Enter")
    visitor.sees_all(NAMES, ["whole", "partial"])
    visitor.page.keyboard.press("Enter")
    visitor.sees_all(NAMES, ["partial", "whole"])
    visitor.press("Show 1 model with no endpoint and no score")
    visitor.sees_all(NAMES, ["partial", "whole", "unused"])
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
        enter(admin, model, dataset, credit)
    visitor = visit("")
    visitor.sees_all(NAMES, [f"model-{credit:02}" for credit in range(41, 1, -1)])
    visitor.fill({"Find a model": "Model-00"})
    visitor.sees_all(NAMES, ["model-00"])
    visitor.fill({"Find a model": ""})
    visitor.press("Show all 42")
    expect(visitor.page.locator(NAMES)).to_have_count(42)


def test_twelve_models_on_fifteen_datasets_fit_a_laptop_and_can_be_filtered(visit, admin, expect):
    datasets = [admin.add_dataset(f"a_long_name_of_a_dataset_{n}", quiz(2)) for n in range(15)]
    models = [admin.add_model(f"a-model-with-quite-a-long-name-{n:02}") for n in range(12)]
    for model in models:
        for dataset in datasets:
            enter(admin, model, dataset, 100 - model if dataset == 1 else model)
    report(admin, *models[:2])
    visitor = visit("", viewport={"width": 1280, "height": 800})
    expect(visitor.page.locator(".grid td").last).to_be_in_viewport(ratio=1)
    expect(visitor.page.locator(NAMES).first).to_contain_text("name-11")
    visitor.page.locator(".cell .tile").first.click()
    visitor.sees("Entered by hand", "dialog")
    visitor.press("Close")

    for button in ("All datasets", "None", "Show"):
        visitor.press(button)
    visitor.sees("Choose at least one dataset.")
    for number in (0, 1):
        visitor.field(f"a_long_name_of_a_dataset_{number}").check()
    visitor.press("Show")
    visitor.sees_all(".summary .figure:not(.rating) strong", ["50.0"] * 12)
    visitor.page.reload()
    visitor.sees("2 of 15 datasets")
    expect(visitor.page.locator(".cell")).to_have_count(24)


def test_the_pages_write_the_same_digits_as_the_terminal(visit):
    values = [100 * right / total for total in (16, 80, 400, 2000) for right in range(total + 1)]
    values += [digits * 10.0**power for digits in (1, 1.005, 3.174, 9.995) for power in range(-9, 7)]
    written = visit("").page.evaluate(
        """async (values) => {
            const { score, cost } = await import("/web/lib/format.js");
            return values.map((value) => [score(value), cost(value)]);
        }""",
        values,
    )
    assert written == [[rounded(value), cost(value)] for value in values]


def test_variants_sit_under_their_base(visit, admin, provider):
    dataset, base = admin.add_dataset("quiz", quiz(2)), admin.add_model("base", provider)
    others = admin.add_model("other"), admin.add_model("base · terse", baseId=base, system="Be brief.")
    for model, credit in zip((base, *others), (10, 50, 90), strict=True):
        enter(admin, model, dataset, credit)
    visitor = visit("")
    visitor.sees_all(NAMES, ["base", "terse", "other"])
    assert visitor.page.locator(".variant").inner_text() == "terse"
