"""`arena eval` makes nothing public that was hidden, and changes no dataset that it was not told to."""

import pytest

from tests.support.questions import choice_csv

pytestmark = pytest.mark.extended


@pytest.fixture
def evaluate(arena, provider, tmp_path, admin):
    """Gives the dataset that was tested."""

    def run(filename, content, *options):
        (path := tmp_path / filename).write_text(content)
        tested = arena.json("eval", path, "--url", provider.url, "--model", "ours", *options)
        return admin.get(f"/dataset/retrieve/{tested['datasetId']}").json

    return run


def test_an_edited_copy_of_a_hidden_file_is_hidden(evaluate):
    other_questions = choice_csv(2).replace("Question", "Riddle")
    assert evaluate("exam.csv", choice_csv(3), "--hidden")["hidden"]

    assert evaluate("exam.csv", other_questions)["hidden"]
    assert evaluate("renamed.csv", choice_csv(1))["hidden"]
    assert not evaluate("unrelated.csv", choice_csv(2).replace("Question", "Puzzle"))["hidden"]
    assert not evaluate("excerpt.csv", choice_csv(2), "--no-hidden")["hidden"]
    assert (
        evaluate("excerpt.csv", choice_csv(2), "--hidden").items()
        >= {"name": "excerpt", "hidden": True}.items()
    )


def test_another_reading_of_a_file_gets_a_dataset_of_its_own(evaluate):
    content = "question,answer,german\nCapital of Austria?,Vienna,Wien\nCapital of Italy?,Rome,Rom\n"
    first, second = (evaluate("capitals.csv", content, *more) for more in ((), ("--column", "answer=german")))

    assert (first["name"], second["name"]) == ("capitals", "capitals (2)")
    assert evaluate("capitals.csv", content) == first
    assert evaluate("capitals.csv", content, "--column", "answer=german") == second
