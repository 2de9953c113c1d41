"""What the processes that a benchmark started have used."""

from collections.abc import Iterable

import psutil


def descendant(word: str) -> psutil.Process:
    """The eldest process below this one that has `word` in its command line."""
    below = psutil.Process().children(recursive=True)
    return min((process for process in below if word in process.cmdline()), key=psutil.Process.create_time)


def web_processes() -> list[psutil.Process]:
    gunicorn = descendant("gunicorn")
    return [gunicorn, *gunicorn.children()]


def cpu_seconds(processes: Iterable[psutil.Process]) -> float:
    """Children that have ended count towards their parent."""
    return sum(sum(process.cpu_times()[:4]) for process in processes)
