from io import BytesIO

import pytest


def inbox(client, query=""):
    return client.get(f"/user/list_message?{query}", status=200).json


def test_each_recipient_reads_and_discards_their_own_copy(member, other_member, admin):
    content = {"targetID": 3, "text": "好\0\ud800"}
    body = {"target": [admin.id, str(other_member.id), admin.id, 0], "msg": "Hi", "msg_type": "Reply"}
    sent = member.post("/user/create_message", body | {"msg_content": content}, status=201).json
    member.post("/user/check_message", sent, status=401)
    admin.post("/user/check_message", {"id": 99}, status=400)
    admin.post("/user/check_message", sent, status=200)
    (message,) = inbox(other_member)["msgs"]
    assert message.items() >= {"author": member.id, "msg": "Hi", "msg_content": content}.items()
    assert (message["read"], message["msg_file"], inbox(other_member)["unread"]) == (False, None, 1)
    assert (inbox(admin)["msgs"], inbox(admin)["unread"]) == ([message | {"read": True}], 0)
    assert inbox(member)["msgs"] == []

    member.delete(f"/user/delete_message/{sent['id']}", status=401)
    admin.delete(f"/user/delete_message/{sent['id']}", status=200)
    member.delete(f"/user/delete/{member.id}", status=200)
    assert (inbox(admin)["msgs"], inbox(other_member)["msgs"]) == ([], [message | {"author": 0}])
    other_member.delete(f"/user/delete_message/{sent['id']}", status=200)
    other_member.delete(f"/user/delete_message/{sent['id']}", status=404)


def test_a_file_is_a_download_for_its_author_and_recipients(member, other_member, admin, stranger):
    file = BytesIO(b"<script>alert(1)</script>"), "../../反馈\u202e.html"
    form = {"msg": "See", "msg_content": '{"datasetID": "1"}', "file": file}
    member.post("/user/create_message_to_admin", data=form, status=201)
    (message,) = inbox(admin)["msgs"]
    assert (message["msg_content"], message["msg_file_name"]) == ({"datasetID": "1"}, "反馈.html")
    for reader in (admin, member):
        download = reader.get(message["msg_file"], status=200)
        assert (download.data, download.mimetype) == (
            b"<script>alert(1)</script>",
            "application/octet-stream",
        )
        assert download.headers["Content-Disposition"].startswith("attachment;")
    other_member.get(message["msg_file"], status=401)
    stranger.get(message["msg_file"], status=401)


@pytest.mark.parametrize("target", [["2", "3"], "[2, 3]"])
def test_a_form_names_its_targets_either_way(member, other_member, admin, target):
    form = {"target": target, "file": (BytesIO(b"private"), "notes.txt")}
    member.post("/user/create_message", data=form, status=201)
    assert inbox(member)["total"] == 1
    admin.get(inbox(other_member)["msgs"][0]["msg_file"], status=401)


def test_a_bad_message_reaches_nobody(member):
    good = {"target": [member.id], "msg": "Hi"}
    for change in (
        {"target": [member.id, 99]},
        {"target": []},
        {"target": [member.id] * 101},
        {"target": "me"},
        {"msg": ""},
        {"msg": "x" * 10_001},
        {"msg_content": [1]},
        {"msg_content": "{"},
        {"msg_content": {"text": "x" * 20_000}},
    ):
        assert set(member.post("/user/create_message", good | change, status=400).json["error"]) == set(
            change
        )
    too_large = BytesIO(bytes(10 * 2**20 + 1)), "large.bin"
    member.post("/user/create_message", data=good | {"file": too_large}, status=413)
    assert inbox(member)["total"] == 0


def test_the_first_page_holds_the_newest(member):
    for text in "abc":
        member.post("/user/create_message", {"target": member.id, "msg": text}, status=201)
    pages = [inbox(member, f"page_size=2&page={page}")["msgs"] for page in (1, 2)]
    assert [[message["msg"] for message in page] for page in pages] == [["b", "c"], ["a"]]
    assert inbox(member)["page_size"] == 500
