"""Writes small dataset files, and reads them as an upload would."""

import csv
import io
import json
import zipfile

import openpyxl
import pytest
from arro3.io import infer_json_schema, read_json, write_parquet

from arena.core.errors import InvalidInput
from arena.readers import read_dataset


def read(file, name="upload", **options):
    return read_dataset(file.encode() if isinstance(file, str) else file, name, **options)


def refusal(file, name="upload", **options):
    with pytest.raises(InvalidInput) as caught:
        read(file, name, **options)
    return caught.value


def rows_of(reading):
    """Each item as (question, *choices, answer)."""
    return [
        (item.question, *item.choices, "".join(item.answers if item.choices else item.answers[:1]))
        for item in reading.items
    ]


def as_csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def as_jsonl(*records):
    return "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in records)


def as_parquet(*records, features=None):
    """As Hugging Face writes it, with what it knows of the columns in the metadata."""
    lines = as_jsonl(*records).encode()
    schema = infer_json_schema(io.BytesIO(lines))
    table = read_json(io.BytesIO(lines), schema).read_all()
    metadata = {"huggingface": json.dumps({"info": {"features": features or {}}})}
    return parquet_of(table.with_schema(schema.with_metadata(metadata)))


def parquet_of(table):
    file = io.BytesIO()
    write_parquet(table, file, compression="snappy")
    return file.getvalue()


def as_zip(files, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def as_xlsx(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def codes(reading):
    return [warning.code for warning in reading.warnings]
