"""Saying how a file is read, without typing JSON."""

import pytest

from tests.support.dataset_files import as_jsonl

pytestmark = pytest.mark.extended

FILE = as_jsonl(
    {"task": {"ask": "Two and two?"}, "gold": "4", "scene": "A <b>sum</b> for a small child."},
    {"task": {"ask": "Three and three?"}, "gold": "6", "scene": "A harder sum, for later on."},
)


def roles_of(member):
    [dataset] = member.get("/dataset/list").json["data"]
    return member.get(f"/dataset/preview/{dataset['id']}").json["assumed"]["columns"]


def test_a_refused_file_offers_its_columns_and_settings_that_read_it(visit, member):
    visitor = visit("datasets", member)
    visitor.choose_file("Choose a file", "sums.jsonl", FILE)
    visitor.expect_console_error("400")
    visitor.press("Upload")
    visitor.sees("A <b>sum</b> for a small child. · A harder sum", ".column-chooser")

    visitor.press("question: task.ask")
    visitor.field("Use of scene").select_option("passage")
    visitor.press("Upload")

    visitor.sees("Two and two?", ".samples")
    assert roles_of(member) == {"question": "task.ask", "answer": "gold", "passage": "scene"}
