import pytest

from tests.support.questions import choice_csv
from tests.support.racing import field  # noqa: F401

pytestmark = pytest.mark.extended


def test_from_a_race_to_a_mended_key(visit, admin, field, worker):  # noqa: F811
    field(large=lambda n: n not in (5, 6), medium=lambda n: n not in (5, 6, 9), tiny=lambda n: n % 9 == 0)
    dataset = admin.add_dataset("quiz", choice_csv(60))
    visitor = visit(f"dataset/{dataset}", admin)
    visitor.press("Race models")
    for name in ("large", "medium", "tiny"):
        visitor.page.get_by_label(name, exact=True).check()
    visitor.press("Start the race")
    visitor.sees("Dropped")
    visitor.sees("Highest score")
    visitor.follow("quiz")
    visitor.sees("2 of 2 models")
    visitor.page.get_by_role("button", name="Change the key").first.click()
    visitor.press("Save")
    visitor.sees("2 scores are from before the dataset changed.")
    visitor.press("The key is right")
    visitor.expect(visitor.page.get_by_text("2 of 2 models")).to_have_count(0)
