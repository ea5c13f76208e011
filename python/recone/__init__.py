"""Recession cones and frontiers of convex vector optimization problems. Points are rows.

>>> import recone
>>> problem = recone.LVP(objectives=[[1, 0], [0, 1]], A=[[-1, -1]], b=[-1], lower=0)
>>> recone.solve(problem).points.tolist()
[[0.0, 1.0], [1.0, 0.0]]
"""

from ._custom import CustomProblem, WeightedSum
from ._from_cvxpy import from_cvxpy
from ._functions import choose, project, recession_cone, solve, verify
from ._problems import CVP, LVP, QVP, SDVP, Problem, read
from ._results import Choice, Cone, ConeResult, Enclosure, Projection, Solution, Verification
from ._run import Interrupted, Options, Progress

__all__ = [
    "CVP",
    "LVP",
    "QVP",
    "SDVP",
    "Choice",
    "Cone",
    "ConeResult",
    "CustomProblem",
    "Enclosure",
    "Interrupted",
    "Options",
    "Problem",
    "Progress",
    "Projection",
    "Solution",
    "Verification",
    "WeightedSum",
    "choose",
    "from_cvxpy",
    "project",
    "read",
    "recession_cone",
    "solve",
    "verify",
]
