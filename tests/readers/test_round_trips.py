"""Whatever is written is read back, and whatever is damaged is refused in good order."""

import contextlib
import csv
import gzip
import json

import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from arena.core.errors import InvalidInput, TooLarge
from arena.core.items import LETTERS, Kind
from tests.support.dataset_files import as_csv, as_jsonl, as_parquet, as_xlsx, as_zip, read, rows_of, workbook

AWKWARD = [
    "None",
    "NA",
    "007",
    "1,5",
    "a;b",
    '5"',
    "'",
    "x\ty",
    "one\ntwo",
    "é",
    "题",
    "😀",
    "[1]",
    "\\",
    "|",
    "no",
    "~",
    "1.10",
    "#",
    "{{x}}",
    "```",
    "x\u2028x",
]
texts = st.lists(st.sampled_from(AWKWARD), min_size=1, max_size=3).map(" ".join)


@st.composite
def questions(draw):
    choices = draw(st.lists(texts, min_size=2, max_size=6))
    key = draw(st.sets(st.sampled_from(LETTERS[: len(choices)]), min_size=1))
    return (draw(texts), *choices, "".join(sorted(key)))


quizzes = st.lists(questions(), min_size=1, max_size=6)


def grid_of(quiz):
    rows = [[row[0], *row[1:-1], *[""] * (8 - len(row)), row[-1]] for row in quiz]
    return [["question", *"ABCDEF", "answer"], *rows]


def records_of(quiz):
    return [{"question": row[0], "choices": row[1:-1], "answer": row[-1]} for row in quiz]


def aiken_of(row):
    options = (f"{letter}) {text}" for letter, text in zip(LETTERS, row[1:-1], strict=False))
    return "\n".join([row[0], *options, f"ANSWER: {row[-1]}"])


@given(
    quizzes,
    st.permutations(range(8)),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from([[], [["My quiz"], []]]),
)
def test_csv_in_any_dialect(quiz, order, delimiter, quoting, encoding, title):
    rows = title + [[row[at] for at in order] for row in grid_of(quiz)]

    reading = read(as_csv(rows, delimiter=delimiter, quoting=quoting).encode(encoding))

    assert (rows_of(reading), reading.warnings) == (quiz, [])


@settings(max_examples=25)
@given(quizzes)
def test_every_format_gives_the_same_items(quiz):
    records = records_of(quiz)
    in_one_cell = [[row["question"], json.dumps(row["choices"]), row["answer"]] for row in records]
    unanswered = [{"question": row["question"], "choices": row["choices"]} for row in records]
    for file in [
        as_jsonl(*records),
        json.dumps(records),
        json.dumps({"name": "quiz", "examples": records}, indent=2),
        as_csv([list(records[0]), *in_one_cell]),
        as_xlsx(workbook(Sheet1=grid_of(quiz))),
        as_zip({"quiz.csv": as_csv(grid_of(quiz))}),
        as_csv(grid_of(quiz), delimiter="\t"),
        gzip.compress(as_jsonl(*records).encode()),
        as_parquet(*records),
        as_zip({"quiz.yaml": yaml.safe_dump(records, allow_unicode=True)}),
        as_zip({"quiz.txt": "\n\n".join(map(aiken_of, quiz))}),
        as_zip({"q.json": json.dumps(unanswered), "q-labels.lst": "\n".join(row[-1] for row in quiz)}),
    ]:
        assert rows_of(read(file)) == quiz


@settings(max_examples=120)
@given(
    st.lists(st.tuples(st.permutations("01234"), st.integers(0, 3)), min_size=1, max_size=4),
    st.sampled_from(["from 0", "from 1", "text"]),
)
def test_a_number_for_a_key_is_read_rightly_or_refused(rows, way):
    def key(choices, right):
        return {"from 0": right, "from 1": right + 1, "text": choices[right]}[way]

    file = as_jsonl(*({"question": "?", "choices": row[0][:4], "answer": key(*row)} for row in rows))
    settling = {"answer_format": "text"} if way == "text" else {"index_base": int(way[-1])}
    try:
        reading = read(file)
    except InvalidInput:
        reading = read(file, **settling)

    assert [item.answers for item in reading.items] == [(LETTERS[right],) for _, right in rows]


def check_reading(file):
    with contextlib.suppress(InvalidInput, TooLarge):
        for item in read(file).items:
            assert item.question.strip()
            assert bool(item.answers) == (item.kind is not Kind.OPEN)
            assert not item.choices or set(item.answers) <= set(LETTERS[: len(item.choices)])


QUIZ = [("Sky, now?", "red", "blue", "B"), ("两行\n问题", "甲", "乙", "丙", "AC")]
WHOLE_FILES = [
    as_csv(grid_of(QUIZ)).encode("gbk"),
    as_csv(QUIZ[:1] * 2).encode(),
    as_jsonl(*records_of(QUIZ)).encode(),
    as_zip({"quiz.json": json.dumps(records_of(QUIZ))}),
    as_xlsx(workbook(Sheet1=grid_of(QUIZ))),
    gzip.compress(as_jsonl(*records_of(QUIZ)).encode(), mtime=0),
    as_parquet(*records_of(QUIZ)),
    "\n\n".join(map(aiken_of, QUIZ)).encode(),
]


@settings(max_examples=120)
@given(st.sampled_from(range(len(WHOLE_FILES))), st.floats(0, 1), st.integers(0, 9), st.binary(max_size=4))
def test_a_damaged_file_never_crashes(which, where, lost, added):
    file = WHOLE_FILES[which]
    at = int(where * len(file))

    check_reading(file[:at] + added + file[at + lost :])


KEYS = (
    "question questions choices answer answers turns text label role content data passage A B 0 distractors"
)
values = st.recursive(
    st.sampled_from([None, True, 0, 1, "", "A", "B", "user", "Sky?", "A. x\nB. y", "[1]", "\ud800"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(KEYS.split()), inner),
    max_leaves=8,
)
records = st.dictionaries(st.sampled_from(KEYS.split()), values, max_size=4)


@settings(max_examples=80)
@given(st.lists(st.tuples(st.sampled_from([{}, records_of(QUIZ)[0]]), records), min_size=1, max_size=2))
def test_json_of_any_shape_never_crashes(rows):
    check_reading("\n".join(json.dumps(sound | changes) for sound, changes in rows))
