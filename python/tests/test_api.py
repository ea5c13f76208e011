"""The problem classes and the functions, against answers that are known in closed form."""

import dataclasses
import gzip
import json
import os
import pickle
import signal
import threading
import time
from pathlib import Path

import matplotlib.figure
import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose

import recone

DATA = Path(__file__).parents[2] / "tests" / "data"
WEDGE = {"objectives": [[1, 0], [0, 1]], "A": [[-2, -1], [-1, -2]], "b": [-3, -3], "lower": 0}


def ball(kind, q=2):
    """The unit ball around (1, …, 1), whose coordinates are the objectives."""
    unit, ones = np.eye(q), np.ones(q)
    objectives = [{"d": row} for row in unit]
    if kind is recone.QVP:
        return kind(objectives, quadratic_constraints=[{"Q": unit, "c": -2, "r": q - 1}])
    if kind is recone.CVP:
        cones = [{"kind": "second_order", "size": q + 1}]
        F, g = np.vstack([0 * ones, unit]), np.r_[1, -ones]
        return kind(objectives, conic_constraints={"F": F, "g": g, "cones": cones})
    F = np.zeros((q, q + 1, q + 1))
    F[range(q), range(q), q] = F[range(q), q, range(q)] = 1
    return kind(unit, lmis=[{"F": F, "G": -np.eye(q + 1) - F.sum(axis=0)}])


def portfolio():
    return recone.QVP(
        [{"P": np.eye(2)}, {"d": [1, 3]}],
        sense=["min", "max"],
        offset=[0, 1],
        Aeq=[[1, 1]],
        beq=1,
        objective_names=["risk", "return"],
        variable_names=["bonds", "stocks"],
    )


@pytest.mark.parametrize("form", [list, np.array, np.asfortranarray, scipy.sparse.csr_array])
def test_an_lvp_is_solved_exactly(form):
    result = recone.solve(recone.LVP(**WEDGE | {"A": form(WEDGE["A"])}))
    assert (result.status, result.epsilon, result.bounded) == ("solved", 0, True)
    assert_allclose(result.points, [[0, 3], [1, 1], [3, 0]], atol=1e-12)
    assert_allclose(result.minimizers, result.points, atol=1e-12)
    assert sorted(result.rays.tolist()) == [[0, 1], [1, 0]]
    assert (result.points @ result.facets[:, :2].T >= result.facets[:, 2] - 1e-12).all()


def test_absent_ends_and_an_unbounded_frontier():
    problem = recone.LVP(np.eye(2), A=[[-1, -1], [1, 0]], b=[-1, np.inf], lower=[0, None])
    cone = recone.recession_cone(problem)
    assert (cone.bounded, cone.self_bounded, cone.exact) == (False, True, True)
    assert_allclose(cone.recession_cone.outer.rays, [[0, 1], [0.5**0.5, -(0.5**0.5)]])


@pytest.mark.parametrize("kind", [recone.QVP, recone.SDVP, recone.CVP])
def test_each_class_keeps_its_epsilon_and_survives_pickling(kind):
    problem = pickle.loads(pickle.dumps(ball(kind)))
    result = pickle.loads(pickle.dumps(recone.solve(problem, epsilon=1e-3, certificates=True)))
    assert type(problem) is kind and result.status == "solved" and 0 < result.epsilon <= 1e-3
    assert_allclose(np.linalg.norm(result.points - 1, axis=1), 1, atol=1e-3)
    for angle in np.linspace(0, np.pi / 2, 50):
        w = np.array([np.cos(angle), np.sin(angle)])
        assert (result.points @ w).min() - (w.sum() - 1) <= result.epsilon * (w @ result.c) + 1e-9
    assert recone.verify(problem, result)
    assert not recone.verify(problem, dataclasses.replace(result, points=result.points - 0.1))


def test_an_infeasible_problem_has_no_points():
    result = recone.solve(recone.LVP(**WEDGE, upper=0.5))
    assert (result.status, result.points.shape) == ("infeasible", (0, 2))
    assert repr(result) == "<recone.Solution: infeasible>" and result.to_pandas().empty


def test_ordering_cones():
    wide = recone.solve(recone.LVP(**WEDGE, cone={"dual_generators": [[3, 2], [2, 3]]}))
    assert_allclose(wide.points, [[1, 1]])
    circular = {"second_order": {"axis": [1, 1], "half_angle": 1.4}}
    assert_allclose(recone.solve(recone.LVP(**WEDGE, cone=circular)).points, [[1, 1]], atol=1e-3)


def test_choose_and_bounds_on_objectives():
    choice = recone.choose(portfolio(), order=["return"], at_most={"risk": 2.5})
    assert_allclose([choice.point, choice.minimizer], [[2.5, 5], [-0.5, 1.5]], atol=1e-6)
    assert_allclose(recone.choose(portfolio(), weights=[1, 1]).point, [1, 4], atol=1e-6)
    assert_allclose(recone.choose(recone.LVP(**WEDGE), target=[0, 0]).point, [1, 1], atol=1e-6)
    assert recone.choose(portfolio(), order=[1]).status == "unbounded"
    window = recone.solve(portfolio(), at_least={1: 4}, at_most={"risk": 2.5}, certificates=True)
    assert_allclose(window.points[[0, -1]], [[1, 4], [2.5, 5]], atol=1e-2)
    assert recone.verify(portfolio(), window)


def test_project(tmp_path):
    shadow = recone.project(recone.LVP([[1, 1, 1]], lower=0, upper=1, offset=2))
    assert_allclose(shadow.points, [[2], [5]])
    assert sorted(shadow.facets.tolist()) == [[-1, -5], [1, 2]]
    path = tmp_path / "triangle.ine"
    path.write_text("H-representation\nbegin\n3 3 integer\n0 1 0\n0 0 1\n1 -1 -1\nend\n")
    assert_allclose(recone.project(recone.read(path)).points, [[0, 0], [0, 1], [1, 0]])


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("formats/wedge.vlp", recone.LVP),
        ("formats/workshop.mop", recone.LVP),
        ("formats/bowl.lp", recone.QVP),
        ("formats/two-blocks.dat-s", recone.SDVP),
        ("two-assets.json", recone.QVP),
        ("formats/cones.mof.json", recone.CVP),
    ],
)
def test_a_file_reads_the_same_when_packed_and_pickled(name, kind, tmp_path):
    packed = tmp_path / (Path(name).name + ".gz")
    packed.write_bytes(gzip.compress((DATA / name).read_bytes()))
    problem, saved = recone.read(DATA / name), pickle.dumps(recone.read(packed))
    packed.unlink()
    result = recone.solve(problem)
    assert type(problem) is kind and result.status == "solved"
    assert_allclose(recone.solve(pickle.loads(saved)).points, result.points)


def test_unpacking_stops_at_the_size_limit_and_ignores_letter_case(tmp_path, monkeypatch):
    packed = tmp_path / "WORKSHOP.MOP.GZ"
    packed.write_bytes(gzip.compress((DATA / "formats/workshop.mop").read_bytes()))
    assert recone.read(packed).senses == recone.read(DATA / "formats/workshop.mop").senses
    monkeypatch.setattr("recone._problems.LARGEST_FILE", 100)
    with pytest.raises(ValueError, match="when unpacked"):
        recone.read(packed)


@pytest.mark.parametrize("name", ["two-assets.json", "formats/every-key.json", "release/sdvp.json"])
def test_the_arguments_are_the_json_keys(name):
    keys = json.loads((DATA / name).read_text())
    del keys["version"]
    problem, read = getattr(recone, keys.pop("type").upper())(**keys), recone.read(DATA / name)
    assert (problem.objective_names, problem.senses) == (read.objective_names, read.senses)
    assert_allclose(recone.solve(problem).points, recone.solve(read).points)


def test_a_broken_file_is_named(tmp_path):
    (tmp_path / "broken.vlp").write_bytes(b"p vlp \xff\xfe")
    with pytest.raises(ValueError, match="broken.vlp"):
        recone.read(tmp_path / "broken.vlp")
    with pytest.raises(FileNotFoundError):
        recone.read(tmp_path / "absent.vlp")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("objectives", []),
        ("objectives", [[1, 2], [3]]),
        ("objectives", np.eye(2) * 1j),
        ("A", [[1, 2, 3]]),
        ("A", [[np.nan, 0], [0, 0]]),
        ("A", "text"),
        ("A", {"rows": 2, "cols": 2, "entries": [[2, 0, 1]]}),
        ("b", None),
        ("b", [1, 2, 3]),
        ("b", -np.inf),
        ("lower", np.inf),
        ("upper", [np.nan, 1]),
        ("offset", np.eye(2)),
        ("sense", "least"),
        ("cone", {"generators": [[1, 0, 0]]}),
        ("cone", np.eye(2)),
        ("c", [1, -1]),
        ("objective_names", ["same", "same"]),
        ("lmis", []),
    ],
)
def test_a_bad_argument_is_named(name, value):
    with pytest.raises(ValueError, match=f"^{name}[:.]"):
        recone.LVP(**WEDGE | {name: value})


def test_bad_curved_constraints_are_named():
    with pytest.raises(ValueError, match=r"^objectives"):
        recone.solve(recone.QVP([{"P": -np.eye(2)}, {"d": [1, 0]}]))
    with pytest.raises(ValueError, match=r"^lmis\[0\].F\[0\]"):
        recone.SDVP([[1]], lmis=[{"F": [[[0, 1], [0, 0]]], "G": np.eye(2)}])
    with pytest.raises(ValueError, match=r"^conic_constraints"):
        cones = [{"kind": "exponential"}]
        recone.CVP([{"d": [1]}], conic_constraints={"F": [[1]], "g": 0, "cones": cones})


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("epsilon", -1),
        ("epsilon", "small"),
        ("delta", 2),
        ("threads", 0),
        ("section", 1),
        ("progress", 1),
        ("at_most", {"y3": 1}),
        ("executor", 4),
        ("tolerance", 1),
    ],
)
def test_a_bad_option_is_named(name, value):
    with pytest.raises(ValueError, match=f"^{name}:"):
        recone.solve(recone.LVP(**WEDGE), **{name: value})


def test_ctrl_c_from_another_thread_gives_the_partial_result():
    """That thread can only run if the GIL is released."""
    started = threading.Event()

    def press():
        started.wait()
        time.sleep(0.05)
        os.kill(os.getpid(), signal.SIGINT)

    def watch(now):
        if now.found > 10:
            started.set()

    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    threading.Thread(target=press, daemon=True).start()
    with pytest.raises(recone.Interrupted) as caught:
        recone.solve(ball(recone.QVP, 4), epsilon=1e-6, progress=watch, time_limit=60)
    result = caught.value.result
    assert result.status == "limit" and len(result.points) > 10 and result.seconds < 60


def test_progress(capsys):
    result = recone.solve(ball(recone.QVP), progress=True, scalar_problem_limit=20)
    assert result.status == "limit" and "found" in capsys.readouterr().err
    with pytest.raises(ZeroDivisionError):
        recone.solve(ball(recone.QVP), progress=lambda now: 1 / 0)


def test_tables_and_pictures():
    result = recone.solve(portfolio())
    table = result.to_pandas()
    assert list(table) == ["risk", "return", "bonds", "stocks"]
    assert_allclose(table["risk"], table["bonds"] ** 2 + table["stocks"] ** 2)
    assert f"solved, {len(table)} points" in repr(result)
    ax = result.plot(matplotlib.figure.Figure().add_subplot())
    assert ax.get_xlabel() == "risk"
    assert sorted(ax.lines[0].get_xydata().tolist()) == sorted(result.points.tolist())
    for q, projection in (3, "3d"), (4, None):
        figure = matplotlib.figure.Figure()
        result = recone.solve(ball(recone.QVP, q), epsilon=0.05)
        ax = result.plot(figure.add_subplot(projection=projection))
        figure.draw_without_rendering()
        assert len(ax.collections[0].get_paths() if q == 3 else ax.lines) > 5
