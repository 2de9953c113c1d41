"""Turns a dataset file, as its owner has it, into items. See docs/datasets.md."""

from arena.readers.limits import MAX_BYTES, MAX_ROWS
from arena.readers.options import ANSWER_FORMATS
from arena.readers.raw_rows import read_rows
from arena.readers.reading import Reading, read_dataset

__all__ = ["ANSWER_FORMATS", "MAX_BYTES", "MAX_ROWS", "Reading", "read_dataset", "read_rows"]
