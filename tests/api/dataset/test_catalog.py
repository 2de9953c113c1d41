import pytest

QUESTIONS = "question,A,B,answer\nTwo and two?,3,4,B\n"


def test_a_new_dataset_has_every_field_that_the_client_reads(member, stranger):
    dataset_id = member.add_dataset("算术", description="Sums", domain="maths", tag=["a", " b ", "a", ""])

    shown = stranger.get(f"/dataset/retrieve/{dataset_id}", status=200).json

    assert shown.pop("add_time").endswith("+00:00")
    assert shown == {
        "message": "ok",
        "id": dataset_id,
        "name": "算术",
        "description": "Sums",
        "domain": "maths",
        "tag": ["a", "b"],
        "subjective": False,
        "hidden": False,
        "author": member.id,
        "author_name": "member",
        "content_size": 0,
        "version_id": None,
        "data_file": f"http://localhost/dataset/download/{dataset_id}",
    }


def test_the_list_is_in_id_order_and_paged_on_request(member, stranger):
    ids = [member.add_dataset(name, tag=None) for name in "cba"]

    whole = stranger.get("/dataset/list", status=200).json["data"]
    page = stranger.get("/dataset/list?page=2&page_size=2", status=200).json

    assert [(row["id"], row["tag"]) for row in whole] == [(each, []) for each in ids]
    assert ([row["name"] for row in page["data"]], page["total"]) == (["a"], 3)


def test_names_are_unique(member, admin):
    member.add_dataset("one")
    second = member.add_dataset("two")

    assert "exists" in member.post("/dataset/create", {"name": " one "}, status=400).json["error"]["name"][0]
    admin.patch(f"/dataset/update/{second}", {"name": "one"}, status=400)


def test_an_object_sent_back_changes_only_what_may_change(member, admin):
    dataset_id = member.add_dataset("sums", QUESTIONS, description="kept")
    shown = admin.get(f"/dataset/retrieve/{dataset_id}").json
    forged = {"author": admin.id, "content_size": 99, "version_id": 99, "id": 99}

    changed = admin.put(f"/dataset/update/{dataset_id}", shown | forged | {"name": "new"}, status=200).json

    assert changed == shown | {"name": "new"}


def test_subjective_follows_the_file_once_there_is_one(admin):
    dataset_id = admin.add_dataset("sums")
    assert admin.patch(f"/dataset/update/{dataset_id}", {"subjective": True}, status=200).json["subjective"]

    assert admin.upload(dataset_id, QUESTIONS, status=200).json["subjective"] is False
    refusal = admin.patch(f"/dataset/update/{dataset_id}", {"subjective": True}, status=400)
    assert "Upload another" in refusal.json["message"]


@pytest.mark.parametrize(("who", "status"), [("member", 200), ("admin", 200), ("other_member", 401)])
def test_any_member_may_tag_and_the_author_and_admins_upload(request, member, who, status):
    dataset_id = member.add_dataset("sums")
    client = request.getfixturevalue(who)

    client.post("/dataset/update_tag", {"id": str(dataset_id), "tag": ["easy"]}, status=200)
    client.upload(dataset_id, QUESTIONS, status=status)

    shown = member.get(f"/dataset/retrieve/{dataset_id}").json
    assert (shown["tag"], shown["content_size"]) == (["easy"], 1 if status == 200 else 0)


def test_a_deleted_dataset_is_gone_and_frees_its_name(member, admin):
    dataset_id = member.add_dataset("sums", QUESTIONS)

    admin.delete(f"/dataset/delete/{dataset_id}", status=200)

    for route in ("retrieve", "preview", "download"):
        admin.get(f"/dataset/{route}/{dataset_id}", status=404)
    assert member.add_dataset("sums") != dataset_id
