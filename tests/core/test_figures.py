import pytest

from arena.core.figures import cost, rounded
from arena.core.notices import Notice, records

SCORES = {
    6.25: "6.3",
    100 * 3 / 2000: "0.2",
    31.249999999999996: "31.3",
    31.2499: "31.2",
    -0.04: "0.0",
    100: "100.0",
}
COSTS = {
    3.174e-05: "0.0000317",
    0: "0",
    0.1: "0.1",
    0.9996: "1",
    12.345: "12.35",
    100: "100",
    1234.5: "1,234.5",
}


@pytest.mark.parametrize(("write", "cases"), [(rounded, SCORES), (cost, COSTS)])
def test_figures_are_written_as_on_paper(write, cases):
    assert {value: write(value) for value in cases} == cases


def test_a_notice_rounds_likewise_and_keeps_the_code_of_one_inside_it():
    inner = Notice("inner", "{score:.1f} is {share:.0%}.", score=6.25, share=0.125)
    (record,) = records([Notice("outer", "Run {run}: {warning}", run=1, warning=inner)])
    assert record["message"] == "Run 1: 6.3 is 13%."
    assert record["values"]["warning"]["code"] == "inner"
