import pytest
from arro3.core import Array, DataType, Table

from tests.support.dataset_files import as_parquet, as_zip, codes, parquet_of, read, refusal, rows_of

MOODS = {"label": {"_type": "ClassLabel", "names": ["sad", "glad"]}}


def test_a_class_is_read_by_its_name():
    rows = ({"text": f"Day {label}", "label": label} for label in (1, 0, -1))

    reading = read(as_parquet(*rows, features=MOODS))

    assert rows_of(reading) == [("Day 1", "glad"), ("Day 0", "sad")]
    assert reading.warnings == ["Skipped row 3: it has no answer."]


def test_shards_take_their_folders_subject():
    shard = as_parquet({"question": "Sky?", "answer": "blue"})

    reading = read(as_zip({f"optics/test-0000{n}-of-00002.parquet": shard for n in (0, 1)}))

    assert [item.subject for item in reading.items] == ["optics"] * 2


def test_a_column_of_bytes_is_named():
    texts = {"question": "Who is this?", "answer": "Al"}
    columns = {name: Array([text], DataType.string()) for name, text in texts.items()}

    reading = read(parquet_of(Table.from_pydict(columns | {"photo": Array([b"\0"], DataType.binary())})))

    assert (codes(reading), '"photo"' in reading.warnings[0]) == (["text-only"], True)


def test_yaml_keeps_what_was_typed():
    file = "base: &base {subject: s}\ndata:\n- {<<: *base, q: Norway, choices: [no, 007, 1.10], answer: no}"

    reading = read(file, "quiz.yml")

    assert (rows_of(reading), reading.items[0].subject) == ([("Norway", "no", "007", "1.10", "A")], "s")


@pytest.mark.parametrize(
    ("file", "cause"),
    [("- a\nb: [", "line 2"), ("- *a", "no anchor"), ("[" * 500, "too deeply"), ("a: &a [*a]", "no anchor")],
)
def test_bad_yaml_is_refused_with_its_cause(file, cause):
    assert cause in refusal(file, "quiz.yaml").message
