"""The layouts of published benchmarks. The keys are theirs; the questions are model-written stand-ins."""

import json
from collections import Counter

import pytest

from arena.core.items import Item, Kind, Message
from tests.support.dataset_files import as_jsonl, read, refusal, rows_of

COLOURS = ["red", "green", "blue"]
SKY = ("Sky?", *COLOURS, "C")

CHOICE_LAYOUTS = {
    "MMLU-Pro": {"question": "Sky?", "options": COLOURS, "answer": "C", "answer_index": 2, "src": "s"},
    "ARC": {"question": "Sky?", "choices": {"text": COLOURS, "label": ["1", "2", "3"]}, "answerKey": "3"},
    "ARC as CSV": {"AnswerKey": "C", "question": "Sky? (A) red (B) green (C) blue", "year": 2015},
    "CommonsenseQA": {
        "answerKey": "C",
        "question": {
            "stem": "Sky?",
            "choices": [{"label": label, "text": COLOURS["ABC".index(label)]} for label in "BCA"],
        },
    },
    "AGIEval": {
        "passage": None,
        "question": "Sky?",
        "options": ["(A)red", "(B)green", "(C)blue"],
        "label": ["C"],
        "answer": None,
    },
    "AQuA": {"question": "Sky?", "options": ["A)red", "B)green", "C)blue"], "correct": "C"},
    "MathQA": {"Problem": "Sky?", "options": "a ) red , b ) green , c ) blue", "correct": "c"},
    "MedQA": {"question": "Sky?", "options": dict(zip("ABC", COLOURS, strict=True)), "answer": "blue"},
    "MedMCQA": {"question": "Sky?", "opa": "red", "opb": "green", "opc": "blue", "cop": 3, "exp": "Why"},
    "Social IQa": {"question": "Sky?", "answerA": "red", "answerB": "green", "answerC": "blue", "label": "3"},
    "BIG-bench": {"input": "Sky?", "target_scores": {"red": 0, "green": 0, "blue": 1}},
    "BBH": {"input": "Sky?\nOptions:\n(A) red\n(B) green\n(C) blue", "target": "(C)"},
    "a quiz app": {"question": "Sky?", "answers": COLOURS, "correctAnswer": "blue"},
    "a quiz app, flagged": {
        "text": "Sky?",
        "answers": [{"text": colour, "correct": colour == "blue"} for colour in COLOURS],
    },
    "a ready prompt": {
        "input": "Sky?\nA. red\nB. green\nC. blue Answer:",
        "spans": [{"text": "s"}],
        "target": "C",
    },
    "Inspect": {"input": "Sky?", "choices": COLOURS, "target": "C", "metadata": {}},
}


@pytest.mark.parametrize("record", CHOICE_LAYOUTS.values(), ids=CHOICE_LAYOUTS)
def test_choice_questions(record):
    reading = read(as_jsonl(record, record))

    assert (rows_of(reading), reading.warnings) == ([SKY, SKY], [])


def test_hellaswag_counts_from_zero():
    records = [{"ctx_a": "The", "ctx": "The sky is", "endings": COLOURS, "label": label} for label in (2, 0)]

    assert rows_of(read(as_jsonl(*records))) == [("The sky is", *COLOURS, key) for key in "CA"]


SHORT_LAYOUTS = {
    "GSM8K": ({"question": "Q", "answer": "2 * 3 = <<2*3=6>>6\n#### 1,206"}, ("1,206",)),
    "MATH": ({"problem": "Q", "solution": r"So $\boxed{1}$, no: $\boxed{\frac{1}{2}}$."}, (r"\frac{1}{2}",)),
    "MATH, no braces": ({"problem": "Q", "solution": r"It is $\boxed 2$."}, ("2",)),
    "BoolQ": ({"question": "Q", "title": "T", "answer": False}, ("false", "no")),
    "BoolQ as text": ({"question": "Q", "answer": "True"}, ("True", "yes")),
    "NQ": ({"question": "Q", "answer": ["Al", "Albert"]}, ("Al", "Albert")),
    "TriviaQA": ({"question": "Q", "answer": {"value": "Al", "aliases": ["Albert"]}}, ("Al", "Albert")),
    "SQuAD": ({"question": "Q", "answers": {"text": ["Al", "Al"], "answer_start": [1, 1]}}, ("Al",)),
    "AGIEval cloze": ({"question": "Q", "options": None, "label": None, "answer": "5"}, ("5",)),
}


@pytest.mark.parametrize(("record", "answers"), SHORT_LAYOUTS.values(), ids=SHORT_LAYOUTS)
def test_short_answers(record, answers):
    assert read(as_jsonl(record)).items == [Item(Kind.SHORT, "Q", answers=answers)]


def test_openai_evals_keep_their_system_message_and_worked_turns():
    said = [("system", "Be brief."), ("user", "1+1"), ("assistant", "2"), ("user", "2+2")]
    record = {
        "input": [{"role": role, "content": text} for role, text in said],
        "ideal": ["4", "four", "IV", "四"],
    }

    [item] = read(as_jsonl(record)).items

    assert (item.preamble, item.question, item.answers[0]) == (tuple(said[:3]), "2+2", "4")


OPEN_LAYOUTS = {
    "Alpaca": (
        {"instruction": "Do", "input": "this", "output": "Done"},
        {"passage": "this", "example": "Done"},
    ),
    "MT-Bench": (
        {"question_id": 1, "turns": ["Do", "Again"], "reference": ["x", "y"]},
        {"follow_ups": ("Again",), "example": "Turn 1: x\n\nTurn 2: y"},
    ),
    "turns under prompt": ({"prompt": ["Do", "Again"]}, {"follow_ups": ("Again",)}),
    "Self-Instruct": (
        {"instruction": "Do", "instances": [{"input": "", "output": "Done"}]},
        {"example": "Done"},
    ),
    "Arena-Hard": ({"cluster": "c", "turns": [{"content": "Do"}]}, {}),
    "IFEval": ({"key": 1000, "prompt": "Do", "instruction_id_list": ["a"]}, {}),
    "ShareGPT": (
        {"conversations": [{"from": "human", "value": "Do"}, {"from": "gpt", "value": "Done"}]},
        {"example": "Done"},
    ),
    "chat": (
        {"messages": [{"role": "system", "content": "Obey"}, {"role": "user", "content": "Do"}]},
        {"preamble": (Message("system", "Obey"),)},
    ),
}


@pytest.mark.parametrize(("record", "parts"), OPEN_LAYOUTS.values(), ids=OPEN_LAYOUTS)
def test_open_prompts(record, parts):
    reading = read(as_jsonl(record, record))

    assert (reading.subjective, reading.items) == (True, [Item(Kind.OPEN, "Do", **parts)] * 2)


RIGHT_ONE_APART = {
    "GPQA": {"Correct Answer": "blue", "Incorrect Answer 1": "red", "Incorrect Answer 2": "green"},
    "SciQ": {
        "distractor2": "red",
        "distractor1": "green",
        "correct_answer": "blue",
        "support": "It is blue.",
    },
    "TruthfulQA": {
        "Best Answer": "blue",
        "Correct Answers": "blue; azure",
        "Incorrect Answers": "red; green",
    },
    "TruthfulQA mc1": {"mc1_targets": {"choices": ["blue", "red", "green"], "labels": [1, 0, 0]}},
    "Open Trivia": {"correct_answer": "blue", "incorrect_answers": ["red", "green"]},
}


@pytest.mark.parametrize("record", RIGHT_ONE_APART.values(), ids=RIGHT_ONE_APART)
def test_a_right_answer_that_always_comes_first_is_shuffled_in(record):
    file = as_jsonl(*({"question": f"Sky {number}?"} | record for number in range(60)))

    reading = read(file)

    assert {item.choices["ABC".index(*item.answers)] for item in reading.items} == {"blue"}
    assert {frozenset(item.choices) for item in reading.items} == {frozenset(COLOURS)}
    assert min(Counter(item.answers[0] for item in reading.items)[key] for key in "ABC") >= 10
    assert reading.assumed["shuffled_choices"]
    assert read(file) == reading


ASKED = {"question": "Sky?", "options": COLOURS, "answer": "C"}
GROUPED = {
    "SQuAD": {"data": [{"title": "T", "paragraphs": [{"context": "Look up.", "qas": [ASKED, ASKED]}]}]},
    "RACE": {
        "article": "Look up.",
        "questions": ["Sky?"] * 2,
        "options": [COLOURS] * 2,
        "answers": ["C"] * 2,
    },
    "BIG-bench": {"keywords": ["k"], "task_prefix": "Look up.\n", "examples": [ASKED, ASKED]},
    "groups": [{"text": "Look up.", "questions": [ASKED]}] * 2,
    "by id": {"passage": "Look up.", "data": {"q1": ASKED, "q2": ASKED}},
}


@pytest.mark.parametrize("document", GROUPED.values(), ids=GROUPED)
def test_questions_keep_the_passage_that_they_stand_under(document):
    reading = read(json.dumps(document, indent=1))

    assert rows_of(reading) == [SKY, SKY]
    assert {item.passage for item in reading.items} == {"Look up."}


def test_a_prompt_above_the_questions_goes_with_each():
    reading = read(json.dumps({"prompt": "Think.", "reference": "our wiki", "questions": [ASKED, ASKED]}))

    assert rows_of(reading) == [SKY, SKY]
    assert reading.items[1].preamble == (Message("system", "Think."),)


@pytest.mark.parametrize(
    "document",
    [
        {"question": ["Sky?"], "options": [COLOURS], "answer": ["C"]},
        {"question": {"0": "Sky?"}, "options": {"0": COLOURS}, "answer": {"0": "C"}},
        {"columns": list(ASKED), "index": [0], "data": [list(ASKED.values())]},
        {"features": [{"name": "question"}], "rows": [{"row_idx": 0, "row": ASKED}]},
        [list(ASKED), list(ASKED.values())],
    ],
)
def test_a_data_frame_in_any_orientation(document):
    assert rows_of(read(json.dumps(document))) == [SKY]


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        ({"train": [ASKED], "test": [ASKED]}, 'several lists of questions: "train", "test"'),
        ({"questions": ["Sky?", "Sea?"], "answers": ["blue"]}, "differ in length"),
        ([{"question": "Sky?", "options": COLOURS}], "No column holds answers"),
        ([{"premise": "P", "hypothesis": "H", "label": 0}], "No column holds the question"),
        ([{"question": "Sky?", "verdict": "yes", "by": "Al"}], 'is it among "verdict", "by"'),
        ([{"question": "Sky?", "answers": COLOURS, "answer": 1}], 'are they among "answers"'),
        ([{"question": "Sky?", "picks": COLOURS, "answer": 1}], 'are they among "picks"'),
        (
            [{"question": "Sky?\nA. a\nB. b\nSea?\nA. c\nB. d", "answer": ["B", "A"]}],
            "several questions",
        ),
    ],
)
def test_what_would_be_misread_is_refused(document, cause):
    assert cause in refusal(json.dumps(document)).message


@pytest.mark.parametrize(
    ("record", "warning"),
    [
        ({"question": "Who?", "answer": "Al", "scenario": "Long ago. " * 30}, 'Not used: "scenario"'),
        ({"question": "Who?", "answer": "Al", "pick1": "Al", "pick2": "Bo"}, 'Not used: "pick1", "pick2"'),
        ({"question": "Who is shown?", "answer": "Al", "image": "al.png"}, "text only"),
        ({"sentence": "A fine film of 1991.", "label": 1}, "class labels"),
        ({"question": "Who?", "answer": "['Al', 'Bo']"}, "answers are lists"),
        ({"question": "Why?", "answer": "Because it is so. " * 6}, "answers are sentences"),
        (ASKED, "Every right answer is C"),
    ],
)
def test_what_would_give_a_meaningless_score_is_warned_of(record, warning):
    [given] = read(as_jsonl(*[record] * 20)).warnings

    assert warning in given
