from concurrent.futures import ThreadPoolExecutor
from io import BytesIO

import PIL.Image
import pytest

from tests.support.client import PASSWORD, Client
from tests.support.outbox import receive_code

ADA = {"username": "ada", "password": PASSWORD, "mobile": "+86 138 0013 8000", "email": "Ada@Example.com"}


def log_in(stranger, username, password=PASSWORD):
    session = stranger.post("/user/login", {"username": username, "password": password}, status=200).json
    return Client(stranger.app, session["jwt"], session["userId"], session["username"])


@pytest.fixture
def ada(stranger):
    stranger.post("/user/register", ADA, status=201)
    return log_in(stranger, "ada")


def picture(size=(900, 600)):
    file = BytesIO()
    PIL.Image.new("RGB", size, "red").save(file, "JPEG")
    return BytesIO(file.getvalue() + b"<script>"), "me.jpg"


def test_only_the_owner_and_admins_see_the_number_and_address(ada, stranger, member, admin):
    def seen_by(client):
        profile = client.get(f"/user/retrieve/{ada.id}", status=200).json
        assert (profile["message"], profile["username"], profile["password"]) == ("ok", "ada", "********")
        assert client.post("/user/find_user_by_name", {"username": "ada"}, status=200).json == profile
        return profile["mobile"], profile["email"]

    assert seen_by(ada) == seen_by(admin) == (ADA["mobile"], ADA["email"])
    assert seen_by(member) == seen_by(stranger) == ("138****8000", "a****@example.com")
    assert ada.get("/user/retrieve_password", status=200).json == {"message": "ok", "password": "********"}


@pytest.mark.parametrize("user_id", ["99", "-1", "x", "9" * 30])
def test_an_unknown_user_is_not_found(admin, user_id):
    admin.get(f"/user/retrieve/{user_id}", status=404)
    admin.patch(f"/user/update/{user_id}", {"username": "x"}, status=404)
    admin.post(f"/user/update_avatar/{user_id}", data={"avatar": picture()}, status=404)
    admin.post(f"/user/delete/{user_id}", status=404)


def test_names_take_any_script_and_passwords_any_character(stranger):
    password = " pa\0ss\ud800 密码 e\u0301"
    stranger.post("/user/register", ADA | {"username": "测试 مستخدم", "password": password}, status=201)
    assert log_in(stranger, "测试 مستخدم", password.replace("e\u0301", "é")).username == "测试 مستخدم"
    stranger.post("/user/login", {"username": "测试 مستخدم", "password": password.strip()}, status=401)


def test_a_bad_or_taken_value_is_refused_by_name(ada, stranger):
    fresh = {"username": "grace", "password": PASSWORD, "mobile": "13900139000", "email": ""}
    refused = {
        "username": [
            "ada",
            "ＡＤＡ",
            "a\u200bda",
            "\u200b",
            "\u3164",
            "(No name)",
            "x" * 65,
            "a\nb",
            "",
            None,
        ],
        "password": ["1234567", "x" * 1025, 12345678, None],
        "mobile": ["13800138000", "1380013800", "13900139000,13700137000", "call me", "", None],
        "email": ["ada@example.COM", "ada", "a@b.com\nBcc: c@d.com"],
        "secret": ["guess"],
    }
    for field, values in refused.items():
        for value in values:
            assert list(
                stranger.post("/user/register", fresh | {field: value}, status=400).json["error"]
            ) == [field]
    user_id = stranger.post("/user/register", fresh | {"is_admin": True}, status=201).json["userId"]
    assert stranger.get(f"/user/retrieve/{user_id}").json["is_admin"] is False


def test_one_of_those_who_race_for_a_name_gets_it(stranger):
    def register(number):
        body = {"username": "ada", "password": PASSWORD, "mobile": f"1380013800{number}"}
        return stranger.post("/user/register", body).status_code

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(register, range(4))) == [201, 400, 400, 400]


def test_invitation_codes(stranger, configure):
    configure(invite_code="欢迎", admin_invite_code="root")
    stranger.post("/user/register", ADA, status=400)
    stranger.post("/user/register", ADA | {"secret": "wrong"}, status=400)
    for secret, mobile, is_admin in (("欢迎", "13800138000", False), ("root", "13900139000", True)):
        body = {"username": secret, "password": PASSWORD, "mobile": mobile, "secret": secret}
        user_id = stranger.post("/user/register", body, status=201).json["userId"]
        assert stranger.get(f"/user/retrieve/{user_id}").json["is_admin"] is is_admin


def test_invitation_codes_cannot_be_guessed_at_length(stranger, configure):
    configure(admin_invite_code="root", ratelimit_enabled=True)
    for guess in range(10):
        stranger.post("/user/register", ADA | {"secret": str(guess)}, status=400)
    stranger.post("/user/register", ADA | {"secret": "root"}, status=429)


def test_a_new_number_may_need_verifying(stranger, configure):
    def verify(mobile):
        code = receive_code(stranger, mobile=mobile)
        stranger.post("/user/verify_code", {"mobile": mobile, "code": code}, status=200)

    configure(require_verified_mobile=True)
    receive_code(stranger, mobile="13800138000")
    stranger.post("/user/register", ADA, status=400)
    verify("13800138000")
    stranger.post("/user/register", ADA, status=201)
    ada = log_in(stranger, "ada")
    ada.patch(f"/user/update/{ada.id}", {"mobile": "13900139000"}, status=400)
    verify("13900139000")
    ada.patch(f"/user/update/{ada.id}", {"mobile": "13900139000"}, status=200)


def test_a_profile_sent_back_whole_changes_only_what_was_edited(ada, stranger, admin):
    before = ada.get(f"/user/retrieve/{ada.id}").json
    masked = stranger.get(f"/user/retrieve/{ada.id}").json
    after = ada.put(f"/user/update/{ada.id}", masked | {"username": "Ada", "is_admin": True}, status=200).json
    assert after == before | {"username": "Ada"}
    log_in(stranger, "Ada")
    without_number = admin.get("/user/retrieve/1").json
    assert admin.put("/user/update/1", without_number, status=200).json == without_number


def test_put_needs_every_field_and_patch_none(ada, member):
    path = f"/user/update/{ada.id}"
    assert set(ada.put(path, {"username": "ada"}, status=400).json["error"]) == {"password", "mobile"}
    ada.put(path, ADA | {"mobile": ""}, status=400)
    ada.patch(path, {"username": member.username, "email": "new@example.com"}, status=400)
    assert ada.patch(path, {"email": ""}, status=200).json["email"] == ADA["email"]
    assert ada.patch(path, {"email": None}, status=200).json["email"] == ""


def test_a_new_password_revokes_the_other_tokens(ada, stranger, admin):
    elsewhere = log_in(stranger, "ada")
    ada.patch(f"/user/update/{ada.id}", {"password": "a new password"}, status=200)
    elsewhere.get("/user/retrieve_password", status=401)
    ada.get("/user/retrieve_password", status=200)
    stranger.post("/user/login", ADA, status=401)
    admin.patch(f"/user/update/{ada.id}", {"password": "set by an admin"}, status=200)
    ada.get("/user/retrieve_password", status=401)
    log_in(stranger, "ada", "set by an admin")


def test_members_cannot_touch_each_other(member, other_member):
    for reply in (
        member.patch(f"/user/update/{other_member.id}", {"password": "taken over"}, status=401),
        member.post(f"/user/update_avatar/{other_member.id}", data={"avatar": picture()}, status=401),
        member.delete(f"/user/delete/{other_member.id}", status=401),
    ):
        assert reply.json["message"] == "User must be authorized."


def test_an_avatar_is_encoded_again_and_replaces_the_last(member, stranger):
    placeholder = stranger.get(f"/user/retrieve/{member.id}").json["avatar"]
    first = member.post(f"/user/update_avatar/{member.id}", data={"avatar": picture()}, status=200)
    member.post("/user/update_avatar", data={"file": picture()}, status=200)
    member.post("/user/update_avatar", data={"file": (BytesIO(b"<svg/>"), "me.png")}, status=400)
    member.post("/user/update_avatar", status=400)
    avatar = stranger.get(f"/user/retrieve/{member.id}").json["avatar"]
    assert avatar.startswith("http://") and placeholder.startswith("http://") and avatar != placeholder
    image = stranger.get(avatar, status=200).data
    assert PIL.Image.open(BytesIO(image)).size == (512, 341) and b"<script>" not in image
    stranger.get(first.json["avatar"], status=404)


def test_deleting_an_account_frees_its_name_and_number(ada, stranger):
    avatar = ada.post("/user/update_avatar", data={"file": picture()}).json["avatar"]
    ada.post(f"/user/delete/{ada.id}", status=200)
    ada.get("/user/retrieve_password", status=401)
    stranger.get(f"/user/retrieve/{ada.id}", status=404)
    stranger.get(avatar, status=404)
    assert stranger.post("/user/register", ADA, status=201).json["userId"] != ada.id


def test_user_0_is_a_placeholder(stranger):
    nobody = stranger.get("/user/retrieve/0", status=200).json
    assert nobody["id"] == 0 and nobody["is_admin"] is False
    stranger.get(nobody["avatar"], status=200)
    assert stranger.post("/user/find_user_by_name", nobody, status=200).json == nobody
    stranger.post("/user/find_user_by_name", {"username": "unheard of"}, status=404)


def test_the_last_admin_stays_even_when_all_leave_at_once(admin, make_member, stranger):
    assert "last admin" in admin.delete(f"/user/delete/{admin.id}", status=400).json["message"]
    admins = [admin, *(make_member(f"admin-{n}", is_admin=True) for n in range(3))]
    with ThreadPoolExecutor(4) as pool:
        statuses = pool.map(lambda each: each.delete(f"/user/delete/{each.id}").status_code, admins)
    assert sorted(statuses) == [200, 200, 200, 400]
