import subprocess
import sys

import pytest

from arena.core.items import Item, Kind
from arena.grading import grade


def test_an_unsure_grade_is_still_a_pair():
    result = grade(Item(Kind.SHORT, "Who wrote Hamlet?", answers=("William Shakespeare",)), "Shakespeare")
    assert (result, result.unsure) == (("wrong", "Shakespeare"), True)


@pytest.mark.extended
def test_numbers_phrases_and_formulas_typed_alike_start_no_process():
    program = r"""
import psutil, sys
from arena.core.items import Item, Kind
from arena.grading import grade
for key, reply in [("7", "Answer: 8"), ("Lima", "It is Oslo."), (r"\frac{\sqrt{3}}{2}", "√3/2")]:
    grade(Item(Kind.SHORT, "?", answers=(key,)), reply)
print(psutil.Process().children(), "sympy" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[] False\n"


@pytest.mark.extended
def test_a_formula_that_cannot_be_worked_out_in_time_is_unsure_and_the_next_is_graded():
    item = Item(Kind.SHORT, "?", answers=(r"2\sqrt{2}",))
    assert grade(item, r"\boxed{(10^{10})!}").unsure
    assert grade(item, r"\boxed{\sqrt{8}}").outcome == "correct"
