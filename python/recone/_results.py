"""What the functions return. Points, directions and weights are rows."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrays import Array
from ._plot import plot_frontier
from ._variables import VariableMap, values_at

if TYPE_CHECKING:
    import pandas


class Cone(NamedTuple):
    """cone(rays) + span(lines), which is {y : normals @ y ≥ 0, equations @ y = 0}."""

    rays: Array
    lines: Array
    normals: Array
    equations: Array


class Enclosure(NamedTuple):
    """Two polyhedral cones around a true one: inner ⊆ K ⊆ outer."""

    inner: Cone
    outer: Cone


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    """`status` is "solved", "infeasible", "limit" or "inaccurate", and `message` says why."""

    status: str
    message: str

    def _summary(self) -> list[str]:
        return []

    def __repr__(self) -> str:
        parts = [self.status + (f" ({self.message})" if self.message else ""), *self._summary()]
        return f"<recone.{type(self).__name__}: {', '.join(parts)}>"


@dataclass(frozen=True, eq=False, repr=False)
class Report(Outcome):
    """The effort of a run, what it mended in the data, and the problem's names and senses."""

    scalar_problems: int
    seconds: float
    warnings: tuple[str, ...]
    objective_names: tuple[str, ...]
    variable_names: tuple[str, ...]
    senses: tuple[str, ...]
    _variables: VariableMap | None


@dataclass(frozen=True, eq=False, repr=False)
class ConeResult(Report):
    """The result of `recession_cone`.

    Attributes:
        recession_cone: Around the recession cone of the upper image.
        weights: Around the closure of W, the weights whose weighted sum is bounded.
        exact, delta: Whether the inner and outer cones coincide, and the δ reached.
        bounded, self_bounded: None where undecided.
        c: The unit vector in the ordering cone along which ε is measured.
    """

    recession_cone: Enclosure
    weights: Enclosure
    exact: bool
    delta: float
    bounded: bool | None
    self_bounded: bool | None
    c: Array
    _record: str | None  # the result as JSON, if it has a certificate

    def _summary(self) -> list[str]:
        if self.status == "infeasible":
            return []
        kind = {True: "bounded", False: "unbounded", None: "boundedness unknown"}[self.bounded]
        cone = _count(self.recession_cone.outer.rays, "ray")
        return [kind, cone if self.exact else f"{cone} with delta {self.delta:.3g}"]

    def to_pandas(self) -> "pandas.DataFrame":
        """One row for each ray of the outer recession cone, and two opposite ones for a line."""
        import pandas

        cone = self.recession_cone.outer
        directions = np.vstack([cone.rays, cone.lines, -cone.lines])
        return pandas.DataFrame(directions, columns=self.objective_names)


@dataclass(frozen=True, eq=False, repr=False)
class Solution(ConeResult):
    """The result of `solve`: the upper image is in conv(points) + cone(rays) + span(lines) − εc.

    Attributes:
        points, rays, lines: In the signs of the objectives.
        minimizers, minimizer_weights: For each point its x, and a weight that supports it.
        directions: For an LVP, a direction of x for each ray. It is zero for a ray of the order.
        facets, equations: A row (a, β) means a @ y ≥ β, or a @ y = β.
        epsilon: The ε reached: 0 if exact, and infinite if the run stopped before it knew any.
        objective_errors: With the default accuracy, the error in each objective.
        bend: If a curved frontier runs off to infinity, the numbers of the points around its bend.
    """

    points: Array
    rays: Array
    lines: Array
    minimizers: Array
    minimizer_weights: Array
    directions: Array
    facets: Array
    equations: Array
    epsilon: float
    objective_errors: Array
    bend: tuple[int, ...]

    def _summary(self) -> list[str]:
        if self.status == "infeasible":
            return []
        accuracy = f"epsilon {self.epsilon:.3g}"
        return [_count(self.points, "point"), accuracy, *super()._summary()]

    def values(self, variable: Any) -> NDArray[Any]:
        """A variable of the CVXPY model at each point, with the shape (points, *variable.shape)."""
        return values_at(self._variables, variable, self.minimizers)

    def to_pandas(self) -> "pandas.DataFrame":
        """One row for each point: its objectives, and then its variables.

        For a CVXPY model those are the entries of the model's own variables.
        """
        import pandas

        names, table = list(self.variable_names), self.minimizers
        if (model := self._variables) is not None:
            names, table = [], (model.matrix @ table.T).T + model.constants
            for (_, name, shape), parts in model.rows.items():
                places = [list(place[::-1]) for place in np.ndindex(shape[::-1])]
                for part in [""] if len(parts) == 1 else [".real", ".imag"]:
                    names += [f"{name}{place or ''}{part}" for place in places]
        columns = [*self.objective_names, *names]
        return pandas.DataFrame(np.hstack([self.points, table]), columns=columns)

    def plot(self, ax: Any = None, **style: Any) -> Any:
        """Draws the frontier on Matplotlib axes, by default new ones, and returns them.

        Two objectives give a curve, three a surface on 3D axes, and more give parallel
        coordinates. `style` goes to the `plot` call that draws the points.
        """
        return plot_frontier(self, ax, style)


@dataclass(frozen=True, eq=False, repr=False)
class Choice(Report):
    """The result of `choose`. Its status can also be "unbounded".

    Attributes:
        point, minimizer: An efficient point and its x, or None.
        weight: Supports the point. The magnitudes of its entries add up to 1.
        ranges: For a target, the range of each objective.
        weights: If unbounded, the weights with a bounded sum.
    """

    point: Array | None
    minimizer: Array | None
    weight: Array | None
    ranges: Array | None
    weights: Enclosure | None

    def _summary(self) -> list[str]:
        if self.point is None:
            return []
        return [f"{name} {y:.7g}" for name, y in zip(self.objective_names, self.point, strict=True)]

    def value(self, variable: Any) -> Any:
        """A variable of the CVXPY model at the point, or None if there is no point."""
        if self.minimizer is None:
            return None
        return values_at(self._variables, variable, self.minimizer[None])[0]


@dataclass(frozen=True, eq=False, repr=False)
class Projection(Outcome):
    """The result of `project`: conv(points) + cone(rays) + span(lines).

    A row (a, β) of `facets` means a @ y ≥ β, and one of `equations` means a @ y = β.
    """

    points: Array
    rays: Array
    lines: Array
    facets: Array
    equations: Array

    def _summary(self) -> list[str]:
        parts = {"point": self.points, "ray": self.rays, "line": self.lines, "facet": self.facets}
        return [_count(rows, noun) for noun, rows in parts.items()]


@dataclass(frozen=True)
class Verification:
    """The result of `verify`. It is true if the result is accepted.

    Attributes:
        message: The first reason for a rejection.
        residuals: The worst residual of each claim.
        unchecked: Claims that the certificate neither proves nor contradicts.
    """

    accepted: bool
    message: str
    residuals: dict[str, float]
    unchecked: tuple[str, ...]

    def __bool__(self) -> bool:
        return self.accepted


def _count(rows: Array, noun: str) -> str:
    return f"{len(rows)} {noun}{'' if len(rows) == 1 else 's'}"
