"""Folders, and refusals that say which flags to add."""

import shlex

import pytest

QUESTIONS = '{"question": "Sky?", "choices": ["red", "blue"]}\n'


@pytest.mark.parametrize(
    "files",
    [
        {"README.md": "Hello", "data/dev.jsonl": QUESTIONS, "data/dev-labels.lst": "B", ".git/x.csv": "?"},
        {"dev.jsonl": QUESTIONS, "answers/dev.txt": "B", "old/dev.csv": "question,answer\nSea?,wet\n"},
    ],
)
def test_a_folder_with_its_answers_apart(arena, admin, tmp_path, files):
    for name, text in files.items():
        (path := tmp_path / "exam" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)

    arena("dataset", "add", tmp_path / "exam")

    assert admin.get("/dataset/preview/1").json["data"] == [["Sky?", "red", "blue", "B"]]


def test_a_refusal_ends_with_flags_that_work(arena, admin, tmp_path):
    (file := tmp_path / "quiz.csv").write_text("Die Frage,Eins,Zwei,Lösung\nSky?,red,blue,B\n")

    flags = arena("dataset", "add", file, status=1).stderr.partition("by adding:\n")[2].splitlines()[0]
    arena("dataset", "add", file, *shlex.split(flags))

    [dataset] = admin.get("/dataset/list").json["data"]
    assert admin.get(f"/dataset/preview/{dataset['id']}").json["data"] == [["Sky?", "red", "blue", "B"]]
