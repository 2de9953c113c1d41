"""Headers, separators and rows, as people type them."""

import pytest

from tests.support.dataset_files import as_jsonl, read, refusal, rows_of

SKY = ("Sky?", "red", "blue", "B")
GOOD = "Sky?,red,blue,B\n" * 3
HEADER = "question,A,B,answer\n"


@pytest.mark.parametrize(
    "header",
    [
        " QUESTION , a , b , Answer ",
        "Question (required),Option A,Option B,Correct Answer",
        "stem,choice_1,choice_2,key",
        "题目,选项A,选项B,正确答案",
        "题干,选项一,选项二,答案",
        "題目,Ａ,Ｂ,答案",
        "Week 3 quiz,,,\nMade on Monday\n\nquestion,A,B,answer",
        "Questions\nquestion,A,B,answer",
        "sep=,\nquestion,A,B,answer",
        "question,option,option,answer",
        "题目,选项,,答案\n,A,B,",
    ],
)
def test_headers(header):
    reading = read(f"{header}\n{GOOD}")

    assert (rows_of(reading), reading.warnings) == ([SKY] * 3, [])


def test_a_row_of_letters_is_not_taken_for_the_header():
    assert rows_of(read(",Question,A,B,Answer\n0,Q,a,b,B\n")) == [("Q", "a", "b", "B")]


@pytest.mark.parametrize("delimiter", ",;\t")
def test_separators_are_told_from_punctuation(delimiter):
    other = "1,5, or 2,5?" if delimiter != "," else "1;5; or 2;5?"
    reading = read((HEADER + "{},red,blue,B\n" * 3).replace(",", delimiter).format(*[other] * 3))

    assert (reading.assumed["delimiter"], rows_of(reading)) == (delimiter, [(other, *SKY[1:])] * 3)


def test_cells_stay_text():
    cells = ("None", "NA", "007", "1,5", "1.50", "null", "TRUE", "=1+1", "1e3")
    file = "question;" + ";".join("ABCDEFGHI") + ";answer\nWhich?;" + ";".join(cells) + ";007\n"

    assert rows_of(read(file)) == [("Which?", *cells, "C")]
    assert rows_of(read('{"question": 1.50, "choices": [1.0, 1e3], "answer": "B"}')) == [
        ("1.50", "1.0", "1e3", "B")
    ]


@pytest.mark.parametrize(
    "cell",
    [
        '"[""red"", ""blue""]"',
        "\"['red', 'blue']\"",
        "['red' 'blue']",
        "red|blue",
        '"A. red\nB. blue"',
        "(A) red (B) blue",
        '"{""A"": ""red"", ""B"": ""blue""}"',
    ],
)
def test_choices_in_one_cell(cell):
    assert rows_of(read(f"question,choices,answer\nSky?,{cell},B\n")) == [SKY]


def test_an_initial_is_not_a_label():
    assert read(HEADER + "Who?,A. Smith,J. Locke,A\n").items[0].choices == ("A. Smith", "J. Locke")


def test_kinds_may_be_mixed():
    file = "题型,题目,A,B,C,答案\n单选,一,甲,乙,,B\n多选,二,甲,乙,丙,A、C\n判断,三,,,,√\n填空,四,,,,北京\n"

    items = read(file).items

    assert [item.kind for item in items] == ["single", "multiple", "short", "short"]
    assert "正确" in items[2].answers


def test_a_headerless_file_takes_its_subject_from_its_name():
    reading = read('"Two\nlines?",None,b,c,d,A\nWhich one?,1,2,3,4,D\n', "world_history_val.csv")

    assert rows_of(reading) == [("Two\nlines?", "None", "b", "c", "d", "A"), ("Which one?", *"1234", "D")]
    assert {item.subject for item in reading.items} == {"world_history"}


@pytest.mark.parametrize("start", ["7,Sky", "q7,Sky?", "physics,The colour of the sky is"])
def test_a_headerless_file_with_an_id_or_a_subject_needs_a_mapping(start):
    file = f"{start},red,blue,B\n" * 3

    assert list(refusal(file).fields) == ["columns"]
    assert rows_of(read(file, columns={"question": 2, "choices": [3, 4], "answer": 5}))[0][1:] == SKY[1:]


@pytest.mark.parametrize(
    "columns",
    [
        {"question": "frage", "choices": ["Eins", "Zwei"], "answer": "Lösung"},
        {"question": "Frage", "A": "Eins", "B": "Zwei", "answer": 4},
        {"Frage": "question", "Eins": "A", "Zwei": "B", "Lösung": "answer"},
    ],
)
def test_a_mapping_names_what_is_not_known(columns):
    file = "Frage,Eins,Zwei,Lösung\n" + GOOD

    assert list(refusal(file).fields) == ["columns"]
    assert rows_of(read(file, columns=columns)) == [SKY] * 3


def test_a_mapping_overrides_the_guess():
    file = "question,answer,better,context\nSky?,red,blue,Look up.\n"

    assert rows_of(read(file, columns={"answer": "better"})) == [("Sky?", "blue")]
    assert read(file, columns={"passage": None}).items[0].passage == ""
    assert read(file, columns={"prompt": "question"}).items[0].example == "red"


def test_a_mapping_reaches_into_objects():
    record = {"task": {"ask": "Sky?"}, "gold": {"word": "blue"}}
    columns = {"question": "task.ask", "answer": "gold.word"}

    assert rows_of(read(as_jsonl(record), columns=columns)) == [("Sky?", "blue")]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (",red,blue,B", "it has no question"),
        ("Sky?,red,blue,", "it has no answer"),
        ("Sky?,,blue,B", "its choice A is empty"),
        ("Sky?,red,,A", "a question takes 2 to 26 choices, and it has 1"),
        ("Sky?,,,A", "it has no choices"),
        ("Sky?,red,blue,C", 'its answer "C" does not name one of its choices, A to B'),
        ("Sky, today?,red,blue,B", "it has 5 cells, not 4; a separator may lack its quotes"),
        ('"Sky" today?,red,blue,B', 'text follows a closing quote; write " as ""'),
        ("Sky\0?,red,blue,B", "it holds a NUL character"),
        (HEADER.strip(), "it repeats the header"),
    ],
)
def test_an_unusable_row_is_skipped_and_named(row, cause):
    reading = read(f"{HEADER}{GOOD}\n,,,\n{row}\n{GOOD}")

    assert (rows_of(reading), reading.warnings) == ([SKY] * 6, [f"Skipped row 7: {cause}."])


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('{"question": "Sky?", ', "not valid JSON"),
        ("7", "not a JSON object"),
        ('{"question": "Sky?", "answer": "red", "answer": "blue"}', 'the key "answer" twice'),
        ('{"question": "\\ud800", "answer": "blue"}', "broken Unicode"),
    ],
)
def test_a_broken_json_line_costs_only_itself(line, cause):
    good = as_jsonl({"question": "Sky?", "answer": "blue"})

    reading = read(f"{good}{line}\n{good}")

    assert len(reading.items) == 2
    assert reading.warnings[0].startswith("Skipped row 2:")
    assert cause in reading.warnings[0]


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ("", "empty"),
        (HEADER, "no row below it"),
        (HEADER + GOOD + "Sky?,red,blue,E\n" * 4, "4 of 7 rows are unusable: row 5"),
        (HEADER + '"Sky?,red,blue,B\n' + GOOD, "quote in row 2"),
        ("question,A,B,answer,Answer\nSky?,red,blue,A,B\n", "both called"),
        ("question,A,C,D,answer\nSky?,red,blue,pink,A\n", "no choice B"),
        ('[\n{"question": "Sky?"},\n{"question": }\n]', "line 3"),
        ("[" * 100_000, "nested too deeply"),
        ('{"question": "?", "answer": 1, "passage": ' + "[" * 600 + "]" * 600 + "}", "nested too deeply"),
        (b"PAR1\x15\x04", "Parquet"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old Excel"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_a_bad_file_is_refused_with_its_cause(file, cause):
    assert cause in refusal(file).message


def test_rows_between_two_stray_quotes_are_warned_of():
    [warning] = read(HEADER + '"Sky?,red,blue,A\n' + GOOD + 'Sky?",red,blue,B\n').warnings

    assert "cell in row 2 holds lines that look like rows" in warning


def test_a_quote_is_text_in_tsv_that_quotes_nothing():
    file = 'question\tanswer\n"Hamlet" is by?\tShakespeare\nA 5" nail is?\tlong\n'

    assert rows_of(read(file)) == [('"Hamlet" is by?', "Shakespeare"), ('A 5" nail is?', "long")]
