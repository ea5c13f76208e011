"""A frontier on Matplotlib axes."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import Array

if TYPE_CHECKING:
    from ._results import Solution

MARGIN = 0.08  # of the range shown, on each side


def plot_frontier(result: "Solution", ax: Any, style: dict[str, Any]) -> Any:
    if len(result.points) == 0:
        raise ValueError(f"result: has no points to plot; its status is {result.status}")
    q = len(result.objective_names)
    if ax is None:
        import matplotlib.pyplot

        figure = matplotlib.pyplot.figure(layout="constrained")
        ax = figure.add_subplot(projection="3d" if q == 3 else None)
    if (ax.name == "3d") != (q == 3):
        raise ValueError(f"ax: must {'' if q == 3 else 'not '}be 3D axes for {q} objectives")
    if q == 2:
        _curve(result, ax, style)
    elif q == 3:
        _surface(result, ax, style)
    else:
        _parallel_coordinates(result, ax, style)
    return ax


def _frame(result: "Solution", ax: Any) -> Array:
    """Names the axes, and shows the points, or only the bend of a frontier without end."""
    shown = result.points[list(result.bend)] if len(result.bend) > 1 else result.points
    low, high = shown.min(axis=0), shown.max(axis=0)
    ranges: Array = np.where(high > low, high - low, np.maximum(abs(high), 1))
    for axis, name, a, b, size in zip(
        "xyz", result.objective_names, low, high, ranges, strict=False
    ):
        ax.set(**{f"{axis}label": name, f"{axis}lim": (a - MARGIN * size, b + MARGIN * size)})
    return ranges


def _curve(result: "Solution", ax: Any, style: dict[str, Any]) -> None:
    """The points run along the boundary in the order of their position across c."""
    c = np.where(np.array(result.senses) == "max", -result.c, result.c)
    across = np.array([c[1], -c[0]])
    points = result.points[np.argsort(result.points @ across)]
    (line,) = ax.plot(*points.T, **({"marker": "."} | style))
    ranges = _frame(result, ax)
    directions = [*result.lines, *-result.lines] if len(result.lines) else result.rays
    for direction in directions:
        start = points[-1 if direction @ across > 0 else 0]
        end = start + 2 * direction / abs(direction / ranges).max()
        ax.plot(*np.array([start, end]).T, color=line.get_color(), linestyle=":")


def _surface(result: "Solution", ax: Any, style: dict[str, Any]) -> None:
    """The bounded part of each facet, whose corners are sorted by their angle."""
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection

    (line,) = ax.plot(*result.points.T, **({"marker": ".", "linestyle": "", "ms": 2} | style))
    ranges = _frame(result, ax)
    faces = []
    for facet in result.facets:
        normal, offset = facet[:3], facet[3]
        on_facet = abs(result.points @ normal - offset) <= 1e-8 * (abs(normal) @ ranges)
        if on_facet.sum() >= 3:
            corners = result.points[on_facet]
            spread = (corners - corners.mean(axis=0)) / ranges
            plane = spread @ np.linalg.svd(spread, full_matrices=False)[2][:2].T
            faces.append(corners[np.argsort(np.arctan2(*plane.T))])
    color = line.get_color()
    ax.add_collection(Poly3DCollection(faces, color=color, alpha=0.3, lw=0.3), autolim=False)


def _parallel_coordinates(result: "Solution", ax: Any, style: dict[str, Any]) -> None:
    low, ranges = result.points.min(axis=0), np.ptp(result.points, axis=0)
    shares = (result.points - low) / np.where(ranges > 0, ranges, 1)
    ax.plot(shares.T, **({"color": "C0", "alpha": 0.3, "marker": "."} | style))
    ax.set_xticks(range(len(low)), result.objective_names)
    ax.set_ylabel("share of the range")
