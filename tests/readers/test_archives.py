import zipfile

import pytest

from tests.support.dataset_files import as_jsonl, as_xlsx, as_zip, read, refusal, workbook

QUIZ = "question,answer\nSky?,blue\n"


def test_a_files_name_is_its_subject_unless_a_column_gives_one():
    files = {
        "set/art_val.csv": QUIZ,
        "set/law/val.jsonl": as_jsonl({"question": "Sky?", "answer": "blue"}),
        "set/own.tsv": "question\tanswer\tsubject\nSky?\tblue\tweather\n",
        "set/历史.xlsx": as_xlsx(workbook(Sheet1=[["question", "answer"], ["Sky?", "blue"]])),
        "__MACOSX/set/._art_val.csv": b"\0\5\x16\7",
        "set/.DS_Store": b"\0",
    }

    reading = read(as_zip(files))

    assert ([item.subject for item in reading.items], reading.warnings) == (
        ["art", "law", "weather", "历史"],
        [],
    )
    assert reading.assumed["files"]["set/own.tsv"]["format"] == "tsv"


def test_names_written_by_chinese_windows():
    file = as_zip({"XXXX.csv": QUIZ}).replace(b"XXXX", "历史".encode("gbk"))

    assert read(file).items[0].subject == "历史"


def test_what_is_left_out_or_lumped_together_is_said():
    files = {
        "README.md": "Hello",
        "dev/a.csv": QUIZ + "Sea?,blue\nSun?,\n",
        "test/a.csv": QUIZ,
        "x.json": "{}",
    }

    readme, row, metadata, splits = read(as_zip(files)).warnings

    assert (readme.split(":")[0], metadata.split(":")[0]) == ("Skipped README.md", "Skipped x.json")
    assert row == "Skipped dev/a.csv, row 4: it has no answer."
    assert '"dev", "test"' in splits


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (as_zip({}), "no files"),
        (as_zip({"a.csv": QUIZ})[:-30], "damaged"),
        (as_zip({"a.csv": QUIZ}, zipfile.ZIP_STORED).replace(b"blue", b"pink"), '"a.csv" is damaged'),
        (as_zip({"a.csv": QUIZ}, zipfile.ZIP_BZIP2), "Deflate"),
        (as_zip({"a.csv": QUIZ, "b.csv": "x,y\n1,2\n"}), "b.csv: No header"),
        (as_zip({"a.csv": QUIZ, "b.csv": "prompt\nSing.\n"}), "two datasets"),
        (as_zip({"[Content_Types].xml": "", "word/document.xml": ""}), "office document"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_zip_is_refused_with_its_cause(file, cause):
    assert cause in refusal(file).message
