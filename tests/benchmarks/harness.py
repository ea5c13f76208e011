"""Times whole processes and prints tables, for the benchmarks beside this file."""
import math
import os
import platform
import signal
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    code: int
    output: str
    stopped: bool


def run_once(command: Sequence[object], limit: float = 120) -> Run:
    """Runs in an empty folder. A run that reaches the limit is stopped and counts as the limit."""
    with tempfile.TemporaryDirectory() as folder, open(Path(folder, "stdout"), "w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen([str(word) for word in command], cwd=folder, stdout=output,
                                   stderr=subprocess.DEVNULL, env=os.environ | ONE_THREAD)
        timer = threading.Timer(limit, os.kill, (process.pid, signal.SIGKILL))
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        timer.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        # The peak includes this script's own few megabytes, which the child starts from.
        return Run(min(seconds, limit), usage.ru_maxrss / 1024, process.returncode, output.read(),
                   seconds >= limit)


def measure(command: Sequence[object], limit: float = 120, budget: float = 2, most: int = 9) -> Run:
    """The median time of up to `most` runs; no new run starts after `budget` seconds."""
    runs = [run_once(command, limit)]
    while len(runs) < most and sum(run.seconds for run in runs) < budget:
        runs.append(run_once(command, limit))
    return replace(runs[-1], seconds=statistics.median(run.seconds for run in runs),
                   megabytes=max(run.megabytes for run in runs))


def geometric_mean(values: Iterable[float]) -> float:
    return math.exp(statistics.fmean(math.log(value) for value in values))


def figure(value: float) -> str:
    """Three significant digits, without an exponent."""
    return f"{value:,.{max(0, 2 - math.floor(math.log10(value)))}f}" if value > 0 else "0"


def print_header(*titles: str) -> None:
    print_row(*titles)
    print("|---" + "|--:" * (len(titles) - 1) + "|")


def print_row(*cells: object) -> None:
    print("| " + " | ".join(figure(c) if isinstance(c, float) else str(c) for c in cells) + " |", flush=True)


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    names = [line.split(":")[1].strip() for line in info.read_text().splitlines()
             if line.startswith("model name")] if info.exists() else []
    return f"{names[0] if names else platform.machine()}, {os.cpu_count()} cores"
