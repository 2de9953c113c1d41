import pytest

from tests.support.dataset_files import as_csv, as_jsonl, read, refusal

COLOURS = ["red", "green", "blue", "pink"]


def quiz(*keys, choices=COLOURS):
    return as_csv([["question", *"ABCD", "answer"], *(["Which?", *choices, key] for key in keys)])


def keys_of(file, **options):
    return ["".join(item.answers) for item in read(file, **options).items]


@pytest.mark.parametrize(
    "key", ["C", "c", " (C) ", "C.", "Ｃ", "2C", "Option C", "选项C", "blue", "Blue.", "C. blue", '["C"]']
)
def test_one_right_answer(key):
    assert keys_of(quiz(key)) == ["C"]


@pytest.mark.parametrize("key", ["AC", "CA", "ac", "A, C", "A、C", "A and C", "['A', 'C']", "red|blue"])
def test_several_right_answers(key):
    assert keys_of(quiz(key)) == ["AC"]


@pytest.mark.parametrize(("keys", "base"), [("012", 0), ("234", 1)])
def test_an_index_counts_from_what_the_file_proves(keys, base):
    reading = read(quiz(*keys))

    assert [item.answers[0] for item in reading.items] == ["ABCD"[int(key) - base] for key in keys]
    assert reading.assumed["index_base"] == base


@pytest.mark.parametrize("keys", ["123", "04"])
def test_an_index_that_could_count_from_either_is_refused(keys):
    error = refusal(quiz(*keys))

    assert list(error.fields) == ["index_base"]
    assert "row 2" in error.message


def test_index_base_settles_it():
    assert keys_of(quiz(*"123"), index_base=0) == ["B", "C", "D"]
    assert keys_of(quiz(*"123"), index_base=1) == ["A", "B", "C"]


def test_a_number_that_is_both_a_choice_and_an_index_is_refused():
    file = quiz("2", "4", choices="4321")

    assert list(refusal(file).fields) == ["answer_format"]
    assert keys_of(file, answer_format="text") == ["C", "A"]
    assert keys_of(file, index_base=1) == ["B", "D"]


def test_the_other_rows_settle_what_one_row_leaves_open():
    numbers = {"question": "Sum?", "choices": ["4", "1", "2", "3"], "answer": 1}

    def beside(*answers):
        return as_jsonl(numbers, *({"question": "Sky?", "choices": COLOURS, "answer": a} for a in answers))

    assert keys_of(beside(4, 2)) == ["A", "D", "B"]
    assert keys_of(beside("pink", "green")) == ["B", "D", "B"]


def test_letters_that_are_also_choices():
    groups = ["O", "AB", "A", "B"]

    assert keys_of(quiz("A", "D", choices=groups)) == ["A", "D"]
    assert list(refusal(quiz("AB", choices=groups)).fields) == ["answer_format"]
    assert keys_of(quiz("AB", "O", choices=groups)) == ["B", "A"]


@pytest.mark.parametrize("key", ["E", "bad", "2", "A. blue", "-1"])
def test_a_key_that_is_not_certain_is_skipped(key):
    reading = read(quiz("A", "B", key))

    assert len(reading.items) == 2
    assert f'row 4: its answer "{key}"' in reading.warnings[0]


def test_up_to_26_choices():
    def question(count):
        return {"question": "Last?", "choices": [f"no. {n}" for n in range(count)], "answer": "Z"}

    reading = read(as_jsonl(question(26), question(26), question(27)))

    assert [item.answers for item in reading.items] == [("Z",)] * 2
    assert "it has 27" in reading.warnings[0]
