import pytest

from tests.support.provider import Response, error
from tests.support.quiz import quiz

pytestmark = pytest.mark.extended
KEY = "sk-form-0123456789abcdef"


def test_the_model_form_names_each_cause_and_keeps_what_was_typed(visit, admin, provider, expect):
    admin.add_model("taken")
    provider.reply = error(401, "Incorrect API key")
    visitor = visit("models/new", admin)
    visitor.field("Provider").select_option("ollama")
    expect(visitor.field("Endpoint URL")).to_have_value("http://localhost:11434/api/chat")
    visitor.fill({"Endpoint URL": provider.url, "Model ID": "taken"})
    visitor.field("Provider").select_option("openai")
    expect(visitor.field("Endpoint URL")).to_have_value(provider.url)
    visitor.press("Check connection")
    visitor.sees("does not accept the API key")
    visitor.expect_console_error("400")
    visitor.press("Add model")
    visitor.sees("exists already")
    expect(visitor.field("Name")).to_be_focused()
    expect(visitor.field("Endpoint URL")).to_have_value(provider.url)


def test_editing_a_model_keeps_its_credentials(visit, admin, provider):
    model = admin.add_model("before", provider, api_key=KEY, api_headers={"X-Api-Key": KEY}, api_RPM=600)
    stored = admin.get(f"/testing/retrieve/{model}").json
    visitor = visit(f"model/{model}/edit", admin)
    visitor.fill({"Name": "after"})
    visitor.press("Save")
    visitor.sees_all("h1", ["after"])
    assert admin.get(f"/testing/retrieve/{model}").json == stored | {"name": "after"}
    visitor.press("Check connection")
    visitor.sees("The model answered in")
    assert provider.requests[0].headers["X-Api-Key"] == KEY
    visitor.press("Delete")
    visitor.press("Delete")
    visitor.sees("No models yet")


def test_models_are_added_from_a_servers_list(visit, admin, provider):
    provider.reply = Response(200, {"data": [{"id": "one"}, {"id": "two"}]})
    visitor = visit("models/new", admin)
    visitor.press("Add from a server's list")
    visitor.fill({"Base URL": provider.base_url})
    visitor.press("List its models")
    visitor.field("two").check()
    visitor.press("Add")
    visitor.sees_all(".list .name", ["two"])


def test_a_dropped_file_that_cannot_be_read_is_put_right_in_place(visit, member):
    visitor = visit("datasets", member)
    transfer = visitor.page.evaluate_handle(
        "() => { const held = new DataTransfer(); held.items.add(new File([''], '题目.csv')); return held }"
    )
    visitor.page.locator(".drop-zone").dispatch_event("drop", {"dataTransfer": transfer})
    visitor.expect_console_error("400")
    visitor.press("Upload")
    visitor.sees("empty", "[role=alert]")
    visitor.choose_file("Choose a file", "第二.csv", "x,y\nTwo and two?,4\n")
    visitor.front.get_by_text("How to read the file").click()
    visitor.fill({"Columns": '{"question": "x", "answer": "y"}'})
    visitor.press("Upload")
    visitor.sees("Two and two?", ".samples")
    assert [dataset["name"] for dataset in member.get("/dataset/list").json["data"]] == ["题目"]
    assert visitor.download("Download") == ("第二.csv", "x,y\nTwo and two?,4\n")
    visitor.press("Edit")
    visitor.fill({"Tags": "sums，中文"})
    visitor.press("Save")
    visitor.sees_all(".about .badge", ["sums", "中文"])


def test_comments_are_written_answered_liked_and_deleted(visit, admin, member):
    dataset = admin.add_dataset("quiz", quiz(2))
    admin.post("/ranking/comment", {"datasetId": dataset, "comment": "First"}, status=200)
    visitor = visit(f"dataset/{dataset}", member)
    visitor.press("Like")
    visitor.sees("Like 1")
    visitor.fill({"Write a comment": "Second"})
    visitor.press("Post comment")
    visitor.sees_all(".comment .plain", ["First", "Second"])
    visitor.button("Respond").first.click()
    visitor.fill({"Reply to admin": "Answer"})
    visitor.press("Post reply")
    visitor.sees_all(".comment .plain", ["First", "Answer", "Second"])
    visitor.button("Delete").last.click()
    visitor.press("Delete")
    visitor.sees_all(".comment .plain", ["First", "Answer"])
