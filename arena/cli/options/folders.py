"""A folder of dataset files, packed as the zip that an upload takes."""

import io
import os
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from arena.cli.output import note
from arena.core.errors import TooLarge
from arena.readers import MAX_BYTES
from arena.readers.formats.answer_files import is_of_answers
from arena.readers.formats.sources import may_hold_questions
from arena.readers.limits import MAX_FILES


def zipped(folder: Path) -> bytes:
    """With no times, so that the same files make the same bytes."""
    paths = _wanted(folder)
    if len(paths) > MAX_FILES:
        raise TooLarge(f"{folder} is over the limit of {MAX_FILES:,} files.")
    if sum(path.stat().st_size for path in paths) > MAX_BYTES:
        raise TooLarge(f"The files in {folder} are over the limit of {MAX_BYTES // 2**20} MB.")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for path in sorted(paths):
            name = path.relative_to(folder).as_posix()
            archive.writestr(zipfile.ZipInfo(name), path.read_bytes(), zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _wanted(folder: Path) -> list[Path]:
    """The folder's own files and those of a subfolder of answers; with no questions among them, all below."""
    entries = [path for path in folder.iterdir() if not path.name.startswith(".")]
    files = [path for path in entries if path.is_file()]
    below = [path for path in entries if path.is_dir() and not path.is_symlink()]
    if any(may_hold_questions(path.name) for path in files):
        if others := sorted(path.name for path in below if not is_of_answers(path.name)):
            note(f"Only the folder's own files are read, not those in {', '.join(others[:5])}.")
        below = [path for path in below if path.name not in others]
    return files + list(islice((path for each in below for path in _walk(each)), MAX_FILES + 1))


def _walk(folder: Path) -> Iterator[Path]:
    for root, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        paths = (Path(root, name) for name in names if not name.startswith("."))
        yield from filter(Path.is_file, paths)
