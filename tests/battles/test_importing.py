import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from arena.accounts.models import User
from arena.battles import history, importing
from arena.battles.vote_files import read_votes
from arena.core.db import db
from tests.support.battles import arena, exported, import_file, report, votes_csv

HEADER = "model_a,model_b,winner\n"
WIN, LOSS, TIE = "ant,bee,model_a\n", "ant,bee,model_b\n", "ant,bee,tie\n"


def test_missing_models_are_created_and_existing_ones_used(app, admin):
    ant = admin.add_model("ant")
    assert import_file(app, HEADER + WIN).new_models == ["bee"]
    (battle,) = admin.post("/testing/battle_history", {"llm": ant}).json["data"]
    assert (battle["winner"], battle["user_id"], battle["result"], battle["source"]) == (1, 0, [], "imported")


def test_votes_without_ids_count_once_for_each_file(app):
    def added(*rows):
        return import_file(app, HEADER + "".join(rows)).added

    assert added(WIN, WIN, TIE) == 3
    assert added(WIN, WIN, TIE) == 0
    assert added(TIE, WIN, WIN) == 0
    assert added(WIN, WIN, TIE, WIN) == 1
    assert added(WIN, WIN, TIE, WIN) == 0
    assert added(WIN, LOSS) == 2


def test_votes_with_an_id_and_a_voter_are_known_in_any_file(app):
    header = "id,worker,left,right,winner\n"
    assert import_file(app, header + "1,x,a,b,tie\n1,y,a,b,tie\n2,x,a,b,tie").added == 3
    assert import_file(app, header + "3,x,a,b,tie\n1,y,a,b,tie").added == 1


def test_an_interrupted_import_is_finished_by_the_next(app, stranger, monkeypatch):
    def interrupt(count):
        raise KeyboardInterrupt

    monkeypatch.setattr(importing, "BATCH", 2)
    content = HEADER + WIN * 5
    with app.app_context(), pytest.raises(KeyboardInterrupt):
        importing.import_votes(
            db.session.get(User, 1), list(read_votes(content.encode())), progress=interrupt
        )
    assert import_file(app, content).added == 3
    assert arena(stranger)["ant"]["votes"] == 5


def test_texts_can_be_added_later(app, member):
    votes, texts = "id,worker,left,right,winner\n1,x,a,b,left", "id,prompt,answer_a,answer_b\n1,Why?,So.,No."
    import_file(app, votes)
    assert arena(member, style_control=True)["a"]["votes"] == 0
    assert [import_file(app, votes, texts).texts_added for _ in range(2)] == [1, 0]
    (battle,) = member.post("/testing/battle_history", {"llm": 1}).json["data"]
    assert battle["result"] == [{"question": "Why?", "answerA": "So.", "answerB": "No."}]
    assert arena(member, style_control=True)["a"]["votes"] == 1


@pytest.mark.parametrize("shape", ["json", "jsonl"])
def test_an_export_adds_nothing_to_its_own_instance(app, admin, shape):
    import_file(app, HEADER + WIN * 2)
    report(admin, 1, 2)
    admin.delete("/testing/delete/2", status=200)
    export = admin.get(f"/api/rating/export?format={shape}", status=200).data
    admin.patch("/testing/update/1", {"name": "emmet"}, status=200)
    again = import_file(app, export)
    assert (again.added, again.already_known, list(arena(admin))) == (0, 3, ["emmet"])


def test_imports_of_one_file_that_run_together_add_it_once(app, stranger, monkeypatch):
    monkeypatch.setattr(importing, "BATCH", 10)
    content = votes_csv(("ant", "bee", "model_a", "x", 30), ("bee", "cat", "tie", "y", 30))
    with ThreadPoolExecutor(3) as pool:
        assert sum(pool.map(lambda _: import_file(app, content).added, range(3))) == 60
    assert arena(stranger)["bee"]["votes"] == 60


def test_exports_cross_batches_in_order(app, member, monkeypatch):
    monkeypatch.setattr(history, "BATCH", 7)
    import_file(app, HEADER + (WIN * 9 + "bee,ant,tie\n" * 4 + "bee,cat,tie\n") * 5)
    everything = exported(member)
    own = member.get("/api/rating/model?model_name=ant").json["ratings"]
    assert len(everything) == 70
    assert own == [vote for vote in everything if vote["completions"][1]["model_name"] != "cat"]


def test_preference_pairs_are_the_counted_votes_with_a_winner_and_texts(app, admin, member):
    import_file(app, votes_csv(("ant", "bee", "model_a", "x", 1)))
    rounds = [{"question": f"q{n}", "answerA": f"a{n}", "answerB": f"b{n}"} for n in (1, 2)]
    report(member, 1, 2, 1, result=rounds)
    report(admin, 1, 2, 0, result=rounds)
    report(admin, 1, 2, -1, result=rounds)
    admin.post("/admin/voters/2/void", status=200)
    assert json.loads(admin.get("/api/rating/export?format=preferences", status=200).text) == {
        "prompt": "q2",
        "chosen": "b2",
        "rejected": "a2",
        "chosen_model": "bee",
        "rejected_model": "ant",
        "history": [{"prompt": "q1", "chosen": "b1", "rejected": "a1"}],
    }
