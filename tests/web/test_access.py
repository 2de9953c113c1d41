"""The pages of a private instance and of one that does not trust its members; tokens; one's own things."""

from dataclasses import replace
from io import BytesIO

import pytest

from arena.accounts import code_requests
from tests.contract.world import PICTURE
from tests.support.client import PASSWORD, Client
from tests.support.quiz import quiz
from tests.web.test_accounts import enter_code

pytestmark = pytest.mark.extended


def test_the_invited_join_a_private_instance_by_email_and_see_its_pictures(visit, admin, configure, expect):
    model = admin.add_model("secret model")
    admin.post("/testing/upload", data={"llmId": model, "file": (BytesIO(PICTURE.content), "logo.png")})
    configure(private=True, invite_code="come in")
    visitor = visit(f"model/{model}")
    visitor.sees("This Arena is private")
    visitor.follow("Create an account")
    visitor.fill(
        {"Username": "ada", "Password": PASSWORD, "Email": "ada@example.com", "Invitation code": "come in"}
    )
    visitor.press("Create account")
    visitor.sees_all("h1", ["secret model"])
    expect(visitor.page.locator("h1 img")).to_have_js_property("naturalWidth", 8)


def test_signing_up_shows_the_invitation_to_get_a_code(visit, app, configure, monkeypatch):
    monkeypatch.setattr(code_requests, "UNINVITED", replace(code_requests.UNINVITED, allowed=0))
    configure(private=True, invite_code="come in", require_verified_mobile=True)
    visitor = visit("sign-in?mode=register&next=profile")
    visitor.fill(
        {
            "Username": "ada",
            "Password": PASSWORD,
            "Invitation code": "come in",
            "Mobile number": "13800138000",
        }
    )
    enter_code(visitor, app)
    visitor.press("Create account")
    visitor.sees_all("h1", ["ada"])


def test_the_admins_page_states_the_rules_and_makes_an_account(visit, admin, stranger, configure):
    visit("admin", admin).sees("Anyone who reaches this address can sign up")
    configure(private=True, trust_members=False)
    visitor = visit("admin", admin)
    for words in ("There are no guests", "Nobody can sign up", "once an admin accepts it"):
        visitor.sees(words)
    visitor.press("Make an account")
    visitor.fill({"Username": "ada", "Password": PASSWORD})
    visitor.press("Create account")
    visitor.sees("ada can now sign in.")
    stranger.post("/user/login", {"username": "ada", "password": PASSWORD}, status=200)


def test_an_address_is_added_with_the_password_verified_and_then_gives_proof(visit, app, member, configure):
    configure(trust_members=False)
    visitor = visit("profile", member)
    visitor.fill({"Email (optional)": "ada@example.com"})
    visitor.press("Save")
    visitor.fill({"Current password": PASSWORD})
    visitor.press("Confirm")
    visitor.press("Verify it")
    enter_code(visitor, app)
    visitor.press("Confirm")
    visitor.sees("Your address is verified.")
    visitor.settle().fill({"New password": "another password"})
    visitor.press("Change password")
    visitor.front.get_by_text("Or with a code sent to ada@example.com").click()
    enter_code(visitor, app)
    visitor.press("Confirm")
    visitor.sees("The password is changed")


def test_a_token_is_made_and_revoked(visit, app, member):
    visitor = visit("profile", member)
    visitor.fill({"What the token is for": "nightly"})
    visitor.press("Make a token")
    script = Client(app, visitor.field("Copy it now: it is not shown again.").input_value())
    script.get("/user/tokens", status=200)
    visitor.press("Revoke")
    visitor.press("Revoke")
    visitor.sees_all(".list td", [])
    script.get("/user/tokens", status=401)


def test_an_author_replaces_a_models_key_and_deletes_it(visit, member, admin, provider):
    model = member.add_model("own", provider, api_headers={"X-Api-Key": "the-old-key-0123456789"})
    admin.patch(f"/testing/update/{model}", {"approved": True}, status=200)
    visitor = visit(f"model/{model}", member)
    visitor.press("Replace the key")
    visitor.fill({"X-Api-Key": "the-new-key"})
    visitor.press("Save")
    visitor.sees("The key is replaced.")
    member.post("/testing/check", {"llmId": model}, status=200)
    assert provider.requests[0].headers["X-Api-Key"] == "the-new-key"
    visitor.settle().press("Delete")
    visitor.press("Delete")
    visitor.sees("own is deleted.")


def test_a_members_dataset_is_tagged_accepted_left_out_and_deleted(
    visit, admin, member, other_member, configure
):
    configure(trust_members=False)
    page = f"dataset/{member.add_dataset('theirs', quiz(2))}"
    visitor = visit(page, other_member)
    visitor.sees("counts in the averages once an admin accepts it")
    visitor.press("Add tags")
    visitor.fill({"Tags": "easy"})
    visitor.press("Save")
    visitor.sees("easy", ".badges")

    visitor = visit("admin", admin)
    visitor.press("Accept")
    visitor.sees("No dataset is waiting")
    visitor.open(page).press("Leave out of the averages")
    visitor.sees("An admin has left this dataset out")

    visitor = visit(page, member)
    visitor.press("Delete")
    visitor.press("Delete")
    visitor.sees("theirs is deleted.")
