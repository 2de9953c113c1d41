"""Signing in, the profile, the inbox, the tutor and the admin's page."""

import io
import json

import pytest
from PIL import Image

from tests.support.client import PASSWORD
from tests.support.outbox import read_outbox
from tests.support.quiz import quiz

pytestmark = pytest.mark.extended
MOBILE = "13800138000"


def enter_code(visitor, app):
    visitor.press("Send code")
    visitor.sees("The code is on its way.")
    visitor.fill({"Six-digit code": read_outbox(app.instance_path)[-1]["code"]})


def test_a_member_registers_signs_out_and_comes_back_by_sms_code(visit, app):
    visitor = visit("profile")
    visitor.follow("Sign in")
    visitor.follow("Create an account")
    visitor.fill({"Username": "newcomer", "Password": PASSWORD, "Mobile number": MOBILE})
    visitor.press("Create account")
    visitor.press("Sign out")
    visitor.sees_all("h1", ["Leaderboard"])
    visitor.open("sign-in?next=profile").press("With an SMS code")
    visitor.fill({"Mobile number": MOBILE})
    enter_code(visitor, app)
    visitor.press("Sign in")
    visitor.sees_all("h1", ["newcomer"])


def test_a_forgotten_password_is_reset_by_email(visit, app, stranger):
    account = {"username": "newcomer", "password": PASSWORD, "mobile": MOBILE, "email": "new@example.com"}
    stranger.post("/user/register", account, status=201)
    visitor = visit("sign-in")
    credentials = {"Username": "newcomer", "Password": "another password"}
    visitor.expect_console_error("401")
    visitor.fill(credentials)
    visitor.press("Sign in")
    visitor.sees("The username or the password is wrong.")
    visitor.follow("Forgot your password?")
    visitor.fill({"Mobile number or email": account["email"], "New password": "another password"})
    enter_code(visitor, app)
    visitor.press("Set the password")
    visitor.fill(credentials)
    visitor.press("Sign in")
    visitor.sees_all("h1", ["Leaderboard"])


def test_a_revoked_token_signs_the_browser_out(visit, member):
    visitor = visit("models", member)
    visitor.expect_console_error("401")
    member.post("/user/logout", status=200)
    visitor.open("battle").sees("Your session has ended.")
    visitor.sees("Sign in to battle")


def test_a_profile_is_changed_and_deleted(visit, member, stranger, expect):
    visitor = visit("profile", member)
    visitor.fill({"Username": "renamed"})
    visitor.press("Save")
    visitor.sees_all("h1", ["renamed"])
    Image.new("RGB", (8, 8)).save(picture := io.BytesIO(), "PNG")
    visitor.choose_file("Change picture", "me.png", picture.getvalue())
    expect(visitor.page.locator("img.avatar")).to_have_count(2)
    visitor.press("Delete account")
    visitor.press("Delete account")
    visitor.sees_all("h1", ["Leaderboard"])
    stranger.get(f"/user/retrieve/{member.id}", status=404)


def test_a_subscription_brings_new_scores_to_the_inbox(visit, admin, member):
    model, dataset = admin.add_model("model"), admin.add_dataset("quiz", quiz(2))
    visitor = visit(f"model/{model}", member)
    visitor.press("Subscribe")
    visitor.sees("Subscribed")
    admin.post("/ranking/update", {"llmId": model, "datasetId": dataset, "credit": 61}, status=200)
    visitor.open("").follow("Inbox, 1 unread")
    visitor.sees("model scored 61.0 on quiz.")
    visitor.press("Mark as read")
    visitor.sees_all(".unread", [])
    visitor.press("New message")
    visitor.fill({"Message": "Thank you."})
    visitor.press("Send")
    visitor.sees("The message is sent.")
    assert [message["msg"] for message in admin.get("/user/list_message").json["msgs"]] == ["Thank you."]


def test_the_tutor_marks_each_prompt_and_shows_the_change(visit, admin, member, provider, expect):
    marks = iter((4, 7))

    def reply(request):
        if "task_fit" not in request.prompt:
            return "A reply."
        criteria = dict.fromkeys(("clarity", "specificity", "context", "task_fit"), next(marks))
        return json.dumps(criteria | {"comment": "Name the reader."})

    provider.reply = reply
    visitor = visit("tutor", member)
    visitor.button("Practise").first.click()
    visitor.expect_console_error("Failed to load resource")
    visitor.say("Write.")
    visitor.sees("model", "[role=alert]")
    expect(visitor.field("Write your prompt")).to_have_value("Write.")
    admin.add_model("model", provider)
    visitor.press("Send")
    visitor.sees("Name the reader.")
    visitor.settle().say("Write to a client.")
    visitor.sees_all(".headline", ["4.0 / 10", "7.0 / 10 (+3.0"])


def test_an_admin_approves_a_model_and_voids_a_voter(visit, admin, member):
    pending = member.add_model("pending", api_url="https://models.example.com/v1", model_name="m")
    vote = {"llm1": pending, "llm2": admin.add_model("other"), "winner": 1, "round": 1, "result": []}
    member.post("/testing/battle_result", vote, status=201)
    visit("admin", member).sees("This page is for admins.")
    visitor = visit("admin", admin)
    visitor.press("Approve")
    visitor.sees("No model awaits approval")
    visitor.field("Which voters").select_option("all")
    visitor.press("Void votes")
    visitor.sees("Voided")
    visitor.sees_all("[aria-label='Audit record'] td.tight code", ["voter.void", "llm.update"])
    assert [row["votes"] for row in admin.get("/ranking/arena").json["data"]] == [0, 0]
