import datetime as dt

import pytest

from tests.support.dataset_files import as_xlsx, as_zip, read, refusal, rows_of, unzipped, workbook

QUIZ = [["question", "A", "B", "answer"], ["Sky?", "red", "blue", "B"]]


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (4, "General", "4"),
        (0.1 + 0.2, "General", "0.3"),
        (123456789012, "General", "123456789012"),
        ("007", "General", "007"),
        (7, "000", "007"),
        (0.125, "0.0%", "12.5%"),
        (4.5, '"$"#,##0.00', "$4.50"),
        (1 / 3, "# ?/?", "1/3"),
        (True, "General", "TRUE"),
        (dt.date(1989, 11, 9), "yyyy-mm-dd", "1989-11-09"),
        (dt.time(9, 30), "h:mm", "09:30"),
    ],
)
def test_a_cell_reads_as_it_was_typed(value, number_format, text):
    book = workbook(Sheet1=[["question", "answer"], ["What?", value]])
    book["Sheet1"]["B2"].number_format = number_format

    assert rows_of(read(as_xlsx(book))) == [("What?", text)]


def test_each_visible_sheet_is_a_subject_and_notes_are_passed_over():
    book = workbook(Notes=[["Read me first"]], Physics=QUIZ, Art=QUIZ, Draft=QUIZ, Empty=[])
    book["Draft"].sheet_state = "hidden"

    reading = read(as_xlsx(book))

    assert [item.subject for item in reading.items] == ["Physics", "Art"]
    assert [warning.split(":")[0] for warning in reading.warnings] == ["Skipped sheet Notes"]


def test_merged_cells():
    book = workbook(
        Sheet1=[
            ["Reading test"],
            ["passage", "question", "options", None, "answer"],
            [None, None, "A", "B"],
            ["Look up.", "Sky?", "red", "blue", "B"],
            [None, "Sun?", "hot", "cold", "A"],
            [None, "Two rows tall?", "yes", "no", "A"],
            [],
            ["Look down.", "Grass?", "green", "blue", "A"],
        ]
    )
    for cells in ["A1:E1", "A2:A3", "B2:B3", "C2:D2", "E2:E3", "A4:A7", "B6:B7", "C6:C7", "D6:D7", "E6:E7"]:
        book["Sheet1"].merge_cells(cells)

    reading = read(as_xlsx(book))

    assert [item.passage for item in reading.items] == ["Look up."] * 3 + ["Look down."]
    assert (rows_of(reading)[1], reading.warnings) == (("Sun?", "hot", "cold", "A"), [])


def test_a_skipped_row_has_the_number_that_the_sheet_shows():
    rows = [[], [], *([None, *row] for row in [*QUIZ, QUIZ[1], QUIZ[1][:3]])]

    assert read(as_xlsx(workbook(Sheet1=rows))).warnings == ["Skipped row 6: it has no answer."]


@pytest.mark.parametrize("sheet", [b"<worksheet><row>", b'<!DOCTYPE x [<!ENTITY a "b">]><worksheet/>'])
def test_a_damaged_workbook_is_refused(sheet):
    parts = unzipped(as_xlsx(workbook(Sheet1=QUIZ))) | {"xl/worksheets/sheet1.xml": sheet}

    assert "damaged" in refusal(as_zip(parts)).message
