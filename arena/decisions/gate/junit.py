"""A run as JUnit XML, which CI systems show as a list of tests."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from arena.decisions.gate.baseline import Scores
from arena.decisions.gate.verdict import Verdict, describe

_NOT_XML = re.compile("[^\t\n\r -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


class Case(NamedTuple):
    name: str
    message: str
    # None for a pass.
    state: Literal["failure", "error", "skipped"] | None = None


def question_cases(scores: Scores, verdict: Verdict | None, *, gated: bool) -> Iterator[Case]:
    """Under a gate, a question fails only where it helped to fail that; other misses are skipped."""
    before = {now.position: then for now, then in verdict.worse} if verdict else {}
    for question in scores.questions:
        then = before.get(question.position)
        name, message = f"#{question.position + 1} {question.question}", describe(question, then)
        if verdict and then:
            yield Case(name, message, "failure" if verdict.failed else "skipped")
        elif question.score < 100 and not scores.judge:
            yield Case(name, message, "skipped" if gated else "failure")
        else:
            yield Case(name, message)


def write_junit(title: str, cases: Sequence[Case]) -> bytes:
    states = [case.state for case in cases]
    counts = {"tests": len(cases), "failures": states.count("failure")}
    counts |= {"errors": states.count("error"), "skipped": states.count("skipped")}
    totals = {name: str(count) for name, count in counts.items()}
    root = Element("testsuites", totals, name="Arena")
    suite = SubElement(root, "testsuite", totals, name=title)
    for name, message, state in cases:
        case = SubElement(suite, "testcase", classname=title, name=name)
        (SubElement(case, state, message=message) if state else SubElement(case, "system-out")).text = message
    indent(root)
    text = _NOT_XML.sub("\ufffd", tostring(root, "unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()
