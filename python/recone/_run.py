"""The options of a run, its progress, and Ctrl-C."""

import math
import sys
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future, wait
from typing import Any, Literal, NamedTuple, TypedDict, TypeVar

from . import _arrays as check
from . import _native

Result = TypeVar("Result")
Fields = dict[str, Any]

POLL_SECONDS = 0.05  # how often a waiting thread looks for a signal or a cancellation


class Progress(NamedTuple):
    """How far a run is. `error` is the δ or ε that holds so far, or else infinite."""

    step: str
    scalar_problems: int
    found: int
    open: int
    error: float
    seconds: float


class Options(TypedDict, total=False):
    """The keywords that `solve`, `recession_cone`, `choose` and `project` share.

    Attributes:
        epsilon: The accuracy of the frontier. By default an LVP is solved exactly, and another
            problem to 0.1% of each objective's range.
        delta, norm: The accuracy of a cone that is not polyhedral, by default 0.01, and the p of
            its ℓp norm, by default 2.
        section, strategy: How the cone of weights is projected.
        certificates: Whether to collect the evidence that `verify` checks.
        threads: By default 1.
        time_limit, scalar_problem_limit: In seconds, and a count. The status is then "limit".
        progress: True for a line on standard error, or a function that takes a `Progress`. It is
            called at most ten times a second, possibly on another thread.
    """

    epsilon: float | None
    delta: float
    norm: float
    section: Literal["wc", "lambda"]
    strategy: Literal["cut_from_outside", "grow_from_inside"]
    certificates: bool
    threads: int
    time_limit: float | None
    scalar_problem_limit: int | None
    progress: bool | Callable[[Progress], object] | None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a run. `result` holds what it had found, with the accuracy that it has."""

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result


class Run:
    """One call of the library, with checked options."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        for key in options.keys() - Options.__annotations__.keys():
            raise ValueError(f"{key}: is not an option")
        given = {key: value for key, value in options.items() if value is not None}

        def word(name: str, *words: str) -> int:
            value = given.get(name, words[0])
            if not isinstance(value, str) or value not in words:
                raise ValueError(f"{name}: must be {' or '.join(words)}")
            return words.index(value)

        self._progress = given.get("progress", False)
        if not isinstance(self._progress, bool) and not callable(self._progress):
            raise ValueError("progress: must be True, False or a function")
        limit = given.get("scalar_problem_limit", sys.maxsize)
        self.native = _native.Run()
        self._line_width = 0
        self.options: Fields = {
            "epsilon": check.number("epsilon", given["epsilon"]) if "epsilon" in given else None,
            "delta": check.number("delta", given.get("delta", 0.01)),
            "norm": check.number("norm", given.get("norm", 2)),
            "section": word("section", "wc", "lambda"),
            "strategy": word("strategy", "cut_from_outside", "grow_from_inside"),
            "certificates": bool(given.get("certificates")),
            "threads": check.integer("threads", given.get("threads", 1), 1),
            "time_limit": check.number("time_limit", given.get("time_limit", math.inf)),
            "scalar_problem_limit": check.integer("scalar_problem_limit", limit, 0, sys.maxsize),
            "progress": None if self._progress is False else self._report,
        }

    def __call__(
        self,
        method: Callable[..., Fields],
        *arguments: Any,
        make: Callable[[Fields], Result],
        in_background: bool = True,
    ) -> Result:
        """Calls a method of the native run. `make` turns its fields into the result.

        Python handles signals only on the main thread, and only while that runs Python. So the
        library runs `in_background`, unless it keeps calling back anyway.
        """
        interrupted = False

        def work() -> Fields:
            return method(self.native, self.options, *arguments)

        try:
            if in_background and threading.current_thread() is threading.main_thread():
                fields, interrupted = self._wait_for(work)
            else:
                fields = work()
        finally:
            error = self.native.take_error()
            if self._line_width:
                print("\r" + " " * self._line_width, end="\r", file=sys.stderr, flush=True)
        if interrupted or isinstance(error, KeyboardInterrupt):
            raise Interrupted(make(fields)) from None
        if error is not None:
            raise error
        return make(fields)

    def _wait_for(self, work: Callable[[], Fields]) -> tuple[Fields, bool]:
        """Also tells whether Ctrl-C came. A second one does not wait for the partial result."""
        done: Future[Fields] = Future()

        def serve() -> None:
            try:
                done.set_result(work())
            except BaseException as error:
                done.set_exception(error)

        try:
            threading.Thread(target=serve, name="recone").start()
            while not done.done():
                wait([done], POLL_SECONDS)
        except BaseException as error:
            self.native.cancel()
            if not isinstance(error, KeyboardInterrupt):
                raise
            return done.result(), True
        return done.result(), False

    def _report(self, *fields: Any) -> None:
        now = Progress(*fields)
        if self._progress is not True:
            self._progress(now)
            return
        line = f"{now.step}: {now.found} found, {now.open} open, {now.seconds:.1f} s"
        if math.isfinite(now.error):
            line += f", error {now.error:.2g}"
        self._line_width = max(self._line_width, len(line))
        print("\r" + line.ljust(self._line_width), end="", file=sys.stderr, flush=True)
