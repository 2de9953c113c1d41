"""Time and memory to read a dataset of 14,000 and of 140,000 rows in each format, and time to refuse one.

    python -m benchmarks.reading [--only FORMAT ...]

Each reading has a process of its own. Time is CPU time, the best of three; memory is the rise in peak RSS.
Both count the child process that unpacks Parquet, but not its start.
"""

import argparse
import csv
import gzip
import io
import json
import random
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path

import openpyxl
import yaml
from arro3.io import infer_json_schema, read_json, write_parquet

from arena.core.children import in_child
from arena.core.errors import TooLarge
from arena.readers import MAX_BYTES, MAX_ROWS, read_dataset
from benchmarks.support.report import Report
from benchmarks.support.service import ROOT, running_service

SIZES = (14_000, 140_000)
# Ten times the rows may cost this many times as much.
LINEAR = 13
LINEAR_PARQUET = 11
HEADER = ["question", "A", "B", "C", "D", "answer", "subject"]
ENGLISH = ["which", "of", "the", "following", "best", "describes", "how", "energy", "moves", "in", "cells"]
CHINESE = list("下列关于能量在细胞之间传递的说法哪一项是正确的")

Rows = list[list[str]]


def make_rows(count: int, words: list[str], space: str) -> Rows:
    """About as long as MMLU's, which average 460 characters."""
    pick = random.Random(count)

    def text(length: int) -> str:
        return space.join(pick.choices(words, k=length))

    return [
        [f"{text(20)}, {text(20)} {n}?", *(text(7) for _ in range(4)), "ABCD"[n % 4], f"subject {n % 57}"]
        for n in range(count)
    ]


def as_csv(rows: Rows, delimiter: str = ",", encoding: str = "utf-8") -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([HEADER, *rows])
    return text.getvalue().encode(encoding)


def as_records(rows: Rows) -> list[dict[str, object]]:
    return [{"question": row[0], "choices": row[1:5], "answer": row[5], "subject": row[6]} for row in rows]


def as_jsonl(rows: Rows) -> bytes:
    return "\n".join(map(json.dumps, as_records(rows))).encode()


def as_parquet(lines: bytes) -> bytes:
    file = io.BytesIO()
    schema = infer_json_schema(io.BytesIO(lines), max_records=1)
    write_parquet(read_json(io.BytesIO(lines), schema), file, compression="snappy")
    return file.getvalue()


def as_aiken(rows: Rows) -> bytes:
    return "".join("{}\nA) {}\nB) {}\nC) {}\nD) {}\nANSWER: {}\n\n".format(*row) for row in rows).encode()


def as_xlsx(rows: Rows) -> bytes:
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in [HEADER, *rows]:
        sheet.append(row)
    book.save(file)
    return file.getvalue()


def as_zip(files: dict[str, bytes]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return file.getvalue()


FORMATS: dict[str, Callable[[Rows], bytes]] = {
    "csv": as_csv,
    "tsv": lambda rows: as_csv(rows, "\t"),
    "gbk.csv": lambda rows: as_csv(make_rows(len(rows), CHINESE, ""), encoding="gbk"),
    "json": lambda rows: json.dumps(as_records(rows)).encode(),
    "jsonl": as_jsonl,
    "jsonl.gz": lambda rows: gzip.compress(as_jsonl(rows), 1),
    "parquet": lambda rows: as_parquet(as_jsonl(rows)),
    "yaml": lambda rows: yaml.dump(as_records(rows), Dumper=yaml.CSafeDumper).encode(),
    "aiken.txt": as_aiken,
    # At full length, the XML of 140,000 rows is past the limit of 100 MB.
    "xlsx": lambda rows: as_xlsx([[cell[len(cell) // 2 :] for cell in row] for row in rows]),
    "zip": lambda rows: as_zip({f"{part}.csv": as_csv(rows[part::57]) for part in range(57)}),
}


def far_corner() -> bytes:
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["ALL1000000"] = "question"
    book.save(file)
    return file.getvalue()


PAST_A_LIMIT: dict[str, Callable[[], bytes]] = {
    "rows.csv": lambda: b"question,answer\n" + b"Why?,4\n" * (MAX_ROWS + 1),
    "rows.jsonl": lambda: b'{"question": "Why?", "answer": "4"}\n' * (MAX_ROWS + 1),
    "rows.json": lambda: json.dumps([{"question": "Why?", "answer": "4"}] * (MAX_ROWS + 1)).encode(),
    "rows.xlsx": lambda: as_xlsx([["Why?"]] * (MAX_ROWS + 1)),
    "bytes.zip": lambda: as_zip({"a.csv": b"a" * (MAX_BYTES + 1)}),
    "bytes.gz": lambda: gzip.compress(b"a" * 2**20) * 1000,
    "rows.parquet": lambda: as_parquet(b'{"prompt": "Why?"}\n' * (MAX_ROWS + 1)),
    "bytes.parquet": lambda: as_parquet(b'{"prompt": "%s"}\n' % (b"a" * 2**20) * 150),
    "rows.yaml": lambda: b"- prompt: Why?\n" * (MAX_ROWS + 1),
    "cells.xlsx": far_corner,
}


def peak_megabytes() -> float:
    # On Linux, ru_maxrss starts from the parent's peak.
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def own_usage() -> tuple[float, float]:
    return time.process_time(), peak_megabytes()


def read_once(path: Path) -> None:
    data = path.read_bytes()
    if path.suffix == ".parquet":
        read_dataset(as_parquet(b'{"prompt": "Warm up."}'), path.name)

    def usage() -> tuple[float, float]:
        child = in_child("benchmarks.reading:own_usage", seconds=60) if path.suffix == ".parquet" else (0, 0)
        return own_usage()[0] + child[0], own_usage()[1] + child[1]

    start, memory = usage()
    try:
        items = len(read_dataset(data, path.name).items)
    except TooLarge:
        items = None
    end, peak = usage()
    print(json.dumps([end - start, peak - memory, items]))


def measure(path: Path, items: int | None) -> tuple[float, float]:
    command = [sys.executable, "-m", "benchmarks.reading", "--read", str(path)]
    seconds, megabytes, read = min(json.loads(subprocess.check_output(command, cwd=ROOT)) for _ in range(3))
    if read != items:
        raise RuntimeError(f"{path.name} gave {read} items, not {items}")
    return seconds, megabytes


def measure_format(report: Report, folder: Path, name: str) -> None:
    figures = []
    for count in SIZES:
        path = folder / f"{count}.{name}"
        size = path.write_bytes(FORMATS[name](make_rows(count, ENGLISH, " ")))
        seconds, megabytes = measure(path, count)
        report.note(f"{name}, {count:,} rows, {size / 2**20:.1f} MB: {seconds:.2f} s, {megabytes:.0f} MB")
        figures.append((seconds, megabytes))
    for what, small, large in zip(("time", "memory"), *figures, strict=True):
        bound = LINEAR_PARQUET if (name, what) == ("parquet", "time") else LINEAR
        report.figure(f"{name}: {what} for ten times the rows", large / small, "×", at_most=bound)


def measure_uploads(report: Report) -> None:
    seconds = []
    with running_service() as service:
        service.add_dataset("warm", as_csv(make_rows(10, ENGLISH, " ")))
        for count in SIZES:
            data = as_csv(make_rows(count, ENGLISH, " "))
            start = time.perf_counter()
            service.add_dataset(str(count), data)
            seconds.append(time.perf_counter() - start)
            report.figure(f"upload of {count:,} rows of CSV, stored in SQLite (wall clock)", seconds[-1], "s")
    report.figure("upload: time for ten times the rows", seconds[1] / seconds[0], "×", at_most=LINEAR)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    steps = [*FORMATS, "limits", "upload"]
    parser.add_argument("--only", nargs="+", choices=steps, default=steps)
    parser.add_argument("--read", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.read:
        read_once(arguments.read)
        return 0
    report = Report("Reading dataset files")
    with tempfile.TemporaryDirectory() as folder:
        for name in filter(FORMATS.__contains__, arguments.only):
            measure_format(report, Path(folder), name)
        for name, make in PAST_A_LIMIT.items() if "limits" in arguments.only else ():
            (path := Path(folder, name)).write_bytes(make())
            report.figure(f"refusing {name}, past its limit", measure(path, None)[0], "s")
    if "upload" in arguments.only:
        measure_uploads(report)
    return report.close()


if __name__ == "__main__":
    sys.exit(main())
