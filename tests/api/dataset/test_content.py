import csv
import io
import json
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from sqlalchemy import event, func, select, update
from sqlalchemy.exc import OperationalError

from arena.core.columns import now
from arena.core.db import db
from arena.core.jobs import housekeeping
from arena.datasets.content import load_items
from arena.datasets.models import DatasetVersion, StoredItem

QUESTIONS = 'question,A,B,C,answer\r\nTwo and two?,3,4,5,B\r\n"Odd,\nwhich?",3,4,5,AC\r\n'
AXIOS = {"Accept": "application/json, text/plain, */*"}


def many(count, word="Question"):
    return "question,A,B,answer\n" + "".join(f"{word} {number}?,yes,no,A\n" for number in range(count))


def shown(client, dataset_id):
    return client.get(f"/dataset/retrieve/{dataset_id}", status=200).json


def stored_items(app):
    with app.app_context():
        return db.session.scalar(select(func.count()).select_from(StoredItem))


def test_an_upload_reports_what_it_read_and_skipped(member, stranger):
    dataset_id = member.add_dataset("sums", subjective=True)

    reply = member.upload(dataset_id, QUESTIONS + "No answer?,3,4,5,\r\n", status=200).json

    assert (reply["datasetId"], reply["content_size"], reply["subjective"]) == (dataset_id, 2, False)
    assert reply["warnings"] == ["Skipped row 4 (line 5): it has no answer."]
    assert reply["assumed"]["columns"] == {
        "question": "question",
        "choices": ["A", "B", "C"],
        "answer": "answer",
    }
    preview = stranger.get(f"/dataset/preview/{dataset_id}", status=200).json
    assert preview["data"] == [["Two and two?", "3", "4", "5", "B"], ["Odd,\nwhich?", "3", "4", "5", "AC"]]
    assert (preview["warnings"], preview["assumed"]) == (reply["warnings"], reply["assumed"])


def test_every_part_of_an_item_is_stored(member):
    system = {"role": "system", "content": "Be brief."}
    row = {"turns": ["Hi", "Again"], "system": "Be brief.", "context": "P", "example": "E", "topic": "T"}
    dataset_id = member.add_dataset("chat", json.dumps(row), "chat.jsonl")

    preview = member.get(f"/dataset/preview/{dataset_id}").json

    assert (preview["subjective"], preview["data"]) == (True, [["Hi"]])
    assert preview["items"] == [
        {"kind": "open", "question": "Hi", "choices": [], "answers": [], "subject": "T", "passage": "P"}
        | {"preamble": [system], "example": "E", "follow_ups": ["Again"]}
    ]


def test_the_preview_has_ten_rows_or_none(member):
    assert len(member.get(f"/dataset/preview/{member.add_dataset('a', many(30))}").json["data"]) == 10
    assert member.get(f"/dataset/preview/{member.add_dataset('b')}", status=200).json["data"] == []


@pytest.mark.parametrize("key", ["id", "name"])
def test_the_dataset_may_be_named_in_other_ways(member, key):
    dataset_id = member.add_dataset("sums")
    form = {key: {"id": dataset_id, "name": "sums"}[key], "file": (io.BytesIO(QUESTIONS.encode()), "q.csv")}

    assert member.post("/dataset/upload", data=form, status=200).json["datasetId"] == dataset_id


def test_options_settle_what_was_refused(member):
    dataset_id = member.add_dataset("ru")
    file = "Вопрос;да;нет;Ответ\nНебо синее?;Да;Нет;1\n".encode("cp1251")
    columns = json.dumps({"question": "Вопрос", "choices": ["да", "нет"], "answer": "Ответ"})
    options = {}
    for name, value in [("encoding", "cp1251"), ("columns", columns), ("index_base", "0")]:
        assert list(member.upload(dataset_id, file, status=400, **options).json["error"]) == [name]
        options[name] = value

    member.upload(dataset_id, file, status=200, **options)

    assert member.get(f"/dataset/preview/{dataset_id}").json["data"] == [["Небо синее?", "Да", "Нет", "B"]]


@pytest.mark.parametrize(
    "form",
    [{"columns": "{"}, {"columns": "[]"}, {"columns": '{"x": "y"}'}, {"encoding": "hex"}, {"index_base": 2}],
)
def test_a_bad_option_is_named(member, form):
    assert list(member.upload(member.add_dataset("d"), QUESTIONS, status=400, **form).json["error"]) == [
        *form
    ]


def test_a_bad_file_leaves_the_content_as_it_was(member):
    dataset_id = member.add_dataset("sums", QUESTIONS)
    before = shown(member, dataset_id)

    refusal = member.upload(dataset_id, many(2) + '"Open,1,2,A\n' + many(2), status=400)

    assert "quote in row 4" in refusal.json["message"]
    assert shown(member, dataset_id) == before
    assert member.get(f"/dataset/download/{dataset_id}").text == QUESTIONS


def test_new_content_is_a_new_version_and_the_old_stays_readable(app, member):
    dataset_id = member.add_dataset("sums", many(3, "Old"))
    first = shown(member, dataset_id)["version_id"]

    member.upload(dataset_id, many(3, "Old"), status=200)
    assert shown(member, dataset_id)["version_id"] == first
    member.upload(dataset_id, many(1200, "New"), status=200)

    second = shown(member, dataset_id)["version_id"]
    with app.app_context():
        assert {at: item.question for at, item in load_items(first, [2, 7]).items()} == {2: "Old 2?"}
        assert [item.question for item in load_items(second, range(1200)).values()][-1] == "New 1199?"


def fail_at_file_chunks(app, error):
    def fail(_connection, _cursor, statement, *_):
        if statement.startswith(("INSERT INTO dataset_file_chunks", *error)):
            raise OperationalError(statement, None, Exception("database or disk is full"))

    with app.app_context():
        event.listen(db.engine, "before_cursor_execute", fail)
    return fail


def test_a_failure_while_storing_leaves_nothing_behind(app, member):
    dataset_id = member.add_dataset("sums", QUESTIONS)
    before = shown(member, dataset_id)
    fail_at_file_chunks(app, ())

    member.upload(dataset_id, many(2500), status=503)

    assert shown(member, dataset_id) == before
    assert stored_items(app) == 2


def test_housekeeping_removes_an_upload_that_could_not_clean_up(app, member):
    dataset_id = member.add_dataset("sums", QUESTIONS)
    fail = fail_at_file_chunks(app, ("DELETE FROM dataset_versions",))
    member.upload(dataset_id, many(5), status=503)

    with app.app_context():
        event.remove(db.engine, "before_cursor_execute", fail)
        housekeeping.send(None)
        assert stored_items(app) == 7
        db.session.execute(update(DatasetVersion).values(add_time=now() - timedelta(hours=2)))
        db.session.commit()
        housekeeping.send(None)
    assert stored_items(app) == 2


def test_others_can_write_during_an_upload_and_see_the_old_content(app, member):
    dataset_id = member.add_dataset("sums", QUESTIONS)
    sizes = []

    def meanwhile():
        member.add_dataset(f"other {len(sizes)}")
        return shown(member, dataset_id)["content_size"]

    def before_batch(_connection, _cursor, statement, *_):
        if statement.startswith("INSERT INTO dataset_items"):
            with ThreadPoolExecutor(1) as pool:
                sizes.append(pool.submit(meanwhile).result())

    with app.app_context():
        event.listen(db.engine, "before_cursor_execute", before_batch)
    member.upload(dataset_id, many(4100), status=200)

    assert len(sizes) >= 3
    assert set(sizes) == {2}


def test_uploads_that_race_leave_one_of_them_whole(member):
    dataset_id = member.add_dataset("sums")
    files = {count: many(count, f"Of {count}") for count in (11, 12, 13, 14)}

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda file: member.upload(dataset_id, file, status=200), files.values()))

    assert (
        member.get(f"/dataset/download/{dataset_id}").text == files[shown(member, dataset_id)["content_size"]]
    )


@pytest.mark.parametrize("route", ["preview", "download"])
def test_a_hidden_dataset_shows_its_items_to_author_and_admins(member, other_member, admin, stranger, route):
    dataset_id = member.add_dataset("secret", QUESTIONS, hidden=True)

    for client, status in [(member, 200), (admin, 200), (other_member, 401), (stranger, 401)]:
        for headers in ({}, AXIOS):
            reply = client.get(f"/dataset/{route}/{dataset_id}", headers=headers, status=status)
            assert ("Two and two" in reply.text) == (status == 200)
    assert shown(stranger, dataset_id)["content_size"] == 2


def test_the_download_is_the_file_byte_for_byte(member, stranger):
    file = ("题目,答案\n" + f"{'很长的问题' * 1000},七\n" * 120).encode("gbk")
    dataset_id = member.add_dataset("long", file, "../题 库;.csv")

    reply = stranger.get(f"/dataset/download/{dataset_id}", status=200)

    assert len(file) > 2**20
    assert reply.data == file
    assert reply.headers["Content-Disposition"].endswith("filename*=UTF-8''%E9%A2%98%20%E5%BA%93%3B.csv")


def test_a_client_that_asks_for_json_gets_csv_lines(member):
    plain = member.add_dataset("plain", "\ufeff" + QUESTIONS)
    other = member.add_dataset("other", '{"question": "Up?", "choices": ["y", "n"], "answer": "n"}', "q.json")

    assert member.get(f"/dataset/download/{plain}", headers=AXIOS).json == QUESTIONS.splitlines(keepends=True)
    assert member.get(f"/dataset/download/{other}", headers=AXIOS).json == [
        "question,choices,answer,subject,passage\n",
        'Up?,"[""y"", ""n""]",B,,\n',
    ]


def test_lines_stay_whole_in_a_file_of_several_chunks(member):
    file = "题目,答案\r\n" + f"{'很长的问题' * 1000},七\r\n" * 150
    dataset_id = member.add_dataset("long", file)

    assert member.get(f"/dataset/download/{dataset_id}", headers=AXIOS).json == file.splitlines(keepends=True)


def test_open_prompts_come_with_the_headers_and_subjects_that_the_client_needs(member):
    dataset_id = member.add_dataset("open", 'prompt,category\n"Two\nlines",\n- A list,2024\nPoem,art\n')

    lines = member.get(f"/dataset/download/{dataset_id}", headers=AXIOS).json

    assert list(csv.reader(lines)) == [
        ["Prompt", "subject"],
        ["Two\nlines", "general"],
        ["- A list", "`2024`"],
        ["Poem", "art"],
    ]


def test_a_file_past_a_limit_is_a_413(member):
    reply = member.upload(member.add_dataset("wide"), "question,answer" + ",x" * 2000, status=413)

    assert "1,000 columns" in reply.json["message"]
