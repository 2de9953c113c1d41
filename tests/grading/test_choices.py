import pytest
from hypothesis import given
from hypothesis import strategies as st

from arena.core.items import LETTERS, Item, Kind
from arena.grading import grade

CITIES = ("Rome", "Oslo", "Paris", "New York")
OPTIONS = "A. Rome\nB. Oslo\nC. Paris\nD. New York\n"


def read(reply, choices=CITIES, kind=Kind.SINGLE, **options):
    return grade(Item(kind, "Which?", choices, ("A",)), reply, **options).answer


@pytest.mark.parametrize(
    "reply",
    [
        "C",
        " c. ",
        "(C)",
        "[C]",
        "Ｃ",
        "C) Paris",
        "C Paris",
        "**C. Paris**",
        "C\n\nA is in Italy, and B in Norway.",
        "C, because Paris is the capital.",
        "Paris",
        "paris.",
        "Option C",
        "A: C",
        "A: (C) Paris",
        "A: Paris",
        "C。巴黎是首都。",
        "◁think▷The answer is A.◁/think▷C",
        "<think>Answer: A? no</think>Answer: C",
        "Answer: A? Hmm.</think>C",
        "**Answer:** C",
        "ANSWER: $C$",
        "answer: c",
        "Answer - *C*",
        '{"answer": "C"}',
        '```json\n{"answer": "C", "reason": "Some say the answer is A."}\n```',
        '{"answer": "Paris", "why": "It is."}',
        "<answer>C</answer>",
        r"So we get $\boxed{\text{(C)}}$.",
        r"The final answer is $\boxed{C}$. I hope it is correct.",
        r"\boxed{\textbf{(C) } Paris}",
        "## Answer\nC",
        "【答案】C",
        "答案：C。A项错误。",
        "答案是C，A项错误",
        "A项错误，B项错误，故选C。",
        "所以C选项正确，D选项错误。",
        "正确选项为（C）",
        OPTIONS + "\nThe best answer is:\nC. Paris",
        OPTIONS + "\nC",
        OPTIONS + "\nC. Paris",
        "C is right; A and D are not.",
        "A is wrong, C is correct.",
        "Thinking it over, C is the best answer.",
        "The answer is A. Wait, that is in Italy. The answer is C.",
        "The answer is C. If the answer is A, the map is wrong.",
        "The answer is C. A tempting answer is B.",
        "The answer is C. The answer is not A.",
        "The answer is C. This answer is based on the map.",
        "The answer is C, A and D are wrong.",
        "The answer is C. A lot of people say Rome.",
        "The answer is C.\n\nAnswer: it must be Paris, as shown",
        "The correct answer is Paris.",
        "The capital of France is (C) Paris, on the Seine.",
        "I would choose option C: Paris.",
        "Answer: I think it is C.",
        "C. Paris\n\nThe others:\nA. Rome is in Italy.\nB. Oslo is in Norway.",
        "Answer: C. Paris\nA. Rome is in Italy.\nB. Oslo is in Norway.",
        "A. Rome - incorrect\nB. Oslo - incorrect\nC. Paris - correct\nD. New York - incorrect\nSo it's C.",
        "It lies on the Seine, which corresponds to option C.",
    ],
)
def test_reads_the_declared_choice(reply):
    assert read(reply) == "C"


@pytest.mark.parametrize(
    "reply",
    [
        "",
        "Answer: Both seem possible",
        "Answer: A\nOn second thoughts:\nAnswer: Both seem possible",
        "None of the above",
        "The answer is A. No, the answer is none of the above.",
        "The answer is A. Actually the answer is not A.",
        "I cannot answer that. A doctor could help.",
        "A capital is a seat of government.",
        "Answer: A capital is needed.",
        "The answer is A or C.",
        "The answer is (A) or (C).",
        "Answer: A, C",
        "Answer: A/C",
        "Answer: C?",
        "The answer is E.",
        "The answer is not C.",
        "I don't think the answer is C.",
        "It is not (C) Paris.",
        "Option C is incorrect.",
        "C. Paris is wrong.",
        "A is correct. C is correct.",
        "Neither A nor C is correct.",
        "不选A",
        "Rome or Paris",
        OPTIONS,
        "Answer:\n" + OPTIONS,
        "A. Rome\nIt is in Italy.\nB. Oslo\nIt is in Norway.",
        "<think>The answer is C",
        "Vitamin C is good for you.",
        "The answer is C-reactive protein.",
        "Let us look at option A first.",
    ],
)
def test_never_guesses(reply):
    assert grade(Item(Kind.SINGLE, "Which?", CITIES, ("C",)), reply) == ("unparsed", None)


@pytest.mark.parametrize(
    ("choices", "reply", "letter"),
    [
        (("B cells", "T cells"), "The answer is B cells.", "A"),
        (("x", "y", "z", "A and B"), "Answer: A and B", "D"),
        (("O", "AB", "B", "A"), "A", "A"),
        (("O", "AB", "B", "A"), "AB", "B"),
        (("x", "None of the above"), "None of the above", "B"),
        (("12", "-12", "1.2"), r"\boxed{-12}", "B"),
        (("12", "-12", "1.2"), "The answer is 1.2.", "C"),
        (tuple("qrstuvwxyz"), "Answer: I", "I"),
        (tuple("qrstuvwxyz"), "Answer: I cannot say", None),
        (("red", "green"), "The answer is A red", "A"),
        (("co", "Co", "CO"), "Co", "B"),
        (("1", "12"), "It is not known whether (A) 15 fits", None),
    ],
)
def test_tells_letters_from_the_text_of_choices(choices, reply, letter):
    assert grade(Item(Kind.SINGLE, "Which?", choices, ("A",)), reply).answer == letter


@pytest.mark.parametrize(
    "reply",
    [
        "AC",
        "C, A",
        "A C",
        "a, c",
        "Answer: (A) and (C)",
        "The correct answers are A and C.",
        '{"answer": ["A", "C"]}',
        "【答案】A、C",
        "A正确，B错误，C正确，D错误。",
        "A and C are correct; B is not.",
        "The correct options are:\n- A. Rome\n- C. Paris",
        "Answer: A. Rome, C. Paris",
        "Answer: (A) Rome and (C) Paris",
        "Answer: A, C. B is wrong.",
        "A, C\n\nBoth are capitals.",
        "A. Rome\nC. Paris",
    ],
)
def test_reads_several_choices(reply):
    assert grade(Item(Kind.MULTIPLE, "Which?", CITIES, ("A", "C")), reply) == ("correct", "AC")


@pytest.mark.parametrize("question", ["Which of these is NOT a capital?", "下列叙述错误的是（  ）"])
def test_a_true_statement_is_no_pick_where_the_false_one_is_asked_for(question):
    item = Item(Kind.SINGLE, question, CITIES, ("D",))
    assert grade(item, "A is correct, and so are the next two. D is wrong.").answer is None
    assert grade(item, "Option D is correct.").answer == "D"


def test_several_verdicts_count_only_if_each_option_discussed_has_one():
    assert read("Option A holds, as we saw. Option C is correct.", kind=Kind.MULTIPLE) is None


def test_repeating_the_options_does_not_pick_them_all():
    assert read(OPTIONS + "Hard to say.", kind=Kind.MULTIPLE) is None


@pytest.mark.parametrize("reply", ["A", "ABC"])
def test_several_choices_must_be_exactly_the_right_ones(reply):
    assert grade(Item(Kind.MULTIPLE, "Which?", CITIES, ("A", "C")), reply) == ("wrong", reply)


@pytest.mark.parametrize(
    ("kind", "reply", "outcome"),
    [
        (Kind.SINGLE, "C", "correct"),
        (Kind.SINGLE, "C. Par", "correct"),
        (Kind.SINGLE, "The answer is C, because the", "correct"),
        (Kind.SINGLE, "The answer is B. It", "wrong"),
        (Kind.SINGLE, "Let us see.\nC. Paris is a", "truncated"),
        (Kind.SINGLE, "So far C is right, but", "truncated"),
        (Kind.SINGLE, "A. Rome\nB. Os", "truncated"),
        (Kind.SINGLE, "<think>Answer: C", "truncated"),
        (Kind.SINGLE, "So the answer is B. Wait, but Oslo is in", "truncated"),
        (Kind.SINGLE, "So the answer is B. Hmm, the answer is C. It", "correct"),
        (Kind.MULTIPLE, "Answer: C,", "truncated"),
        (Kind.MULTIPLE, "Answer: C. That is", "correct"),
    ],
)
def test_a_truncated_reply_counts_only_if_it_had_answered(kind, reply, outcome):
    assert grade(Item(kind, "Which?", CITIES, ("C",)), reply, truncated=True).outcome == outcome


FORMS = ["Answer: {}", "The answer is ({}).", "**{}** is the correct answer.", "答案：{}", r"\boxed{{{}}}"]
PIECES = [*FORMS, *"ABCDI(){}.,:*$\n ", "<think>", "</think>", " is correct", " or ", "not ", "Paris", "1"]
noise = st.lists(st.sampled_from(PIECES) | st.text(max_size=5), max_size=25).map("".join)


@given(noise, st.integers(2, 26), st.sampled_from(FORMS), st.data())
def test_the_last_declaration_wins_whatever_came_before(before, count, form, data):
    letter = data.draw(st.sampled_from(LETTERS[:count]))
    choices = tuple(f"city {number}" for number in range(count))
    reply = f"{before.replace('<think>', '')}\nThat settles it.\n{form.format(letter)}"
    assert read(reply, choices) == letter


@given(noise, noise)
def test_thoughts_make_no_difference(thought, reply):
    assert read(f"<think>{thought}</think>{reply}") == read(reply)


@given(noise, st.sampled_from([Kind.SINGLE, Kind.MULTIPLE]), st.booleans())
def test_the_reading_does_not_depend_on_the_key(reply, kind, truncated):
    grades = {key: grade(Item(kind, "?", CITIES, (key,)), reply, truncated=truncated) for key in "ABCD"}
    (answer,) = {result.answer for result in grades.values()}
    assert set(answer or "") <= set("ABCD")
    assert all((result.outcome == "correct") == (key == answer) for key, result in grades.items())


@pytest.mark.parametrize("reply", ["A: C", "A: C\nIt is compiled."])
def test_a_colon_after_a_labels_the_first_option_where_its_wording_follows(reply):
    assert read(reply, ("C", "Go", "Lisp")) == "A"
