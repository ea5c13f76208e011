"""Weighted sums on a `concurrent.futures.Executor`.

The library's threads each wait here for one weighted sum. One sender for each worker gathers those
that wait into a batch, and submits it as a task.
"""

import itertools
import os
import queue
import threading
import time
import uuid
from collections import OrderedDict
from concurrent.futures import Executor, Future, wait
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _arrays as check
from . import _native
from ._arrays import Array
from ._custom import CustomProblem, no_answer
from ._problems import Problem
from ._run import POLL_SECONDS, Run

if TYPE_CHECKING:
    from ._native import _Answer, _Oracle

MOST_OPEN_SUMS = 128  # the library's Lookahead::window
BUILT_IN_BATCH = 16  # their sums often take less time than a task needs to reach its worker
KEPT_MODELS = 4  # on each worker, which is never told that a run has ended


class Model(NamedTuple):
    """What a worker needs to solve the weighted sums of one run."""

    problem: Problem | CustomProblem
    bounds: "_native._Bounds" = ()
    generators: Array | None = None
    epsilon: float | None = None

    def solver(self) -> "_Oracle":
        if isinstance(self.problem, CustomProblem):
            return self.problem._answer
        assert self.generators is not None
        native = self.problem._native.within(self.bounds) if self.bounds else self.problem._native
        return _native.warm_solver(native, self.generators, self.epsilon)


# On a worker: the models of the latest runs, each with its solvers that no thread is using.
_kept: OrderedDict[str, tuple[Model, list["_Oracle"]]] = OrderedDict()
_kept_lock = threading.Lock()


def solve_batch(
    run: str, _task: int, model: Model | None, requests: list[tuple[Array, Array]]
) -> list["_Answer"] | None:
    """The task. It returns None if this worker needs to be sent the model.

    `_task` makes the arguments unique, since Dask takes equal tasks for one.
    """
    with _kept_lock:
        if run not in _kept:
            if model is None:
                return None
            _kept[run] = model, []
        _kept.move_to_end(run)
        model, idle = _kept[run]
        solver = idle.pop() if idle else None
        while len(_kept) > KEPT_MODELS:
            _kept.popitem(last=False)
    solver = solver or model.solver()
    answers = [solver(w, tie) for w, tie in requests]
    idle.append(solver)
    return answers


def worker_count(executor: Any) -> int:
    """`Executor` has no public way to tell, so this knows the standard library's and Dask's."""
    if hasattr(executor, "_max_workers"):
        return int(executor._max_workers)
    if hasattr(getattr(executor, "_client", None), "nthreads"):
        return sum(executor._client.nthreads().values()) or 1
    return os.cpu_count() or 1


class Dispatcher:
    """The oracle of a run on an executor. It is a context manager, which ends its senders."""

    def __init__(
        self, run: Run, model: Model, executor: Executor, workers: int | None, batch: int | None
    ) -> None:
        if not isinstance(executor, Executor):
            raise ValueError(
                "executor: must be a concurrent.futures.Executor, such as client.get_executor()"
            )
        if workers is None:
            workers = worker_count(executor)
        if batch is None:
            batch = 1 if isinstance(model.problem, CustomProblem) else BUILT_IN_BATCH
        self._workers = min(check.integer("workers", workers, 1), MOST_OPEN_SUMS)
        self._batch = min(check.integer("batch", batch, 1), MOST_OPEN_SUMS // self._workers)
        run.options["threads"] = self._workers * self._batch
        self._run, self._model, self._executor = run.native, model, executor
        self._deadline = time.monotonic() + run.options["time_limit"]
        self._key = uuid.uuid4().hex
        self._tasks = itertools.count()
        self._waiting: queue.SimpleQueue[tuple[tuple[Array, Array], Future[_Answer]] | None]
        self._waiting = queue.SimpleQueue()

    def __enter__(self) -> "Dispatcher":
        for _ in range(self._workers):
            threading.Thread(target=self._send, name="recone sender", daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._run.cancel()
        self._waiting.put(None)

    def prepare(self, generators: Array) -> None:
        self._model = self._model._replace(generators=generators)

    def answer(self, w: Array, tie: Array) -> "_Answer":
        answer: Future[_Answer] = Future()
        self._waiting.put(((w, tie), answer))
        return answer.result() if self._completes(answer) else no_answer("stopped")

    def _completes(self, future: Future[Any]) -> bool:
        """Waits for the future, but no longer than the run goes on."""
        while not future.done():
            if self._run.is_cancelled() or time.monotonic() > self._deadline:
                return False
            wait([future], POLL_SECONDS)
        return True

    def _send(self) -> None:
        while (first := self._waiting.get()) is not None:
            batch = [first]
            try:
                while len(batch) < self._batch and (more := self._waiting.get_nowait()):
                    batch.append(more)
            except queue.Empty:
                pass
            try:
                answers = self._solve([request for request, _ in batch])
            except BaseException as error:
                for _, future in batch:
                    future.set_exception(error)
            else:
                for (_, future), answer in zip(batch, answers, strict=True):
                    future.set_result(answer)
            if self._run.is_cancelled():
                break
        self._waiting.put(None)  # for the next sender

    def _solve(self, requests: list[tuple[Array, Array]]) -> list["_Answer"]:
        """The model goes only to a worker that asks for it, such as one that has just started."""
        model = None
        while not self._run.is_cancelled():
            task = self._executor.submit(solve_batch, self._key, next(self._tasks), model, requests)
            if not self._completes(task):
                task.cancel()
                break
            if (answers := task.result()) is not None:
                return answers
            model = self._model
        return [no_answer("stopped")] * len(requests)
