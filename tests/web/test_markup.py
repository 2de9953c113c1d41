"""Text from users and models stays text."""

import csv
import io
import json

import pytest

pytestmark = pytest.mark.extended
MARKUP = "\"'><img src=x onerror=alert(1)><blink>b</blink>"


def as_csv(*rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def check(visitor, *places):
    visitor.settle()
    for place in places:
        visitor.sees(MARKUP, place)
    assert visitor.page.locator("blink, [onerror], img[src=x], [href^=javascript]").count() == 0


def test_markup_is_shown_as_written_on_every_page(visit, make_member, provider, worker):
    marks = dict.fromkeys(("clarity", "specificity", "context", "task_fit"), 5) | {"comment": MARKUP}

    def reply(request):
        if "task_fit" in request.prompt:
            return json.dumps(marks)
        return (
            "A"
            if request.json["model"] == "right" and "A. " in request.prompt
            else f"{MARKUP} [a](javascript:a)"
        )

    provider.reply = reply
    user = make_member(MARKUP, is_admin=True)
    about = {
        "description": MARKUP,
        "license": MARKUP,
        "official_website": MARKUP,
        "price_input": 1,
        "price_output": 1,
    }
    first = user.add_model(f"{MARKUP}1", provider, model_name="other", **about)
    second = user.add_model(f"{MARKUP}2", provider, model_name="right")
    rows = [[f"{MARKUP} {n}", MARKUP, "no", "A", f"{MARKUP}{n}"] for n in range(2)]
    content = as_csv(["question", "A", "B", "answer", "subject", MARKUP], *rows)
    dataset = user.add_dataset(MARKUP, content, description=MARKUP, tag=[MARKUP])
    user.post("/user/subscribe_llm", {"llmId": first}, status=200)
    run, _ = user.run(first, dataset), user.run(second, dataset)
    user.post("/ranking/comment", {"llmId": first, "comment": MARKUP}, status=200)
    user.post("/user/create_message_to_admin", {"msg": MARKUP}, status=201)
    user.patch(f"/testing/update/{first}", {"is_default": True}, status=200)
    user.post("/tasks", {"title": MARKUP, "description": MARKUP, "keywords": [MARKUP]}, status=201)

    visitor = visit("battle", user)
    visitor.say(MARKUP)
    visitor.sees_all(".prose:not(.plain)", [MARKUP, MARKUP])
    visitor.press("Tie")
    check(visitor, ".bubble", ".pane-head")

    for path, places in {
        "": [".grid thead", ".grid tbody", ".plot"],
        "?scores=cost&arena=pairs": [".list", ".heat tbody"],
        "models": [".list"],
        f"model/{first}": ["h1", ".facts", ".comment strong", ".comment .plain"],
        f"model/{first}/edit": [".crumb"],
        "datasets": [".name", ".badge"],
        f"dataset/{dataset}": ["h1", ".sample .plain", ".choices", ".facts"],
        "runs": [".list"],
        "compare": [".card .about", ".plot", ".list"],
        "decision": [".verdict", ".list"],
        "inbox": [".comment strong", ".comment .plain", ".comment a"],
        "profile": ["h1", ".chips"],
        "admin": [".list"],
        "tutor": [".task"],
    }.items():
        check(visitor.open(path), *places)

    visitor.button("Practise").last.click()
    visitor.say(MARKUP)
    check(visitor, ".bubble", ".prose:not(.plain)", ".pane p.plain")

    visitor.open(f"run/{run['id']}").page.locator(".item summary").first.click()
    visitor.sees_all(".item pre", [MARKUP, MARKUP])
    check(visitor, "h1", ".item summary", ".plot")


def test_the_browser_itself_refuses_markup_from_a_string(visit):
    visitor = visit("")
    visitor.expect_console_error("TrustedHTML")
    refusal = visitor.page.evaluate("try { document.body.innerHTML = '<b>' } catch (error) { error.name }")
    assert refusal == "TypeError"
