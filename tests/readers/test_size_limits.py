"""Small files that ask for a great deal. benchmarks/reading.py times the refusals."""

import gc
import gzip
import json
import struct

import pytest
from arro3.core import Array, DataType, Table

from arena.core.errors import TooLarge
from arena.readers import MAX_BYTES, MAX_ROWS
from tests.support.dataset_files import as_xlsx, as_zip, parquet_of, read, refusal, unzipped, workbook

QUIZ = [["question", "answer"], ["Sky?", "blue"]]
MEGABYTE = "x" * 2**20


def with_declared_size(archive, size):
    at = archive.rindex(b"PK\x01\x02") + 24
    return archive[:at] + struct.pack("<I", size) + archive[at + 4 :]


def far_corner():
    book = workbook(Sheet1=QUIZ)
    book["Sheet1"]["ALL1000000"] = "x"
    return as_xlsx(book)


def repeated_string():
    row = '<row><c t="s"><v>0</v></c></row>'
    parts = {
        "xl/sharedStrings.xml": f"<sst><si><t>{MEGABYTE}</t></si></sst>",
        "xl/worksheets/sheet1.xml": f"<worksheet><sheetData>{row * 200}</sheetData></worksheet>",
    }
    return as_zip(unzipped(as_xlsx(workbook(Sheet1=QUIZ))) | parts)


def merged_passage():
    book = workbook(Sheet1=[[*QUIZ[0], "passage"], [*QUIZ[1], "x" * 32_000], *[QUIZ[1]] * 4000])
    book["Sheet1"].merge_cells("C2:C4002")
    return as_xlsx(book)


def parquet_repeating(text, count):
    return parquet_of(Table.from_pydict({"prompt": Array([text] * count, DataType.string())}))


def aliases(levels):
    lines = (f"k{n}: &k{n} [{', '.join([f'*k{n - 1}'] * 9)}]" for n in range(1, levels))
    return as_zip({"a.yaml": "\n".join(["k0: &k0 [x]", *lines])})


PAST_A_LIMIT = {
    "gzip": (lambda: gzip.compress(MEGABYTE.encode()) * 101, "100 MB"),
    "YAML's aliases": (lambda: aliases(12), "cells"),
    "a passage of many questions": (
        lambda: json.dumps(
            {
                "question": MEGABYTE + "".join(f"\n{n}. Q A. x B. y" for n in range(50)),
                "answer": "A" * 50,
                "passage": MEGABYTE * 2,
            }
        ),
        "100 MB",
    ),
    "a zip": (lambda: with_declared_size(as_zip({"a.csv": "x"}), MAX_BYTES + 1), "100 MB"),
    "a workbook in a zip": (
        lambda: as_zip({"a.xlsx": with_declared_size(as_xlsx(workbook(Sheet1=QUIZ)), MAX_BYTES)}),
        "100 MB",
    ),
    "a shared string": (repeated_string, "100 MB"),
    "a merged passage": (merged_passage, "100 MB"),
    "a shared passage": (lambda: json.dumps({"passage": MEGABYTE, "data": [{"q": "?"}] * 200}), "100 MB"),
    "a far corner": (far_corner, "cells"),
    "empty cells": (lambda: "question,answer\n" + ("," * 999 + "\n") * 21_000, "cells"),
    "JSON lines": (lambda: '{"prompt": "?"}\n' * (MAX_ROWS + 1), "500,000 rows"),
}


@pytest.mark.parametrize(("make", "limit"), PAST_A_LIMIT.values(), ids=PAST_A_LIMIT)
def test_a_file_past_a_limit_is_refused(make, limit):
    with pytest.raises(TooLarge, match=limit):
        read(make())


@pytest.mark.extended
@pytest.mark.parametrize(
    ("length", "rows", "limit"), [(1, MAX_ROWS + 1, "500,000 rows"), (2**20, 101, "100 MB")]
)
def test_parquet_past_a_limit_is_refused(length, rows, limit):
    with pytest.raises(TooLarge, match=limit):
        read(parquet_repeating("x" * length, rows))


def test_garbage_is_collected_again_after_a_refusal():
    refusal("")

    assert gc.isenabled()


def test_a_zip_that_understates_its_size_is_not_unpacked():
    assert "damaged" in refusal(with_declared_size(as_zip({"a.csv": MEGABYTE}), 100)).message


@pytest.mark.extended
@pytest.mark.parametrize(
    "make",
    [
        lambda rows: "question,answer\n" + "?,4\n" * rows,
        lambda rows: json.dumps(["?"] * rows),
        lambda rows: as_zip({"a.csv": "prompt\n" + "?\n" * (rows - 1), "b.jsonl": '{"prompt": "?"}'}),
    ],
    ids=["csv", "json", "zip"],
)
def test_the_limit_on_rows_is_exact(make):
    assert len(read(make(MAX_ROWS)).items) == MAX_ROWS
    with pytest.raises(TooLarge, match="500,000 rows"):
        read(make(MAX_ROWS + 1))
