"""Datasets whose right answers a mock provider can work out from the prompt."""

import re


def choice_csv(count, subjects=("even", "odd")):
    rows = (f"Question {n}?,w,x,y,z,{'ABCD'[n % 4]},{subjects[n % len(subjects)]}\n" for n in range(count))
    return "question,A,B,C,D,answer,subject\n" + "".join(rows)


def prompt_csv(count):
    return "prompt,subject,example\n" + "".join(
        f"Question {n}?,essays,Model answer {n}\n" for n in range(count)
    )


def number(request):
    return int(re.findall(r"Question (\d+)\?", request.prompt)[-1])


def right(request):
    return "ABCD"[number(request) % 4]


def wrong(request):
    return "BCDA"[number(request) % 4]
