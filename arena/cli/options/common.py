"""The options for a margin, and for a file to write."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from arena.core.errors import InvalidInput

Command = TypeVar("Command", bound=Callable[..., Any])


class _OutputFile(click.Path):
    """Checked at once, so that no run is paid for whose result cannot be written."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        path = Path(os.fsdecode(super().convert(value, param, ctx)))
        folder = next(parent for parent in path.absolute().parents if parent.exists())
        if not path.exists() and not (folder.is_dir() and os.access(folder, os.W_OK)):
            self.fail(f"Nothing can be written in {folder}.", param, ctx)
        return path


OUTPUT_FILE = _OutputFile(dir_okay=False, writable=True, readable=False)


def write_file(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    except OSError as error:
        raise InvalidInput(f"{path} could not be written: {error.strerror}.") from None


def margin_option(meaning: str, default: float | None = None) -> Callable[[Command], Command]:
    def in_range(_context: click.Context, _option: click.Parameter, margin: float | None) -> float | None:
        if margin is not None and not 0 <= margin <= 100:
            raise click.BadParameter("Must be from 0 to 100.")
        return margin

    about = f"{meaning}  [default: {default or 0:g}]"
    return click.option(
        "--margin", type=float, metavar="0..100", default=default, callback=in_range, help=about
    )
