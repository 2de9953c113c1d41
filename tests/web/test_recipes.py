"""A team's own work on the pages: its recipe, the run's figures, and replies that are kept."""

import json

import pytest

from tests.support.questions import number
from tests.support.quiz import quiz

pytestmark = [pytest.mark.extended, pytest.mark.usefixtures("worker")]
TEAMS = ("billing", "login")


def tickets():
    return "\n".join(
        ["text,label,customer", *(f"Question {n}?,{TEAMS[n % 2]},Customer {n}" for n in range(20))]
    )


def sorter(request):
    """Takes tickets 1 and 3 for billing, and apologises on ticket 0."""
    return {0: "Sorry, billing.", 1: "billing", 3: "billing"}.get(n := number(request), TEAMS[n % 2])


def add_check(visitor, kind):
    visitor.press("Add a check")
    visitor.front.locator("code").get_by_text(kind, exact=True).click()


def test_a_recipe_is_written_tried_and_saved_in_the_form(visit, admin, provider):
    provider.reply = sorter
    admin.add_model("model", provider)
    dataset = admin.add_dataset("tickets", tickets())
    visitor = visit(f"dataset/{dataset}", admin)
    visitor.sees("Arena chose this from the file.")
    visitor.follow("Change and try")
    visitor.fill({"System prompt": "You sort <b>tickets</b>.", "Prompt template": "From "})
    visitor.press("{customer}")
    visitor.page.keyboard.type(": {question}")
    visitor.sees_all(".sent pre", ["You sort <b>tickets</b>.", "From Customer 0: Question 0?"])

    add_check(visitor, "regex")
    visitor.expect_console_error("400")
    visitor.fill({"The pattern": "("})
    visitor.sees("is no regular expression")
    visitor.press("Remove regex")
    add_check(visitor, "icontains-any")
    visitor.fill({"The texts to look for": "sorry\nalas, no"})
    visitor.field("Passes or fails").last.select_option(label="Fails when")
    add_check(visitor, "word-count")
    visitor.fill({"At most": "5"})
    visitor.press("Try on five rows")
    visitor.sees("of 5 passed")
    assert [request.prompt[:13] for request in provider.requests] == ["From Customer"] * 5
    assert admin.get(f"/dataset/recipe/{dataset}").json["inferred"]

    visitor.press("Save")
    visitor.sees("Fails when the reply contains at least one of these texts")
    assert admin.get(f"/dataset/recipe/{dataset}").json["checks"] == [
        {"type": "label"},
        {"type": "not-icontains-any", "value": ["sorry", "alas, no"]},
        {"type": "word-count", "value": {"max": 5}},
    ]


def test_saving_an_untouched_form_changes_nothing(visit, admin, provider):
    checks = [
        {"type": "equals", "value": {"a": [1]}, "name": "same", "normalizeUnicode": "NFKC"},
        {"type": "contains-all", "value": "a, b"},
        {"type": "starts-with", "value": " two\nlines"},
        {"type": "word-count", "value": 3},
    ]
    judge, dataset = admin.add_model("judge"), admin.add_dataset("tickets", tickets())
    recipe = {
        "system": "One.\r\nTwo.",
        "checks": checks,
        "judgeId": judge,
        "unsure": "judge",
        "rubric": "Kind.",
    }
    stored = admin.put(f"/dataset/recipe/{dataset}", recipe, status=200).json
    visitor = visit(f"dataset/{dataset}/recipe", admin)
    visitor.press("Save")
    visitor.sees("The prompt and checks are saved.")
    assert admin.get(f"/dataset/recipe/{dataset}").json["version_id"] == stored["version_id"]


def test_open_prompts_are_offered_their_other_reading_by_their_author_alone(visit, admin, member):
    rows = (f"Question {n}?,{TEAMS[n % 2]}" for n in range(20))
    dataset = admin.add_dataset("tickets", "\n".join(["text,category", *rows]))
    onlooker = visit(f"dataset/{dataset}", member)
    onlooker.sees("A judge or people score each reply")
    assert onlooker.button("Use this").count() == 0
    visitor = visit(f"dataset/{dataset}", admin)
    visitor.follow("Try it first")
    visitor.sees("billing, login", ".sent")
    visitor.follow("Cancel")
    visitor.press("Use this")
    visitor.sees("20 questions")


def test_a_runs_checks_and_confusion_matrix_open_their_replies(visit, admin, provider):
    provider.reply = sorter
    dataset = admin.add_dataset("tickets", tickets())
    checks = [{"type": "label"}, {"type": "not-icontains", "value": "sorry", "name": "firm"}]
    admin.put(f"/dataset/recipe/{dataset}", {"checks": checks}, status=200)
    visitor = visit(f"run/{admin.run(admin.add_model('model', provider), dataset)['id']}")
    visitor.sees_all(".plot .value strong", ["90.0", "95.0"])
    visitor.sees_all(".confusion tbody tr", ["billing10100.083.3", "login2880.0100.0"])
    visitor.press("2 replies: expected login, answered billing")
    visitor.page.reload()
    visitor.sees_all(".item", ["Question 1?", "Question 3?"])
    visitor.press("firm")
    visitor.sees_all(".item", ['The reply contains "sorry".'])
    visitor.page.locator(".item summary").click()
    visitor.sees_all(".verdicts li", ["Passedlabel", "Not passedfirm"])
    visitor.press("Did not pass firm")
    visitor.sees("1–15 of 20")


def test_a_wrong_field_opens_the_whole_expected_answer(visit, admin, provider):
    address = "1 Long Lane, " * 20
    provider.reply = json.dumps({"total": 0, "address": address})
    rows = (
        json.dumps({"text": f"Question {n}?", "expected": {"address": address, "total": n}}) for n in (0, 1)
    )
    run = admin.run(
        admin.add_model("model", provider), admin.add_dataset("bills", "\n".join(rows), "b.jsonl")
    )
    visitor = visit(f"run/{run['id']}")
    visitor.sees_all(".plot tbody tr", ["total250.0", "address2100.0"])
    visitor.press("total")
    visitor.sees_all(".item-verdict", ["Wrong fields total"])
    visitor.page.locator(".item summary").click()
    visitor.sees(f'"address": "{address}", "total": 1', ".item")


def test_imported_replies_are_scored_and_then_scored_again_with_no_call(visit, member):
    dataset = member.add_dataset("tickets", tickets())
    visitor = visit(f"dataset/{dataset}", member)
    visitor.press("Import replies")
    visitor.fill({"Name": "last week"})
    visitor.expect_console_error("400")
    for rows in (3, 20):
        replies = ("reply\n" + "billing\n" * rows).encode()
        visitor.field("File").set_input_files({"name": "r.csv", "mimeType": "text/csv", "buffer": replies})
        visitor.press("Import")
        visitor.sees("cannot be matched in order" if rows == 3 else "These replies were imported")
    visitor.sees_all(".headline", ["50.0"])

    checks = [{"type": "label"}, {"type": "not-contains", "value": "billing"}]
    member.put(f"/dataset/recipe/{dataset}", {"checks": checks}, status=200)
    visitor.open("").sees_all(".cell .source", ["Imported repliesStale"])
    visitor.press("Details of last week on tickets")
    visitor.press("Score again from stored replies")
    visitor.sees("0 calls · 20 replies reused")
    visitor.press("Score again")
    visitor.sees("0.0 0.0–16.1", ".cell")


def test_a_test_can_reuse_and_repeat(visit, admin, provider):
    admin.run(admin.add_model("model", provider), admin.add_dataset("quiz", quiz(4)))
    visitor = visit("dataset/1", admin)
    visitor.press("Run a test")
    visitor.front.get_by_label("Reuse stored replies").check()
    visitor.front.get_by_text("Trial, repeats, examples and template").click()
    visitor.fill({"Times to ask each question": "2"})
    visitor.page.keyboard.press("Tab")
    visitor.sees("4 calls · 4 replies reused")
    visitor.press("Start")
    visitor.sees_all(".item small", ["#1 · Repeat 1", "#1 · Repeat 2", *[""] * 6])
    assert len(provider.requests) == 8


def test_warnings_and_checks_are_in_chinese_on_the_chinese_pages(visit, admin, provider):
    provider.reply = "No idea."
    dataset = admin.add_dataset("quiz", quiz(4) + "\n,yes,no,A,odd")
    run = admin.run(admin.add_model("model", provider), dataset)
    visitor = visit(f"run/{run['id']}", locale="zh-CN")
    visitor.sees("4 条回复中有 4 条没有给出可识别的答案")
    visitor.open(f"dataset/{dataset}").sees("已跳过第 6 行：该行没有题目。")
    visitor.sees("回复给出的答案")
    visitor.open("").press("model · quiz 的详情")
    visitor.sees("没有给出可识别的答案", "dialog")
