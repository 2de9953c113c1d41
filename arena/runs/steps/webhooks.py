"""Posting to the service that an admin's webhook check names. Its URL may be secret, and is not quoted."""

import json
import time
from typing import Any

import requests
from urllib3.exceptions import HTTPError

from arena.checks.verdict import NotCarriedOut, Overran

MAX_ANSWER_BYTES = 1 << 20


def post(url: str, body: Any, seconds: float) -> Any:
    give_up = time.monotonic() + seconds
    answer = b""
    try:
        with requests.post(url, json=body, timeout=seconds, stream=True, allow_redirects=False) as response:
            if not 200 <= response.status_code < 300:
                raise NotCarriedOut(f"The webhook answered with status {response.status_code}.")
            while len(answer) <= MAX_ANSWER_BYTES and (
                piece := response.raw.read1(1 << 16, decode_content=True)
            ):
                answer += piece
                if time.monotonic() > give_up:
                    raise requests.Timeout
    except (requests.RequestException, HTTPError):
        if time.monotonic() >= give_up:
            raise Overran(f"The webhook did not answer within {seconds:g} s.") from None
        raise NotCarriedOut("The webhook could not be reached.") from None
    try:
        return json.loads(answer)
    except (ValueError, RecursionError):
        raise NotCarriedOut("The webhook's answer is not JSON of at most 1 MB.") from None
