def test_what_an_admin_does_to_others_is_recorded_without_its_values(admin, member, other_member):
    member.patch(f"/user/update/{member.id}", {"username": "renamed"}, status=200)
    admin.patch(f"/user/update/{member.id}", {"username": "renamed"}, status=200)
    admin.patch(f"/user/update/{member.id}", {"password": "a secret one", "email": "a@b.com"}, status=200)
    admin.delete(f"/user/delete/{other_member.id}", status=200)
    entries = admin.get("/admin/audit", status=200).json["data"]
    assert [(entry["actor"], entry["actor_name"], entry["action"], entry["detail"]) for entry in entries] == [
        (admin.id, "admin", "user.update", {"user_id": member.id, "fields": ["email", "password"]}),
        (admin.id, "admin", "user.delete", {"user_id": other_member.id}),
    ]


def test_the_record_is_paged_and_outlives_its_author(admin, member, make_member):
    second = make_member("second", is_admin=True)
    for number in range(3):
        second.patch(f"/user/update/{member.id}", {"username": f"name {number}"}, status=200)
    second.delete(f"/user/delete/{second.id}", status=200)

    def ids(query):
        return [entry["id"] for entry in admin.get(f"/admin/audit?{query}", status=200).json["data"]]

    assert (ids("page_size=3"), ids("page_size=3&page=2")) == ([1, 2, 3], [4])
    assert ids("newest_first=true&action=user.update") == [3, 2, 1]
    page = admin.get("/admin/audit?page_size=1").json
    assert (page["total"], page["data"][0]["actor"], page["data"][0]["actor_name"]) == (4, 0, None)
    assert member.get("/admin/audit", status=401).json["message"] == "User must be admin."
