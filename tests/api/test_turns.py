"""One member's large files and pictures are not all in memory at once."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO

import PIL.Image
import pytest

from arena.api.common import turns
from arena.datasets import uploading
from tests.contract.world import PICTURE
from tests.support.quiz import quiz


@pytest.mark.extended
def test_a_member_waits_for_their_own_upload_and_nobody_else_does(member, other_member, monkeypatch):
    began, may_end, read = threading.Event(), threading.Event(), uploading.read_dataset

    def read_slowly(data, filename, **options):
        if filename == "slow.csv":
            began.set()
            may_end.wait(60)
        return read(data, filename, **options)

    monkeypatch.setattr(uploading, "read_dataset", read_slowly)
    monkeypatch.setattr(turns, "PATIENCE_SECONDS", 0.05)
    dataset = member.add_dataset("own")
    with ThreadPoolExecutor() as pool:
        slow = pool.submit(member.upload, dataset, quiz(2), "slow.csv", status=200)
        assert began.wait(60)
        statuses = [member.upload(dataset, quiz(3)).status_code]
        other_member.add_dataset("theirs", quiz(2))
        may_end.set()
        slow.result()
    assert [*statuses, member.upload(dataset, quiz(3)).status_code] == [429, 200]


def set_avatar(client, content, status=200):
    return client.post("/user/update_avatar", data={"file": (BytesIO(content), "me")}, status=status)


@pytest.mark.extended
def test_pictures_are_decoded_one_at_a_time(make_member, monkeypatch):
    alone, overlaps, decode = threading.Lock(), [], PIL.Image.open

    def decode_slowly(*arguments, **options):
        overlaps.append(alone.locked())
        with alone:
            time.sleep(0.05)
        return decode(*arguments, **options)

    monkeypatch.setattr(PIL.Image, "open", decode_slowly)
    people = [make_member(f"person {number}") for number in range(4)]
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda person: set_avatar(person, PICTURE.content), people))
    assert overlaps == [False] * 4


def test_a_webp_has_a_lower_limit(member):
    PIL.Image.new("RGB", (1, 1)).save(file := BytesIO(), "WEBP", lossless=True)
    # The header's two 14-bit sides, each less one.
    sides = (3999 | 3999 << 14).to_bytes(4, "little")
    assert "as WebP" in set_avatar(member, file.getvalue()[:21] + sides + file.getvalue()[25:], 400).text
