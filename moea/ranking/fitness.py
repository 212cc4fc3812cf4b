"""Selection of parents by one minimised value, feasibility first."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from moea.core.arrays import Indices, Vector
from moea.ranking.selection import binary_tournament


def proportional_selection(
    values: Vector, violation: Vector, count: int, rng: np.random.Generator
) -> Indices:
    """`count` rows by stochastic universal sampling, in proportion to their lead over the worst.

    Only feasible rows are drawn if there are any. Otherwise the violation takes the value's place.
    """
    return _by_wheel(lambda costs: costs.max() - costs, values, violation, count, rng)


def fermi_dirac_selection(values: Vector, violation: Vector, count: int, rng: np.random.Generator) -> Indices:
    """As `proportional_selection`, with the weights 1 / (1 + exp((value − median) / spread)).

    The spread is the root mean square distance from the median, so one extreme row cannot take over.
    """
    return _by_wheel(_fermi_dirac, values, violation, count, rng)


@np.errstate(all="ignore")
def _fermi_dirac(costs: Vector) -> Vector:
    offsets = costs - np.median(costs)
    return np.asarray(1 / (1 + np.exp(offsets / np.sqrt(np.mean(offsets**2)))))


def _by_wheel(
    weigh: Callable[[Vector], Vector], values: Vector, violation: Vector, count: int, rng: np.random.Generator
) -> Indices:
    eligible = np.flatnonzero(violation == 0)
    if not len(eligible):
        eligible, values = np.flatnonzero(violation < np.inf), violation
    if not len(eligible):
        return rng.integers(len(values), size=count)
    costs = values[eligible]
    wheel = weigh(costs).cumsum()
    if not 0 < wheel[-1] < np.inf:
        wheel = np.arange(1.0, len(costs) + 1)
    pointers = (np.arange(count) + rng.random()) * (wheel[-1] / max(count, 1))
    return np.asarray(eligible.take(wheel.searchsorted(pointers, side="right"), mode="clip"))


def tournament_selection(values: Vector, violation: Vector, count: int, rng: np.random.Generator) -> Indices:
    """`count` winners of pairs: the lesser violation, then the lesser value."""
    rank = np.unique(violation, return_inverse=True)[1].astype(np.int64)
    return binary_tournament(rank, -values, count, rng)


Selection = Literal["proportional", "tournament", "fermi_dirac"]
SELECTIONS = {
    "proportional": proportional_selection,
    "tournament": tournament_selection,
    "fermi_dirac": fermi_dirac_selection,
}
