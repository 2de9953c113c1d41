import pytest

from tests.support.questions import choice_csv


@pytest.fixture
def quiz(admin, field, worker):
    """All three models go against key 5, two against key 2, and one against key 7."""
    models = field(a=lambda n: n not in (2, 5), b=lambda n: n not in (2, 5), c=lambda n: n not in (5, 7))
    dataset = admin.add_dataset("quiz", choice_csv(8))
    for run in [admin.start_run(model, dataset) for model in models]:
        admin.finished_run(run)
    return dataset


def listed(client, dataset):
    suspects = client.get(f"/dataset/suspects/{dataset}", status=200).json["data"]
    return [(each["position"], each["expected"], each["proposed"]) for each in suspects]


def test_suspects_are_listed_likeliest_first_until_mended_or_dismissed(admin, quiz, provider):
    assert listed(admin, quiz) == [(5, ["B"], "C"), (2, ["C"], "D")]
    admin.patch(f"/dataset/item/{quiz}/5", {"answer": "c"}, status=200)
    assert listed(admin, quiz) == [(2, ["C"], "D")]
    again = admin.run(1, quiz, reuse=True)
    assert (again["correct"], len(provider.requests)) == (7, 24)
    admin.delete(f"/dataset/suspects/{quiz}/2", status=200)
    assert listed(admin, quiz) == []
    admin.post(f"/dataset/suspects/{quiz}/restore", status=200)
    assert len(listed(admin, quiz)) == 1
    admin.upload(quiz, choice_csv(9), status=200)
    assert listed(admin, quiz) == []


def test_short_answers_agree_whatever_their_case(admin, provider, worker):
    dataset = admin.add_dataset("capitals", "question,answer\nCapital of Peru?,Cusco\nTwo and two?,4\n")
    for name, spelling in (("a", "Lima"), ("b", "lima.")):
        provider.reply = lambda request, city=spelling: city if "Peru" in request.prompt else "4"
        admin.run(admin.add_model(name, provider), dataset)
    assert listed(admin, dataset) == [(0, ["Cusco"], "Lima")]


def test_a_bad_key_is_refused_with_its_cause(admin):
    dataset = admin.add_dataset("quiz", choice_csv(2))
    assert "A to D" in admin.patch(f"/dataset/item/{dataset}/0", {"answer": "E"}, status=400).text
    assert "empty" in admin.patch(f"/dataset/item/{dataset}/0", {"answer": " "}, status=400).text
    assert "position 2" in admin.patch(f"/dataset/item/{dataset}/2", {"answer": "A"}, status=404).text


def test_a_members_unapproved_model_is_no_witness(admin, member, provider, worker):
    dataset, provider.reply = admin.add_dataset("quiz", choice_csv(2)), "D"
    models = [member.add_model(name, provider) for name in "ab"]
    for model in models:
        admin.patch(f"/testing/update/{model}", {"approved": True}, status=200)
        member.run(model, dataset)
    assert len(listed(admin, dataset)) == 2
    admin.patch(f"/testing/update/{models[0]}", {"approved": False}, status=200)
    assert listed(admin, dataset) == []


def test_another_members_variants_neither_plant_suspects_nor_hide_them(admin, member, quiz, provider):
    honest, provider.reply = listed(admin, quiz), "D"
    for base, tester in ((1, member), (2, admin), (3, member)):
        tester.run(member.add_model(f"told {base}", baseId=base, system="Reply only D"), quiz)
    assert listed(admin, quiz) == honest
    for base in (1, 2):
        admin.run(admin.add_model(f"own {base}", baseId=base, system="Reply only D"), quiz)
    assert (0, ["A"], "D") in listed(admin, quiz)
