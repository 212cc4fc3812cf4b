"""Rank statistics on losses: lower is better, and a run with no front has an infinite loss."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moea.core.arrays import Matrix, Vector

ALPHA = 0.05


def quartiles(values: Matrix | Vector) -> Matrix:
    """The three quartiles along the first axis. One that is interpolated from an infinity is infinite."""
    finite = np.isfinite(values)
    found = np.quantile(np.where(finite, values, values[finite].max(initial=0)), (0.25, 0.5, 0.75), axis=0)
    above = np.quantile(values, (0.25, 0.5, 0.75), axis=0, method="higher")
    return np.asarray(np.where(np.isfinite(above), found, np.inf))


class RankSum(NamedTuple):
    p: float
    a12: float
    """Vargha and Delaney's effect size: the chance that a run of ours is the better, a tie counting half."""


def rank_sum(ours: Vector, theirs: Vector) -> RankSum:
    """The two-sided Mann-Whitney test: exact for small samples without ties, else asymptotic."""
    from scipy import stats

    if (ours == ours[0]).all() and (theirs == ours[0]).all():
        return RankSum(1.0, 0.5)  # SciPy would divide by a variance of 0
    test = stats.mannwhitneyu(theirs, ours)
    return RankSum(float(test.pvalue), float(test.statistic) / (len(ours) * len(theirs)))


def holm(p: Sequence[float]) -> list[float]:
    """Holm's adjusted p-values, in the order given."""
    order = np.argsort(p, kind="stable")
    adjusted = np.empty(len(p))
    adjusted[order] = np.maximum.accumulate(np.take(p, order) * np.arange(len(p), 0, -1))
    return list(map(float, adjusted.clip(max=1)))


def can_tell(ours: int, theirs: int, comparisons: int) -> bool:
    """Whether samples of these sizes would differ significantly if they did not overlap at all."""
    return 2 * comparisons <= ALPHA * math.comb(min(ours, 500) + min(theirs, 500), min(ours, 500))


def seeds_needed(comparisons: int) -> int:
    return next(n for n in range(1, 500) if can_tell(n, n, comparisons))


def magnitude(a12: float) -> str:
    """By Vargha and Delaney's thresholds."""
    size = round(max(a12, 1 - a12), 12)
    return "negligible" if size < 0.56 else "small" if size < 0.64 else "medium" if size < 0.71 else "large"


@dataclass(frozen=True, eq=False)
class Friedman:
    """Mean ranks over `blocks` problems, 1 being the best. The test's numbers are NaN where there is none."""

    blocks: int
    ranks: Vector
    statistic: float = math.nan
    p: float = math.nan
    critical_difference: float = math.nan
    """Nemenyi's: two mean ranks that are further apart differ significantly."""

    def groups(self) -> list[tuple[float, float]]:
        """The widest spans of mean ranks that cannot be told apart. All are one if the test finds nothing."""
        ranks = np.sort(self.ranks)
        reach = self.critical_difference if self.p <= ALPHA else math.inf
        ends = np.searchsorted(ranks, ranks + reach, "right") - 1
        return [
            (float(ranks[k]), float(ranks[end]))
            for k, end in enumerate(ends)
            if end > k and (k == 0 or end > ends[k - 1])
        ]


def friedman(losses: Matrix) -> Friedman:
    """`losses` has a row per problem and a column per algorithm. The test needs at least 2 × 3."""
    from scipy import stats

    blocks, k = losses.shape
    ranks = stats.rankdata(losses, axis=1)
    if blocks < 2 or k < 3:
        return Friedman(blocks, ranks.mean(axis=0))
    statistic, p = stats.friedmanchisquare(*ranks.T) if np.ptp(ranks) else (0, 1)
    q = stats.studentized_range.ppf(1 - ALPHA, k, np.inf) / math.sqrt(2)
    difference = q * math.sqrt(k * (k + 1) / (6 * blocks))  # Demšar 2006
    return Friedman(blocks, ranks.mean(axis=0), float(statistic), float(p), float(difference))
