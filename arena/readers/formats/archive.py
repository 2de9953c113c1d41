"""Zip files, opened within the limits: a dataset of several files, and the container of a workbook."""

import gzip
import io
import lzma
import re
import struct
import zipfile
import zlib
from pathlib import PurePosixPath

from arena.core.errors import InvalidInput, TooLarge
from arena.readers.limits import MAX_BYTES, MAX_FILES, Budget
from arena.readers.table import quoted

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    struct.error,
    EOFError,
    OSError,
    OverflowError,
    ValueError,
    NotImplementedError,
)
_UTF8_NAME = 0x800
_ENCRYPTED = 0x1
_SHARD = re.compile(r"-\d{5}-of-\d{5}(?:-[0-9a-f]+)?")
_SPLIT = re.compile(r"(?:^|[_.-])(dev|val|valid|validation|test|train)$", re.IGNORECASE)


def open_zip(data: bytes, budget: Budget) -> zipfile.ZipFile:
    # Counted before the directory is parsed, which takes seconds for a million entries.
    if data.count(b"PK\x01\x02") > MAX_FILES:
        raise TooLarge(f"The zip is over the limit of {MAX_FILES:,} files.")
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except _DAMAGE:
        raise InvalidInput("The zip or xlsx file is damaged or cut short.") from None
    budget.spend(size=sum(member.file_size for member in archive.infolist()))
    return archive


def unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    name = quoted(member_name(member))
    if member.flag_bits & _ENCRYPTED:
        raise InvalidInput(f"{name} is protected by a password.")
    # Only these two methods let zipfile stop at the declared size, which is what the budget counted.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InvalidInput(f"{name} is packed by an unusual method; zip it again with Deflate.")
    try:
        with archive.open(member) as file:
            return file.read(member.file_size + 1)
    except _DAMAGE:
        raise InvalidInput(f"{name} is damaged inside the zip.") from None


def gunzip(data: bytes, budget: Budget) -> bytes:
    """The bytes themselves, if they are not gzip's. They were charged already."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES - budget.size + len(data) + 1)
    except _DAMAGE:
        raise InvalidInput("The gzip file is damaged or cut short.") from None
    budget.spend(size=len(unpacked) - len(data))
    return unpacked


def member_name(member: zipfile.ZipInfo) -> str:
    """Windows writes names in its own code page, and macOS in UTF-8, without saying so."""
    name = member.filename
    if not member.flag_bits & _UTF8_NAME:
        for encoding in ("utf-8", "gb18030"):
            try:
                name = member.filename.encode("cp437").decode(encoding)
                break
            except UnicodeError:
                continue
    return "".join(char if char.isprintable() else " " for char in name).replace("\\", "/")


def is_litter(name: str) -> bool:
    return any(
        (part.startswith((".", "~$")) and part != "..") or part in ("__MACOSX", "Thumbs.db", "desktop.ini")
        for part in PurePosixPath(name).parts
    )


def plain_path(name: str) -> PurePosixPath:
    """Without a closing ".gz", or the number of a shard, as in "test-00000-of-00002.parquet"."""
    return PurePosixPath(_SHARD.sub("", name.removesuffix(".gz")))


def split_of(name: str) -> str:
    path = plain_path(name)
    match = _SPLIT.search(path.stem) or _SPLIT.search(path.parent.name)
    return match[1].lower() if match else ""


def subject_of(name: str) -> str:
    """The subject of "val/anatomy_val.csv" and of "anatomy/test.csv" is "anatomy"."""
    path = plain_path(name)
    stem = _SPLIT.sub("", path.stem)
    subject = stem if stem and not stem.isdigit() else path.parent.name or path.stem
    return "".join(filter(str.isprintable, subject)).strip()[:100]
