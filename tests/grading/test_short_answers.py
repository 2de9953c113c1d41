import pytest
from hypothesis import given
from hypothesis import strategies as st

from arena.core.items import Item, Kind
from arena.grading import grade

QUESTION = "She works 5 days for $250 a day. What does she earn?"


def outcome(reply, *accepted, **options):
    return grade(Item(Kind.SHORT, QUESTION, answers=accepted), reply, **options).outcome


@pytest.mark.parametrize(
    ("reply", "accepted"),
    [
        ("5 × 250, so she earns $1,250.00.", "1250"),
        ("She earns $1,250 in 5 days.", "1250"),
        ("She earns **1250** dollars.\n\nHope that helps!", "1,250"),
        ("Answer: 1250 (for 40 hours)", "$1250"),
        ("The answer is 5 * 250 = 1250.", "1250"),
        ("Answer: 1250\nCheck: 1250 / 5 = 250", "1250"),
        ("Answer: 1200. No, wait. Answer: 1250", "1250"),
        ("#### 1. Work\nSome sums\n#### 1250", "1250"),
        (r"The answer is \(\boxed{\$1{,}250}\)", "1250"),
        (r"\boxed{1250 \text{ dollars}}", "1250"),
        ('{"answer": 1250, "steps": 2}', "1250"),
        ("所以她一共赚了1250元。", "1250"),
        ("答案：１２５０", "1250"),
        ("Answer: -$3", "-3"),
        ("It falls to −3 degrees.", "-3"),
        (r"\boxed{\frac{1}{2}}", "0.5"),
        ("Answer: .5", "1/2"),
        ("Answer: 2 1/2", "2.5"),
        ("Answer: 25%", "25"),
        ("Answer: 25%", "0.25"),
        ("Answer: 0.25", "25%"),
        ("Answer: 1/4 or 25%", "0.25"),
        ("Answer: $1.5 million", "1500000"),
        (r"Answer: 3 \times 10^{8} m/s", "3e8"),
        ("That is $400 000 - $385 000 = $15 000 more.", "15000"),
        ("He makes $150 profit because 750 minus 600 is that.", "150"),
        ("Answer: 60 km/h", "60"),
        ("Eight.", "8"),
        ("You have eight instruments.", "8"),
        ("Paris", "paris"),
        ('Answer: "Paris".', "Paris"),
        ("The capital is Paris.", "Paris"),
        ("The answer is Paris, because it is the capital.", "Paris"),
        ("Think.\nThink more.\n**Answer:** the Seine", "Seine"),
        ('{"answer": "St. Louis", "sure": true}', "St. Louis"),
        ("<answer>bar</answer>", "bar"),
        ("bar\n\nThe letter is not in the list.", "bar"),
        ("Yes, it does.", "yes"),
        ("So the answer is B.", "(B)"),
        ("答案是北京。", "北京"),
        ("Answer: ] )", "] )"),
        ("Answer: 12/25/1937", "12/25/1937"),
        ("Answer: 007", "007"),
        (r"The answer is $\boxed{2\sqrt{3}}$.", r"2\sqrt{3}"),
        (r"\boxed{x^2+1}", "x^2 + 1"),
    ],
)
def test_correct(reply, accepted):
    assert outcome(reply, accepted) == "correct"


@pytest.mark.parametrize(
    ("reply", "accepted"),
    [
        ("First 1250, then 50 less. Answer: 1200", "1250"),
        ("Answer: 12500", "1250"),
        ("Answer: -1250", "1250"),
        ("Answer: 1250.5", "1250"),
        ("Answer: 7", "007"),
        ("Answer: 15", "1,5"),
        ("Answer: Rome", "Paris"),
        ("The capital is not Paris.", "Paris"),
        ("Paris, Rome or Oslo", "Paris"),
        ("Parisian", "Paris"),
        ("Answer: ) ]", "] )"),
        ("Answer: now here", "nowhere"),
    ],
)
def test_wrong(reply, accepted):
    assert outcome(reply, accepted) == "wrong"


@pytest.mark.parametrize(
    ("reply", "accepted"),
    [
        ("It can't be 6.", "6"),
        ("It isn't 6.", "6"),
        ("It cannot be 6.", "6"),
        ("Answer: log 6", "6"),
        ("Answer: 6‰", "6"),
        ("It is a myth that Paris is the capital.", "Paris"),
    ],
)
def test_a_key_that_is_denied_or_only_part_of_the_answer_earns_nothing(reply, accepted):
    assert outcome(reply, accepted) != "correct"


@pytest.mark.parametrize(
    ("reply", "accepted"),
    [
        ("", "3"),
        ("I cannot solve question 3.", "3"),
        ("She has 3 days. Sorry, I cannot work this out.", "3"),
        ("Answer: 3 or 4", "3"),
        ("It could be 2, 3, 4.", "4"),
        ("Answer: 3, 4, 6", "3"),
        ("Answer: 3-4", "3"),
        ("The answer is not 3.", "3"),
        ("Answer: 3^2", "3"),
        (r"\boxed{3\sqrt{2}}", "3"),
        (r"\boxed{\frac{\pi}{3}}", "3"),
        ("Answer: 1/0", "1"),
        ("Answer: 3\nOn reflection:\nAnswer: unknown", "3"),
        ("I don't know.", "Paris"),
        ("Many cities come to mind.\nPeople visit Paris and Rome every year.", "Paris"),
    ],
)
def test_unparsed(reply, accepted):
    assert outcome(reply, accepted) == "unparsed"


def test_any_accepted_answer_will_do():
    assert [outcome(reply, "12", "a dozen") for reply in ("12.0", "A dozen", "13")] == [
        "correct",
        "correct",
        "wrong",
    ]


@pytest.mark.parametrize(
    ("reply", "expected"),
    [
        ("So far she has 12", "truncated"),
        ("Answer: 12", "truncated"),
        ("Answer: 12.", "truncated"),
        ("Answer: 12\nTo check", "correct"),
        ("Answer: 12\nWait, the second box", "truncated"),
        (r"\boxed{12} which", "correct"),
    ],
)
def test_a_number_may_have_been_cut_short(reply, expected):
    assert outcome(reply, "12", truncated=True) == expected


@given(
    st.integers(-(10**12), 10**12),
    st.sampled_from(["{}", "{:,}", "{:,}.00", "${:,}", "**{}**"]),
    st.sampled_from(["{}", "Answer: {}", "So she has {} left.", r"\boxed{{{}}}", "2 + 2 = 4\n#### {}"]),
)
def test_a_number_equals_itself_and_no_other_however_written(number, style, form):
    reply = form.format(style.format(number))
    assert outcome(reply, str(number)) == "correct"
    assert outcome(reply, str(number + 1)) == "wrong"


PIECES = ["Answer: ", r"\boxed{", r"\frac{", "}", "{", "e", "10^", "9" * 5000, *"0123456789.,/-% \n="]


@given(
    st.lists(st.sampled_from(PIECES) | st.text(max_size=3)).map("".join), st.text(min_size=1), st.booleans()
)
def test_any_reply_gets_an_outcome_that_agrees_with_its_answer(reply, accepted, truncated):
    result = grade(Item(Kind.SHORT, reply, answers=(accepted, "1")), reply, truncated=truncated)
    assert (result.answer is None) == (result.outcome == ("truncated" if truncated else "unparsed"))
