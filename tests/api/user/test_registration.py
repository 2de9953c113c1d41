from tests.support.client import PASSWORD

ADA = {"username": "ada", "password": PASSWORD}
WITH_EMAIL = ADA | {"email": "ada@example.com"}


def test_signing_up_takes_an_address_in_place_of_a_number(stranger):
    assert "mobile" in stranger.post("/user/register", WITH_EMAIL, status=400).json["error"]
    assert "or an email address" in stranger.post("/user/sign_up", ADA, status=400).json["message"]
    stranger.post("/user/sign_up", WITH_EMAIL, status=201)
    stranger.post("/user/login", ADA, status=200)


def test_an_address_is_no_way_round_a_verified_number(stranger, configure):
    configure(require_verified_mobile=True)
    assert "mobile" in stranger.post("/user/sign_up", WITH_EMAIL, status=400).json["error"]


def test_a_private_instance_takes_only_the_invited(stranger, member, configure):
    configure(private=True)
    assert stranger.get("/user/rules").json["who_may_register"] == "nobody"
    for client, secret in ((stranger, ""), (stranger, "a guess"), (member, "")):
        assert (
            "secret"
            in client.post("/user/sign_up", WITH_EMAIL | {"secret": secret}, status=400).json["error"]
        )

    configure(invite_code="come in", admin_invite_code="take over")
    rules = stranger.get("/user/rules")
    assert rules.json["who_may_register"] == "invited"
    assert "come in" not in rules.text
    stranger.post("/user/sign_up", WITH_EMAIL | {"secret": "come in"}, status=201)


def test_an_admin_makes_an_account_with_no_code(admin, stranger, configure):
    configure(private=True)
    made = admin.post("/user/sign_up", ADA, status=201).json["userId"]

    assert stranger.post("/user/login", ADA, status=200).json["userId"] == made
    assert admin.get(f"/user/retrieve/{made}").json["is_admin"] is False
    assert admin.get("/admin/audit?action=user.create").json["data"][0]["detail"] == {"user_id": made}
