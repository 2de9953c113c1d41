"""Generated multiple-choice questions, a quarter of which have the answer A."""

import csv
import io


def questions(count: int) -> list[dict[str, str]]:
    return [_question(number) for number in range(count)]


def questions_csv(count: int) -> bytes:
    rows = questions(count)
    text = io.StringIO()
    writer = csv.DictWriter(text, rows[0].keys())
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


def _question(number: int) -> dict[str, str]:
    right = number % 4
    return {
        "question": f"A warehouse holds {number + 10} crates and gets 7 more. How many does it hold now?",
        **{letter: f"{number + 17 + place - right} crates" for place, letter in enumerate("ABCD")},
        "answer": "ABCD"[right],
    }
