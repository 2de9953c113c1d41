"""The team's own service decides, in promptfoo's exchange."""

from typing import Any
from urllib.parse import urlsplit

from arena.checks.base import Check
from arena.checks.settings import BadSetting, Setting, filled_text
from arena.checks.verdict import Case, NotCarriedOut, Services, Verdict
from arena.grading.judge import MAX_REASON_LENGTH
from arena.grading.prompts import parts_of

DEADLINE_SECONDS = 10.0


def _url(value: Any) -> str:
    url = filled_text(value)
    try:
        parts = urlsplit(url)
        is_whole = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_whole = False
    # With a placeholder, whoever writes the rows would choose where the service calls.
    if not is_whole or "{" in url:
        raise BadSetting("must be an http or https URL, with no placeholder")
    return url


class Webhook(Check):
    type = "webhook"
    description = "the team's own service says so"
    settings = (Setting("value", "text", "The URL to post each reply to.", _url, required=True, secret=True),)
    waits = admins_only = True

    def verdict(self, case: Case, services: Services) -> Verdict:
        item = case.item
        parts = parts_of(item) | {"answer": item.answers[0] if item.answers else ""}
        named = {column: parts[part] for column, part in self.context.aliases.items()}
        context = {"prompt": case.prompt, "vars": {**named, **item.columns}}
        answer = services.post(
            self.values["value"], {"output": case.reply, "context": context}, DEADLINE_SECONDS
        )
        if not isinstance(answer, dict) or not isinstance(answer.get("pass"), bool):
            raise NotCarriedOut('The webhook\'s answer has no "pass" that is true or false.')
        reason = str(answer.get("reason") or "The webhook gave no reason.")
        return Verdict(answer["pass"], reason[:MAX_REASON_LENGTH])
