"""Models from CVXPY, against CVXPY's own weighted sums."""

import pickle

import cvxpy as cp
import numpy as np
import pytest
from numpy.testing import assert_allclose

import recone
from recone._cvxpy_rows import _Evaluation, _reduced

Min, Max = cp.Minimize, cp.Maximize


def models():
    random = np.random.default_rng(0)
    x, R = cp.Variable(3), random.normal(size=(3, 3))
    p, box = cp.Variable(3, nonneg=True), cp.Variable(3, bounds=[-1, 2])
    M, S = cp.Variable((2, 3)), cp.Variable((3, 3), PSD=True)
    H, z = cp.Variable((2, 2), hermitian=True), cp.Variable(2, complex=True)
    D, wide = cp.Variable((3, 3), diag=True), cp.Variable(200, nonneg=True)
    B, factors = random.normal(size=(2, 3)), random.normal(size=(3, 200))
    gain = cp.Parameter(3, value=[1.0, 2, 4])
    spin = np.array([[0, 1j], [-1j, 0]])
    LVP, QVP, SDVP, CVP = recone.LVP, recone.QVP, recone.SDVP, recone.CVP
    return {
        "norms": (LVP, [Min(cp.norm1(x - 1)), Max(-cp.norm_inf(R @ x) + 3)], [cp.sum(x) == 1]),
        "bounds": (LVP, [Min(box[0] + 1), Max(cp.min(box))], [2 * box[1] <= 3]),
        "diagonal": (QVP, [Min(cp.sum_squares(D - R)), Max(cp.trace(D))], [D <= 2]),
        "portfolio": (QVP, [Min(cp.quad_form(p, R @ R.T)), Max(gain @ p)], [cp.sum(p) == 1]),
        "concave": (QVP, [Max(cp.quad_form(x - 1, -R @ R.T)), Max(-gain.value @ x**2 / 2)], []),
        "matrix": (QVP, [Min(cp.sum_squares(M - B)), Min(cp.sum(cp.abs(M)))], [M[0, 1] >= 1]),
        "discs": (QVP, [Min(x[0] + x[1]), Max(x[1] - x[2])], [cp.square(R @ x - 1) <= [1, 2, 3]]),
        "hinge": (QVP, [Min(cp.sum_squares(cp.pos(1 - x))), Min(cp.sum(cp.huber(R @ x, 0.5)))], []),
        "huber": (QVP, [Min(cp.sum(cp.huber(cp.pos(R @ x + 2)))), Min(cp.sum_squares(x))], []),
        "factors": (
            QVP,
            [Min(cp.sum_squares(factors @ wide - 2)), Max(np.linspace(0, 1, 200) @ wide)],
            [cp.sum(wide) == 1],
        ),
        "psd": (SDVP, [Min(S[0, 1] + S[2, 2]), Max(cp.trace(R @ S))], [cp.trace(S) == 1]),
        "hermitian": (
            SDVP,
            [Min(cp.real(H[0, 0])), Max(cp.real(cp.trace(spin @ H)))],
            [H >> 0, cp.real(cp.trace(H)) == 1],
        ),
        "complex": (CVP, [Min(cp.sum_squares(z - [1j, 2])), Min(cp.norm(z + 1j))], []),
        "entropy": (CVP, [Max(cp.sum(cp.entr(p))), Min(cp.sum_squares(R @ p))], [cp.sum(p) == 1]),
        "cumsum": (CVP, [Min(cp.sum(cp.cumsum(x**2))), Min(cp.norm(x - 1))], []),
        "every cone": (
            CVP,
            [Max(cp.log_det(S)), Min(cp.norm(x - 2) + cp.trace(S)), Min(cp.sum_squares(x))],
            [cp.PowCone3D(x[0], x[1], x[2], 0.3), S << 2 * np.eye(3), S >> np.eye(3) / 2],
        ),
    }


def assert_agrees(result, objectives, constraints, weights):
    """Each point is feasible and attained, and no weighted sum goes beyond ε."""
    assert result.status == "solved"
    signs = np.array([-1 if isinstance(f, Max) else 1 for f in objectives])
    for w in weights:
        total = sum(share * f.expr for share, f in zip(w * signs, objectives, strict=True))
        scalar = cp.Problem(Min(total), constraints)
        gap = (result.points @ (w * signs)).min() - scalar.solve(cp.CLARABEL)
        assert -1e-5 <= gap <= result.epsilon * (w @ result.c) + 1e-5
    values = [(v, result.values(v)) for v in scalar.variables()]
    for k, point in enumerate(result.points):
        for variable, value in values:
            assert value[k].shape == variable.shape
            variable.save_value(value[k])
        assert all(np.max(constraint.violation()) <= 1e-5 for constraint in constraints)
        slack = signs * (point - [f.value for f in objectives])  # that of the epigraph variables
        assert slack.min() >= -1e-5 and slack @ result.minimizer_weights[k] <= result.epsilon + 1e-5
        is_plain = [f.expr.is_affine() or isinstance(f.expr, cp.atoms.QuadForm) for f in objectives]
        assert_allclose(slack[is_plain], 0, atol=1e-6)


@pytest.mark.parametrize("name", models())
def test_a_model_gets_its_narrowest_class_and_agrees_with_cvxpy(name):
    kind, objectives, constraints = models()[name]
    problem = recone.from_cvxpy(objectives, constraints)
    assert type(problem) is kind
    result = recone.solve(problem, epsilon=1e-2 if len(objectives) > 2 else 1e-3)
    weights = np.random.default_rng(1).dirichlet(np.ones(len(objectives)), 4)
    assert_agrees(result, objectives, constraints, weights)


@pytest.mark.parametrize("name", ["bounds", "discs", "portfolio", "hermitian", "entropy"])
def test_sparse_matrices_give_the_problem_that_dense_ones_do(name, monkeypatch):
    dense = recone.choose(recone.from_cvxpy(*models()[name][1:]), weights=[2, 1])
    monkeypatch.setattr("recone._cvxpy_rows.MOST_DENSE", 0)
    sparse = recone.choose(recone.from_cvxpy(*models()[name][1:]), weights=[2, 1])
    assert dense.point is not None
    assert_allclose(sparse.point, dense.point, atol=1e-6)


def affine_expressions():
    random = np.random.default_rng(2)
    x, M, t = cp.Variable(3), cp.Variable((2, 3), nonneg=True), cp.Variable()
    A, gain = random.normal(size=(2, 3)), cp.Parameter(3, value=[1.0, 2, 4])
    return [
        1e12 + 1e-9 * x,
        A @ x - t,
        x @ A.T / [2, 4],
        gain @ x + cp.sum(cp.square(gain)),
        cp.multiply(A, M) + 1,
        M.T @ A - t * np.eye(3),
        (A @ M.T)[::-1, 0],
        M[[0, 1, 1], [2, 0, 1]] + x[A[0] > A[0].min()][0],
        cp.sum(M, axis=0) - cp.sum(M + 2, axis=1, keepdims=True)[1],
        cp.reshape(M, (3, 2), order="C") - cp.reshape(M + A, (3, 2), order="F"),
        cp.hstack([x, 5, t, A[0]]),
        cp.vstack([M, x + 1, A]),
    ]


@pytest.mark.parametrize("k", range(len(affine_expressions())))
def test_a_small_model_has_the_coefficients_that_the_reductions_give(k):
    expression = affine_expressions()[k]
    followed = [*expression.variables(), expression]
    n = sum(variable.size for variable in expression.variables())
    direct, reduced = _Evaluation().rows(followed, []), _reduced(followed, [])
    assert_allclose(direct.linear[:n], np.eye(n))
    assert_allclose(direct.linear @ reduced.linear[:n], reduced.linear, rtol=1e-14)
    assert_allclose(direct.constants, reduced.constants, rtol=1e-14)
    assert direct.cones[:2] == reduced.cones[:2]


@pytest.mark.parametrize("name", ["norms", "portfolio", "matrix", "discs", "hinge"])
def test_a_small_polyhedral_model_needs_no_reductions(name, monkeypatch):
    monkeypatch.delattr("recone._cvxpy_rows._reduced")
    kind, objectives, constraints = models()[name]
    assert type(recone.from_cvxpy(objectives, constraints)) is kind


def test_an_unbounded_model():
    x = cp.Variable()
    objectives = [Min(x), Min(cp.exp(-x))]
    result = recone.solve(recone.from_cvxpy(objectives), epsilon=1e-2, delta=0.05)
    assert result.bounded is False
    assert_agrees(result, objectives, [], np.array([[1, 1], [1, 2], [2, 1]]))


def test_quadratic_objectives_need_no_variables_of_their_own():
    x = cp.Variable(4)
    assert recone.from_cvxpy([Min(cp.sum_squares(x - 1)), Min(x[0] ** 2)]).variable_count == 4


def test_an_epigraph_needs_its_axis_in_the_cone():
    x = cp.Variable(2)
    objectives, constraints = [Min(cp.norm(x - 1)), Min(x[0] + 2 * x[1])], [cp.abs(x) <= 1]
    for cone in [
        {"generators": [[2, 1], [0, 1]]},
        {"second_order": {"axis": [1, 1], "half_angle": 0.5}},
    ]:
        with pytest.raises(ValueError, match=r"^cone: .* objectives\[0\]"):
            recone.from_cvxpy(objectives, constraints, cone)
    problem = recone.from_cvxpy(objectives, constraints, {"dual_generators": [[1, 0], [5, -1]]})
    weights = np.array([[1, 0], [5, -1], [3, -0.5]])
    assert_agrees(recone.solve(problem, epsilon=1e-3), objectives, constraints, weights)
    with pytest.raises(ValueError, match="^at_least: .* not convex"):
        recone.solve(problem, at_least={0: 1})


def test_a_quadratic_objective_needs_no_axis():
    x = cp.Variable()
    objectives, cone = [Min(x**2), Min(2 * (x - 1) ** 2)], {"dual_generators": [[-1, 1], [1, 0]]}
    result = recone.solve(recone.from_cvxpy(objectives, [], cone), epsilon=1e-4)
    assert_allclose([result.values(x).min(), result.values(x).max()], [0, 2], atol=1e-2)


def test_what_is_not_convex_is_refused_by_name():
    x, count = cp.Variable(name="x"), cp.Variable(2, name="count", integer=[(0,)])
    for message, objectives, constraints in [
        (r"constraints\[0\]: the variable count is integer", [Min(x)], [x >= count[1]]),
        (r"objectives\[0\]: the variable on", [Min(cp.Variable(name="on", boolean=True))], []),
        (r"objectives\[1\]: .* DCP", [Min(x), Max(x**2)], []),
        (r"constraints\[1\]: .* DCP", [Min(x)], [x <= 2, x**2 >= 1]),
        (r"objectives\[0\]: the parameter rate", [Min(cp.Parameter(name="rate") * x)], []),
        (r"objectives\[0\]: must be", [x], []),
        (r"constraints\[0\]: must be", [Min(x)], [True]),
        (r"objectives: ", [], [x >= 0]),
    ]:
        with pytest.raises(ValueError, match="^" + message):
            recone.from_cvxpy(objectives, constraints)


def test_variables_after_pickling_in_tables_and_in_a_choice():
    M = cp.Variable((2, 2), name="M")
    goal = np.array([[1, 2], [3, 4]])
    problem = recone.from_cvxpy([Min(cp.sum_squares(M)), Min(cp.sum_squares(M - goal))])
    result, copy = pickle.loads(pickle.dumps((recone.solve(problem), M)))
    assert_allclose(result.to_pandas()["M[1, 0]"], result.values(copy)[:, 1, 0])
    assert_allclose(recone.choose(problem, weights=[1, 1]).value(M), goal / 2, atol=1e-6)
    with pytest.raises(ValueError, match="^variable:"):
        result.values(cp.Variable((2, 2), name="M"))
