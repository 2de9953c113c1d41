"""Kinds of file that are easily misread. The layouts are public ones; the questions are model-written."""

import json
from collections import Counter

import pytest

from tests.support.dataset_files import as_csv, as_jsonl, as_zip, codes, read, refusal, rows_of


def test_flagged_answers_that_nearly_all_stand_first_are_shuffled():
    def row(number):
        scores = {"right": 1, "All of the above": 0, "wrong": 0, "worse": 0}
        return {
            "input": f"Which {number}?",
            "target_scores": scores if number else dict(reversed(scores.items())),
        }

    items = read(as_jsonl(*map(row, range(30)))).items

    assert {(item.choices["ABCD".index(*item.answers)], item.choices[-1]) for item in items} == {
        ("right", "All of the above")
    }
    assert max(Counter(item.answers for item in items).values()) < 18


def test_choices_that_name_each_other_keep_their_places():
    scores = {"x": 1, "y": 0, "z": 0, "Both A and B": 0}
    rows = ({"input": f"Which {number}?", "target_scores": scores} for number in range(9))

    assert {item.choices for item in read(as_jsonl(*rows)).items} == {tuple(scores)}


@pytest.mark.parametrize(
    ("choices", "keys", "score"),
    [(["x", "y", "z"], "A" * 30 + "BC" * 5, "75.0"), (None, ["spam"] * 36 + ["ham"] * 4, "90.0")],
)
def test_a_lopsided_key_is_warned_of_with_what_a_constant_answer_scores(choices, keys, score):
    rows = ({"question": f"Is {at}?", "choices": choices, "answer": key} for at, key in enumerate(keys))

    [warning] = read(as_jsonl(*rows)).warnings

    assert (warning.code, warning.endswith(f"scores {score}.")) == ("lopsided-key", True)


@pytest.mark.parametrize(
    ("keys", "accepted"),
    [
        (["042", "144"], [("042", "42"), ("144",)]),
        (["007", "Bond"], [("007",), ("Bond",)]),
        (["2,5", "1.234,5", "1.000"], [("2.5",), ("1234.5",), ("1000",)]),
        (["1,234", "5"], [("1,234",), ("5",)]),
        (["1,2", "1,2,3"], [("1,2",), ("1,2,3",)]),
    ],
)
def test_the_whole_file_shows_how_it_writes_numbers(keys, accepted):
    file = "question;answer\n" + "".join(f"How many?;{key}\n" for key in keys)

    assert [item.answers for item in read(file).items] == accepted


@pytest.mark.parametrize(
    ("options", "choices"),
    [
        ("A．甲 \nB．乙 \nC．丙D．丁 \n", ("甲", "乙", "丙", "丁")),
        ("A．甲\nB．一共有十三\n个月", ("甲", "一共有十三\n个月")),
        ("A. one\nB. two, which\nruns on", ("one", "two, which\nruns on")),
        ("A. Rome B. Bern C. Washington D.C.", ("Rome", "Bern", "Washington D.C.")),
    ],
)
def test_options_that_are_glued_or_wrapped(options, choices):
    assert rows_of(read(as_jsonl({"question": f"Which?\n{options}", "answer": "B"}))) == [
        ("Which?", *choices, "B")
    ]


@pytest.mark.parametrize("question", ["Which?\nA.\nB.", "Grade this essay."])
def test_a_letter_with_no_options_is_warned_of(question):
    file = as_jsonl({"question": question, "answer": "B"})

    assert (codes(read(file)), codes(read(file, answer_format="text"))) == (["letter-keys"], [])


def test_choices_go_by_their_own_labels():
    record = {"question": "Fish?", "options": ["(A)Wren", "(C)Oak", "(B)Cod"], "label": "B"}

    assert rows_of(read(as_jsonl(record))) == [("Fish?", "Wren", "Cod", "Oak", "B")]


@pytest.mark.parametrize(
    ("question", "key", "expected"),
    [
        ("First __1__, then __2__.", ["C", "A"], ("short", "C, A")),
        ("First ___, then ___.", ["A", "A"], ("short", "A, A")),
        ("Put these in order.", "CAB", ("short", "C, A, B")),
        ("Which are needed in order to fly?", ["C", "A"], ("multiple", "AC")),
    ],
)
def test_order_counts_where_blanks_are_filled(question, key, expected):
    [item] = read(as_jsonl({"question": f"{question}\nA. x\nB. y\nC. z", "answer": key})).items

    assert (item.kind, "".join(item.answers)) == expected
    assert item.choices or "C. z" in item.question


def test_several_questions_on_one_passage():
    text = "In 1. place, a kite.\n7. Kite?\nA. red\nB. blue\n8. A. 9. go B. stay"

    reading = read(as_jsonl({"question": text.replace("9. ", ""), "answer": ["B", "B"]}))

    assert rows_of(reading) == [("7. Kite?", "red", "blue", "B"), ("8. ____", "go", "stay", "B")]
    assert {item.passage for item in reading.items} == {"In 1. place, a kite."}


@pytest.mark.parametrize(
    "file",
    [
        "passage,question1,answer1,question2,answer2,question3,answer3\nA text.,One?,x,Two?,y,,\n",
        as_jsonl({"passage": "A text.", "q1": "One?", "a1": "x", "q2": "Two?", "a2": "y"}),
        as_csv([["passage", "questions", "answers"], ["A text.", '["One?", "Two?"]', "['x', 'y']"]]),
        as_jsonl({"passage": "A text.", "question": ["One?", "Two?"], "answer": ["x", "y"]}) * 2,
    ],
)
def test_several_questions_in_a_rows_columns(file):
    reading = read(file)

    assert (rows_of(reading)[:2], reading.warnings) == ([("One?", "x"), ("Two?", "y")], [])
    assert {item.passage for item in reading.items} == {"A text."}


@pytest.mark.parametrize("filler", ["\n", "A. ", "_", "1. ", " "])
def test_a_long_run_of_anything_is_read_without_backtracking(filler):
    question = f"Which?\nA. x\nB. y{filler * 100_000}z"

    assert len(read(as_jsonl({"question": question, "answer": "B"})).items) == 1


def test_a_line_with_as_many_commas_as_a_row_is_no_open_quote():
    reading = read('Fish?,Wren,Cod,Oak,Ant,B\n"Of these, red, green, blue, which is first,:\n",a,b,c,d,A\n')

    assert ([row[-1] for row in rows_of(reading)], reading.warnings) == (["B", "A"], [])


@pytest.mark.parametrize(
    ("record", "named"),
    [
        ({"program": "def f(x):\n    return x", "input": "What is f(4)?", "output": "4"}, '"program"'),
        ({"prompt": "Sum it up.", "notes": "The mill was built in 1820."}, '"notes"'),
        (
            {"question": "Who?", "answer": "Al", "metadata": {"n": 1, "page": "Al built the old mill."}},
            '"metadata.page"',
        ),
        ({"scene": "Al built the old mill.", "questions": [{"question": "Who?", "answer": "Al"}]}, '"scene"'),
        ({"input": "Peru?", "expected": "contains: Lima"}, "__expected"),
        ({"input": "[1, 2]", "output": "3"}, "bare word or value"),
    ],
)
def test_what_a_model_lacks_is_warned_of(record, named):
    [warning] = read(as_jsonl(record, record)).warnings

    assert named in warning


def test_what_a_template_shows_is_not_warned_of():
    file = as_jsonl({"input": "4", "program": "def f(x):\n    return x", "output": "4"})

    assert read(file, recipe={"template": "{program} f({input})?"}).warnings == []


TEXT = "Oda beat Finn."
KNOWN = {
    "ReCoRD": (
        {
            "passage": {"text": TEXT, "entities": [{"end": 2}]},
            "qas": [{"query": "Who?", "answers": [{"text": "Oda"}]}],
        },
        ("Who?", "Oda"),
    ),
    "MultiRC": (
        {
            "passage": {
                "text": TEXT,
                "questions": [
                    {"question": "Who?", "answers": [{"text": "x", "label": 0}, {"text": "y", "label": 1}]}
                ],
            }
        },
        ("Who?", "x", "y", "B"),
    ),
    "COPA": (
        {"premise": TEXT, "choice1": "x", "choice2": "y", "question": "cause", "label": 0},
        ("What was the cause of this?", "x", "y", "A"),
    ),
    "DROP": (
        {
            "passage": TEXT,
            "qa_pairs": [
                {
                    "question": "When?",
                    "answer": {"number": "", "date": {"month": "May", "year": "1820"}, "spans": []},
                }
            ],
        },
        ("When?", "May 1820"),
    ),
    "WSC": (
        {"text": TEXT, "target": {"span1_text": "Oda", "span2_text": "she"}, "label": True},
        ('In this text, does "she" refer to "Oda"? Answer yes or no.', "true"),
    ),
    "LangSmith": (
        {"inputs": {"question": "Who?", "context": TEXT}, "outputs": {"name": "Oda"}},
        ("Who?", "Oda"),
    ),
    "TriviaQA": (
        {"Question": "Who?", "Answer": {"Aliases": ["O"], "Value": "Oda"}, "context": TEXT},
        ("Who?", "Oda"),
    ),
}


@pytest.mark.parametrize(("record", "row"), KNOWN.values(), ids=KNOWN)
def test_nested_layouts(record, row):
    reading = read(as_jsonl(record, record))

    assert (rows_of(reading), reading.items[0].passage, reading.warnings) == ([row] * 2, TEXT, [])


def test_code_is_sent_with_its_argument():
    [item] = read(as_jsonl({"code": "def f(s):\n    return s", "input": "'a'", "output": "'a'"})).items

    assert ("def f" in item.passage, "f('a')" in item.question, item.answers) == (True, True, ("'a'",))


def test_unanswerable_questions_are_left_out_with_a_note():
    rows = [{"question": "Who?", "answers": each, "is_impossible": not each} for each in (["Al"], [], [])]

    reading = read(as_jsonl(*rows))

    assert (rows_of(reading), codes(reading)) == ([("Who?", "Al")], ["unanswerable"])


def test_a_full_column_of_answers_outranks_a_sparse_one():
    reading = read("question,answer,correct_answer\nOne?,1,\nTwo?,2,\nThree?,4,3\n")

    assert [row[1] for row in rows_of(reading)] == ["1", "2", "4"]
    assert '"correct_answer"' in reading.warnings[0]


@pytest.mark.parametrize(
    "file",
    [
        "question,answer,subject\nOne?,1,\nTwo?,2,\nTotal,3,\n",
        "```csv\nquestion,answer\nOne?,1\nTwo?,2\n```\n",
        "Here it is:\n\n```csv\nquestion,answer\nOne?,1\nTwo?,2\n```\nAnything else?",
        '```\n[{"question": "One?", "answer": 1}, {"question": "Two?", "answer": 2}]\n```',
    ],
)
def test_totals_and_fences_are_not_asked(file):
    assert rows_of(read(file)) == [("One?", "1"), ("Two?", "2")]


QUESTIONS = as_jsonl(*({"id": f"q{n}", "question": f"No. {n}?", "choices": ["x", "y"]} for n in (1, 2)))


@pytest.mark.parametrize(
    ("name", "answers"),
    [
        ("dev-labels.lst", "1\n0\n"),
        ("answers.txt", "1. B\n2. A\n"),
        ("dev_answers.csv", "id,answer\nq2,A\nq1,B\n"),
        ("key.csv", "q2,A\nq1,B\n"),
        ("labels.json", json.dumps({"q2": "x", "q1": "y"})),
        ("possible_answer/dev.jsonl", as_jsonl({"id": "q2", "label": "A"}, {"id": "q1", "label": "B"})),
    ],
)
def test_answers_in_a_second_file(name, answers):
    reading = read(as_zip({"dev.jsonl": QUESTIONS, name: answers}))

    assert ([row[-1] for row in rows_of(reading)], reading.warnings) == (["B", "A"], [])
    assert reading.assumed["answers_from"] == name


def test_answers_that_do_not_line_up_are_refused():
    assert (
        "2 rows, but 3 answers" in refusal(as_zip({"a.jsonl": QUESTIONS, "a-labels.lst": "A\nB\nA"})).message
    )


def test_a_split_with_no_answers_is_passed_over():
    reading = read(as_zip({"dev.jsonl": QUESTIONS, "dev-labels.lst": "A\nB", "test.jsonl": QUESTIONS}))

    assert (len(reading.items), codes(reading)) == (2, ["skipped-file"])


def test_aiken_names_a_question_that_lacks_its_answer():
    good = "River?\nA) Nile\nB) Etna\nANSWER: A\n\n"

    reading = read(good * 2 + "Metal?\nA. Wood\nB. Iron\n\n" + good, "quiz.txt")

    assert rows_of(reading) == [("River?", "Nile", "Etna", "A")] * 2
    assert reading.warnings[0].startswith("Skipped row 3 (line 11): it holds two questions")
