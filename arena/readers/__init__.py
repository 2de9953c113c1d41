"""Turns a dataset file, as its owner has it, into items. See docs/datasets.md."""

from arena.readers.inspection import Column, list_columns
from arena.readers.limits import MAX_BYTES, MAX_ROWS
from arena.readers.options import ANSWER_FORMATS
from arena.readers.raw_rows import read_rows
from arena.readers.reading import Reading, read_dataset
from arena.readers.table import Unclear

__all__ = [
    "ANSWER_FORMATS",
    "MAX_BYTES",
    "MAX_ROWS",
    "Column",
    "Reading",
    "Unclear",
    "list_columns",
    "read_dataset",
    "read_rows",
]
