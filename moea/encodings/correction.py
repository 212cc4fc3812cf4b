"""Moving solutions onto equality constraints, which chance alone hardly ever meets."""

import numpy as np

from moea.core.arrays import Indices, Mask, Matrix
from moea.core.population import Population, joined
from moea.core.problem import Problem
from moea.core.variables import Mixed, Reals

MOST_VARIABLES, MOST_CONSTRAINTS, MOST_CHAINS = 100, 100, 200
_MOST_STEPS, _PROGRESS = 10, 0.9
_REMEMBERED = 300
_INSIDE = 0.02
"""A step aims beyond a violated inequality's boundary by this share of its excess."""


class Corrector:
    """Follows some infeasible solutions with quasi-Newton steps, one a generation.

    A chain's first Jacobian is fitted to the nearest recent solutions, so it costs no evaluation. Broyden's
    (1965) update then improves it. The chain ends when it is feasible, or a step gains too little.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, variables = problem, problem.variables
        self._range = np.where(variables.upper > variables.lower, variables.upper - variables.lower, 1)
        self._movable = (variables.upper > variables.lower) & ~np.isin(
            np.arange(problem.n_var), list(variables.discrete)
        )
        self._recent: Population | None = None
        self._chains: tuple[Population, Matrix, Indices] | None = None

    @staticmethod
    def suits(problem: Problem) -> bool:
        variables, count = problem.variables, len(problem.constraint_names)
        reals = (
            isinstance(variables, Reals | Mixed) and len(variables.discrete) < problem.n_var <= MOST_VARIABLES
        )
        return reals and problem.n_eq > 0 and count <= MOST_CONSTRAINTS

    def ask(self) -> Matrix:
        """The next solution of each chain."""
        if self._chains is None:
            return np.empty((0, self._problem.n_var))
        held, jacobians, _ = self._chains
        lower, upper = self._problem.variables.lower, self._problem.variables.upper
        binding = (held.constraints > 0) | (np.arange(held.constraints.shape[1]) >= self._problem.n_ineq)
        gaps = (
            held.constraints * (1 + _INSIDE * (np.arange(binding.shape[1]) < self._problem.n_ineq)) * binding
        )
        X, free = held.X, np.tile(self._movable, (len(held), 1))
        for _ in range(3):  # what a bound stops is left to the other variables
            left = gaps + binding * np.einsum("cki,ci->ck", jacobians, (X - held.X) / self._range)
            X = X - self._range * _least_step(
                jacobians * binding[..., np.newaxis] * free[:, np.newaxis], left
            )
            stopped = (X < lower) | (X > upper)
            X, free = X.clip(lower, upper), free & ~stopped
            if not stopped.any():
                break
        return np.asarray(X)

    def tell(self, children: Population, first_step: int, most: int) -> None:
        """The rows from `first_step` on answer `ask`. The least infeasible others begin chains, up to `most`."""
        bred, stepped = children[np.arange(first_step)], children[np.arange(first_step, len(children))]
        starts = np.flatnonzero((bred.violation > 0) & (bred.violation < np.inf))
        starts = starts[np.argsort(bred.violation[starts], kind="stable")]
        known = bred[np.flatnonzero(bred.violation < np.inf)[:_REMEMBERED]]
        recent = known + self._recent if self._recent else known
        self._recent = recent[np.arange(min(len(recent), _REMEMBERED))]
        held, jacobians, steps = self._going_on(stepped)
        new = bred[starts[: max(min(most, MOST_CHAINS) - len(held), 0) * (len(recent) > 2)]]
        if len(new):
            held, steps = joined([held, new]), np.append(steps, np.zeros(len(new), np.int64))
            jacobians = np.concatenate([jacobians, self._fitted(new, self._recent)])
        self._chains = (held, jacobians, steps) if len(held) else None

    @np.errstate(all="ignore")
    def _going_on(self, stepped: Population) -> tuple[Population, Matrix, Indices]:
        if self._chains is None:
            return (
                stepped,
                np.empty((0, stepped.constraints.shape[1], self._problem.n_var)),
                np.empty(0, np.int64),
            )
        held, jacobians, steps = (part[np.arange(len(stepped))] for part in self._chains)
        moved = (stepped.X - held.X) / self._range
        surprise = stepped.constraints - held.constraints - np.einsum("cki,ci->ck", jacobians, moved)
        jacobians = (
            jacobians
            + surprise[..., np.newaxis] * (moved / (moved**2).sum(axis=1, keepdims=True))[:, np.newaxis]
        )
        gains: Mask = (stepped.violation < _PROGRESS * held.violation) | (steps == 0)
        alive = (
            gains & (stepped.violation > 0) & (steps < _MOST_STEPS) & np.isfinite(jacobians).all(axis=(1, 2))
        )
        return stepped[np.flatnonzero(alive)], jacobians[alive], steps[alive] + 1

    @np.errstate(all="ignore")
    def _fitted(self, new: Population, recent: Population) -> Matrix:
        """Least squares through each new solution, where nearer ones count for more."""
        offsets = (recent.X - new.X[:, np.newaxis]) / self._range
        squares = (offsets**2).sum(axis=2)
        count = min(2 * self._problem.n_var + 4, len(recent))
        nearest, chain = (
            np.argpartition(squares, count - 1, axis=1)[:, :count],
            np.arange(len(new))[:, np.newaxis],
        )
        weights = np.where(squares[chain, nearest] > 0, 1 / np.sqrt(squares[chain, nearest]), 0)[
            ..., np.newaxis
        ]
        A = offsets[chain, nearest] * weights
        B = (recent.constraints[nearest] - new.constraints[:, np.newaxis]) * weights
        normal = A.transpose(0, 2, 1) @ A + 1e-6 * np.eye(A.shape[2])
        return np.nan_to_num(
            np.linalg.solve(normal, A.transpose(0, 2, 1) @ B).transpose(0, 2, 1), posinf=0, neginf=0
        )


@np.errstate(all="ignore")
def _least_step(jacobians: Matrix, gaps: Matrix) -> Matrix:
    """For each chain the shortest step s with J s = gaps, or the nearest to that."""
    sizes = abs(jacobians).max(axis=2, keepdims=True)
    sizes[sizes == 0] = np.inf
    J = jacobians / sizes
    gram = J @ J.transpose(0, 2, 1) + 1e-10 * np.eye(J.shape[1])
    return np.nan_to_num(J.transpose(0, 2, 1) @ np.linalg.solve(gram, gaps[..., np.newaxis] / sizes))[
        ..., 0
    ].clip(-1, 1)
