"""How much one upload may hold, over all of its files and sheets."""

from dataclasses import dataclass

from arena.core.errors import TooLarge

MAX_BYTES = 100 * 1024 * 1024
MAX_ROWS = 500_000
# An empty cell costs one byte in a file and many in memory, so cells have a limit of their own.
MAX_CELLS = 20_000_000
MAX_COLUMNS = 1_000
MAX_FILES = 20_000
MAX_SKIPPED = 10_000


class TooManyRows(TooLarge):
    default_message = f"The file is over the limit of {MAX_ROWS:,} rows."


@dataclass
class Budget:
    size: int = 0
    rows: int = 0
    cells: int = 0

    def spend(self, *, size: int = 0, rows: int = 0, cells: int = 0) -> None:
        self.size += size
        self.rows += rows
        self.cells += cells
        check_size(self.size)
        if self.rows > MAX_ROWS:
            raise TooManyRows
        if self.cells > MAX_CELLS:
            raise TooLarge(f"The file is over the limit of {MAX_CELLS:,} cells, empty ones included.")


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise TooLarge(f"The file is over the limit of {MAX_BYTES >> 20} MB unpacked.")


def check_width(columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise TooLarge(f"The file is over the limit of {MAX_COLUMNS:,} columns.")
