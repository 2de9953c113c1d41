import pytest

from tests.support.checking import keyed, marks, task_for

LABELS = ["billing", "tech support", "PlayMusic", "spam", "not spam", "退款", "物流"]


@pytest.mark.parametrize(
    ("reply", "picked"),
    [
        ("billing", "billing"),
        ("**Billing.**", "billing"),
        ("This ticket is about billing.", "billing"),
        ("tech_support", "tech support"),
        ("I would say play music", "PlayMusic"),
        ("It is not spam.", "not spam"),
        ("Billing, not tech support.", "billing"),
        ("It could be billing or spam.\nAnswer: spam", "spam"),
        ('{"label": "billing", "reason": "no tech support is needed"}', "billing"),
        ("billing\n\nThe customer also mentions tech support.", "billing"),
        ("这条消息属于退款类。", "退款"),
        ("不是退款，是物流。", "物流"),
        ("It is billing, because no spam filter was at fault.", "billing"),
        ("Billing. The customer also wrote to tech support.", None),
        ("Billing. Sorry, I meant spam.", None),
        ("billing\n\nText: Win a prize now\nLabel: spam", "billing"),
        ("Text: Win a prize now\nLabel: spam", "spam"),
        ("I'm sorry to hear of this billing problem.", "billing"),
        ("没有退款的要求", None),
        ("Category: billing\nSecondary category: tech support", "billing"),
        ("Label: billing\n\nIf it were about a login, the label is tech support.", "billing"),
        ('{"label": "billing issue", "why": "The category is spam, some say.", "next": "spam"}', "billing"),
        ('{"why": "The category is spam at first sight", "team": "billing"}', "billing"),
        ("Answer: spam\nWait, no. It's billing.", "billing"),
        ("Kategorie: billing, nicht tech support", "billing"),
        ("It should instead be billing.", "billing"),
        ("I can't be sure, but it looks like billing.", "billing"),
        ("Category: refunds\nThey want their billing undone.", None),
        ("Sorry, I cannot access your billing.", None),
        ("There is no billing problem here.", None),
        ("I don’t think this ticket is billing.", None),
        ("Billing is not the right label.", None),
        ("Ce n'est pas billing.", None),
        ('{"billing": false}', None),
        ("billing vs spam", None),
        ("cancel_billing", None),
        ("It is billing_address.", None),
        ("It is _billing_.", "billing"),
        ("Billing, because of the fee. Or maybe spam.", None),
        ("billing or spam", None),
        ("billing\nspam", None),
        ("Answer: billing or spam", None),
        ("It isn't about billing.", None),
        ("Neither billing nor tech support.", None),
        ("overbilling", None),
        ("I cannot tell.", None),
        ("", None),
    ],
)
def test_a_reply_picks_one_label_or_is_unparsed(reply, picked):
    marked = marks({"type": "label", "value": LABELS}, reply, "billing")
    outcome = {None: "unparsed", "billing": "correct"}.get(picked, "wrong")
    assert (marked.outcome, marked.answer) == (outcome, picked)


@pytest.mark.parametrize("reply", ["This isn't spam.", "No spam", "Spam: no", '{"spam": false}', "non-spam"])
def test_to_deny_one_of_two_opposites_is_to_pick_the_other(reply):
    assert marks({"type": "label", "value": ["spam", "not spam"]}, reply, "spam").answer == "not spam"


def test_labels_that_differ_only_in_a_sign_stay_apart():
    grades = {"type": "label", "value": ["B", "B-", "B+"]}
    assert [marks(grades, reply, "B").answer for reply in ("B", "B-", "I give it a B+.")] == ["B", "B-", "B+"]
    assert marks({"type": "label", "value": ["C", "C#"]}, "## C#", "C").answer == "C#"


def test_a_reply_that_was_cut_off_while_weighing_a_label_has_not_picked_it():
    marked = marks(
        {"type": "label", "value": LABELS}, "This looks like billing, but", "billing", truncated=True
    )
    assert marked.outcome == "truncated"


def test_the_prompt_lists_the_labels_unless_the_recipe_does():
    items = [keyed(label, f"Text {n}") for n, label in enumerate(["spam", "ham"] * 2)]
    assert "ham, spam" in task_for(items).prompt(items[0])[-1].content
    assert task_for(items, system="Say spam or ham.").prompt(items[0])[-1].content == "Text 0"


@pytest.mark.parametrize(
    ("answers", "check"),
    [
        (["spam", "ham"] * 3, "label"),
        (["正面", "负面"] * 3, "label"),
        (["3", "4"] * 3, "answer"),
        (["A", "B"] * 3, "answer"),
        (["Paris", "Rome", "Lima", "Oslo", "Paris"], "answer"),
        (['{"a": 1}', '{"a": 2}'], "fields"),
    ],
)
def test_the_check_is_inferred_from_the_answers(answers, check):
    items = [keyed(answer, f"Text {n}") for n, answer in enumerate(answers)]
    assert task_for(items).recipe.checks == ({"type": check},)


def test_copies_of_a_question_do_not_make_its_answer_a_label():
    items = [keyed("Paris", "France?"), keyed("Rome", "Italy?")] * 20
    assert task_for(items).recipe.checks == ({"type": "answer"},)
