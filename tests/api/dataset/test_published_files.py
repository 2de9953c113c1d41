"""Uploads the public benchmarks as published, and compares each item with a plain reading of its file."""

import csv
import json
import re

import pytest

from arena.datasets.content import load_items
from tests.support.dataset_files import as_zip


def table(path):
    with path.open(encoding="utf-8-sig") as file:
        return [[cell.strip() for cell in row] for row in csv.reader(file)]


def lines(path):
    return [json.loads(line) for line in path.read_bytes().splitlines()]


def mmlu_select(path):
    return [[row[0], *map(str.strip, json.loads(row[2])), row[3][1]] for row in table(path)[1:]]


def ai2(path):
    def row(record):
        choices = record["question"]["choices"]
        key = "ABCDE"[[choice["label"] for choice in choices].index(record["answerKey"])]
        return [record["question"]["stem"].strip(), *(choice["text"].strip() for choice in choices), key]

    return list(map(row, lines(path)))


def agieval(path):
    def row(record):
        key = "".join(sorted(re.findall("[A-D]", "".join(record["label"]))))
        return [record["question"].strip(), *(option[3:].strip() for option in record["options"]), key]

    return list(map(row, lines(path)))


def bbh(path):
    def row(record):
        question, _, options = record["input"].partition("\nOptions:\n")
        return [question, *(line[4:] for line in options.splitlines()), record["target"].strip("()")]

    return list(map(row, json.loads(path.read_bytes())["examples"]))


def gsm8k(path):
    return [[row["question"].strip(), row["answer"].split("####")[1].strip()] for row in lines(path)]


PLAIN_READINGS = {
    "mmlu_select.csv": (mmlu_select, {"single"}),
    "cmmlu_select.csv": (lambda path: [row for row in table(path)[1:] if row[5]], {"single"}),
    "zbench_common.csv": (lambda path: [row[:1] for row in table(path)[1:]], {"open"}),
    "c[em]*/*.csv": (lambda path: [row[1:7] for row in table(path)[1:]], {"single"}),
    "gsm8k_test.jsonl": (gsm8k, {"short"}),
    "ai2_elementary.jsonl": (ai2, {"single"}),
    "agieval/sat-en.jsonl": (agieval, {"single"}),
    "agieval/gaokao-physics.jsonl": (agieval, {"single", "multiple"}),
    "bbh/date_understanding.json": (bbh, {"single"}),
    "bbh/object_counting.json": (bbh, {"short"}),
    "openai_evals_patterns.jsonl": (
        lambda path: [[row["input"][-1]["content"].strip(), row["ideal"]] for row in lines(path)],
        {"short"},
    ),
    "mt_bench.jsonl": (lambda path: [[row["turns"][0].strip()] for row in lines(path)], {"open"}),
}


def upload_and_compare(app, client, name, data, expected):
    dataset_id = client.add_dataset(name, data, name)
    preview = client.get(f"/dataset/preview/{dataset_id}", status=200).json
    version_id = client.get(f"/dataset/retrieve/{dataset_id}").json["version_id"]
    with app.app_context():
        items = list(load_items(version_id, range(preview["content_size"])).values())
    stored = [[item.question, *item.choices, *["".join(item.answers)] * bool(item.answers)] for item in items]
    assert stored == expected
    assert preview["data"] == expected[:10]
    return items, preview["warnings"]


@pytest.mark.parametrize("pattern", PLAIN_READINGS)
def test_a_published_file_is_stored_as_it_reads(app, member, shared_data, pattern):
    plain_reading, kinds = PLAIN_READINGS[pattern]
    paths = sorted((shared_data / "benchmarks").glob(pattern))
    assert paths
    for path in paths:
        items, warnings = upload_and_compare(app, member, path.name, path.read_bytes(), plain_reading(path))

        assert {item.kind for item in items} == kinds
        assert warnings == ["Skipped row 22: it has no answer."] * (path.name == "cmmlu_select.csv")


@pytest.mark.parametrize(("split", "count"), [("val", 1531), ("dev", 285)])
def test_mmlu_as_a_zip_has_a_subject_for_each_file(app, member, shared_data, split, count):
    paths = sorted((shared_data / "benchmarks" / "mmlu" / split).iterdir())
    data = as_zip({f"{split}/{path.name}": path.read_bytes() for path in paths})

    items, warnings = upload_and_compare(app, member, "m.zip", data, [row for p in paths for row in table(p)])

    assert (len(items), warnings) == (count, [])
    assert {item.subject for item in items} == {path.stem.removesuffix(f"_{split}") for path in paths}
