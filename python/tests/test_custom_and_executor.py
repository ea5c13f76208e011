"""A solver of one's own, and weighted sums on executors."""

import itertools
import multiprocessing
import os
import signal
import threading
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from distributed import Client, LocalCluster
from numpy.testing import assert_allclose, assert_array_equal

import recone
from test_api import ball, portfolio


def on_ball(w):
    x = 1 - w / (np.linalg.norm(w) or 1)
    return x, x


def exponential(w):
    """(x, e⁻ˣ). With w₁ = 0 the infimum is not attained."""
    if w[1] == 0 and w[0] > 0:
        return "unbounded"
    x = np.log(w[1] / w[0]) if w[0] > 0 else 20
    return recone.WeightedSum(x, [x, np.exp(-x)], lower_bound=w[0] * (x + 1))


def random_lvp():
    random = np.random.default_rng(2)
    P, A = random.normal(size=(3, 12)), random.normal(size=(30, 12))
    return recone.LVP(P, A=A, b=1, sense=["min", "max", "min"], offset=[1, 2, 3])


def assert_covers_ball(result, epsilon):
    assert result.status == "solved" and result.epsilon <= epsilon
    assert (np.linalg.norm(result.points - 1, axis=1) <= 1 + 1e-6).all()
    for w in result.facets[:, :-1]:
        gap = (result.points @ w).min() - (w.sum() - np.linalg.norm(w))
        assert gap <= result.epsilon * (w @ result.c) + 1e-8


def test_a_function_gets_the_guarantee():
    assert_covers_ball(recone.solve(recone.CustomProblem(on_ball, 3), epsilon=1e-2), 1e-2)


def test_an_unbounded_problem_needs_its_weights():
    problem = recone.CustomProblem(exponential, 2, weight_set=np.eye(2))
    result = recone.solve(problem, epsilon=0.02, delta=0.1)
    assert (result.status, result.bounded) == ("solved", False)
    assert_allclose(result.points[:, 1], np.exp(-result.minimizers[:, 0]))
    assert recone.recession_cone(problem).self_bounded is False
    with pytest.raises(ValueError, match="^weight_set:"):
        recone.solve(recone.CustomProblem(exponential, 2))
    with pytest.raises(ValueError, match="^weight_set:"):
        recone.CustomProblem(exponential, 2, weight_set=[[1, -1]])


@pytest.mark.parametrize("answer", [None, "fine", ([0], [1]), ([0], 1), ([0], [1, np.nan])])
def test_a_bad_answer_is_named(answer):
    with pytest.raises(ValueError, match="^weighted_sum"):
        recone.solve(recone.CustomProblem(lambda w: answer, 2))


@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
@pytest.mark.parametrize("is_remote", [False, True])
def test_an_exception_in_the_function_ends_the_run(error, is_remote):
    calls = itertools.count()

    def failing(w):
        if next(calls) == 40:
            raise error
        return on_ball(w)

    with ThreadPoolExecutor(3) as pool, pytest.raises(error) as caught:
        problem = recone.CustomProblem(failing, 3)
        recone.solve(problem, epsilon=1e-4, executor=pool if is_remote else None)
    if error is KeyboardInterrupt:
        assert caught.value.result.status == "limit" and len(caught.value.result.points) > 3


def test_the_time_limit_holds_while_no_worker_answers():
    class Stuck(ThreadPoolExecutor):
        def submit(self, *arguments):
            return Future()

    assert recone.solve(random_lvp(), executor=Stuck(2), time_limit=0.2).status == "limit"


def test_sums_of_a_function_run_at_once():
    meeting, calls = threading.Barrier(4), itertools.count()

    def together(w):
        if 100 <= next(calls) < 104:
            meeting.wait(timeout=30)
        return on_ball(w)

    with ThreadPoolExecutor(4) as pool:
        result = recone.solve(recone.CustomProblem(together, 3), epsilon=1e-3, executor=pool)
    assert_covers_ball(result, 1e-3)


@pytest.mark.parametrize("kind", [recone.QVP, recone.SDVP, recone.CVP])
def test_curved_problems_on_an_executor(kind):
    with ThreadPoolExecutor(2) as pool:
        result = recone.solve(ball(kind, 3), epsilon=1e-2, executor=pool, certificates=True)
    assert_covers_ball(result, 1e-2)
    assert recone.verify(ball(kind, 3), result)


@pytest.mark.parametrize("bounds", [{}, {"at_most": {"risk": 2.5}}])
def test_senses_offsets_and_bounds_reach_the_workers(bounds):
    with ThreadPoolExecutor(2) as pool:
        result = recone.solve(portfolio(), executor=pool, certificates=True, **bounds)
    x = result.minimizers
    assert result.status == "solved" and result.bounded == bool(bounds)
    assert_allclose(result.points, np.c_[(x**2).sum(axis=1), x @ [1, 3] + 1])
    assert recone.verify(portfolio(), result)


def test_workers_keep_the_model_and_get_batches():
    sent = []

    class Counting(ProcessPoolExecutor):
        def submit(self, function, run, task, model, requests):
            sent.append((model is not None, len(requests)))
            return super().submit(function, run, task, model, requests)

    with Counting(1, multiprocessing.get_context("spawn")) as pool:
        result = recone.solve(random_lvp(), executor=pool)
    has_model, sizes = zip(*sent, strict=True)
    assert sum(has_model) == 1 and max(sizes) > 1
    assert (result.status, result.epsilon) == ("solved", 0)
    assert_allclose(result.points, recone.solve(random_lvp()).points, atol=1e-9)


@pytest.mark.parametrize("is_custom", [False, True])
def test_a_dask_worker_is_killed_in_mid_run(is_custom):
    def function(w):  # a local function is sent to the workers by value
        x = 1 - w / (np.linalg.norm(w) or 1)
        return x, x

    problem = recone.CustomProblem(function, 3) if is_custom else random_lvp()
    options = {"epsilon": 1e-2} if is_custom else {}
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        Client(cluster) as client,
    ):
        victim = next(iter(client.run(os.getpid).values()))
        executor, tasks = client.get_executor(), itertools.count()
        submit = executor.submit

        def submit_and_kill(*arguments):
            future = submit(*arguments)
            if next(tasks) == 20:
                os.kill(victim, signal.SIGKILL)
            return future

        executor.submit = submit_and_kill
        # Small batches make sure that many tasks follow the kill.
        result = recone.solve(problem, executor=executor, batch=2, time_limit=300, **options)
        assert next(tasks) > 40
        assert victim not in client.run(os.getpid, on_error="ignore").values()
    expected = recone.solve(problem, **options)
    assert result.status == expected.status == "solved"
    if is_custom:
        assert_array_equal(result.points, expected.points)
    else:
        assert_allclose(result.points, expected.points, atol=1e-9)
