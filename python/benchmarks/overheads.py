"""What Python adds to a run, and what workers gain. docs/python.md describes the method."""

import time
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any

import numpy as np
from distributed import Client, LocalCluster

import recone


def python_share() -> None:
    random = np.random.default_rng(0)
    P, A = random.normal(size=(3, 40)), random.normal(size=(90, 40))
    R = random.normal(size=(3, 100, 100))
    objectives = [{"P": M @ M.T / 100, "d": M[0]} for M in R]
    for make, epsilon in (
        (lambda: recone.LVP(P, A=A, b=1), None),
        (lambda: recone.QVP(objectives, lower=0), 1.5e-2),
    ):
        start = time.perf_counter()
        result = recone.solve(make(), epsilon=epsilon)
        added = time.perf_counter() - start - result.seconds
        print(f"{result}: {result.seconds:.2f} s in C++, and {added / result.seconds:.1%} more")


def slow_ball(w: Any) -> tuple[Any, Any]:
    time.sleep(0.1)
    x = 1 - w / (np.linalg.norm(w) or 1)
    return x, x


def timed(label: str, executor: Executor) -> float:
    result = recone.solve(recone.CustomProblem(slow_ball, 3), epsilon=3e-3, executor=executor)
    print(f"{label}: {result}, {result.scalar_problems} sums in {result.seconds:.1f} s")
    return result.seconds


def worker_gain() -> None:
    seconds = []
    for count in 1, 8:
        with ThreadPoolExecutor(count) as pool:
            threads = timed(f"{count} threads", pool)
        local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
        with (
            LocalCluster(n_workers=count, threads_per_worker=1, **local) as cluster,
            Client(cluster) as client,
        ):
            client.run(lambda: recone.__name__)  # the import is not timed
            seconds.append([threads, timed(f"{count} Dask workers", client.get_executor())])
    print("eight against one, threads and Dask:", np.divide(seconds[0], seconds[1]).round(1))


if __name__ == "__main__":
    python_share()
    worker_gain()
