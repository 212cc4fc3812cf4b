"""A problem: variables, and a function that scores rows of them."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from moea.core import limits
from moea.core.arrays import Matrix, Vector, numbers
from moea.core.errors import InputError, whole_number
from moea.core.scores import Scores, violations
from moea.core.variables import column_names, reals

Improvement = Callable[[Matrix, Matrix, np.random.Generator], ArrayLike]

# Exports have columns of these names beside the user's own.
_RESERVED_NAMES = ("problem", "algorithm", "seed", "violation", "feasible")


class Problem:
    """An optimisation problem over real variables.

    Args:
        function: Takes X, a row per solution, and returns F, (F, G) or (F, G, H), each with a row per
            solution. A row is feasible when G ≤ 0 and |H| ≤ `tolerance`.
        bounds: A (lower, upper) pair per variable.
        n_obj: The number of objectives.
        n_ineq: The number of inequality constraints.
        n_eq: The number of equality constraints.
        maximize: Which objectives are maximised: one truth value for all, or one for each.
        tolerance: How far from zero an equality constraint may be.
        name: What results call the problem. By default, the function's name.
        variable_names: Replace x1, x2, … in plots and exports.
        objective_names: Replace f1, f2, …
        constraint_names: Replace g1, g2, …, h1, h2, …
        reference_front: The known Pareto front in the user's signs, or a function that returns it.
        improve: A heuristic `improve(X, weights, rng)` that returns better solutions in place of X.
            MOEA/D applies it to its children, with each child's weight vector, before evaluating them.
    """

    def __init__(
        self,
        function: Callable[[Matrix], Any],
        bounds: Iterable[Sequence[float]],
        n_obj: int,
        n_ineq: int = 0,
        n_eq: int = 0,
        *,
        maximize: bool | Sequence[bool] = False,
        tolerance: float = 1e-4,
        name: str | None = None,
        variable_names: Iterable[str] | None = None,
        objective_names: Iterable[str] | None = None,
        constraint_names: Iterable[str] | None = None,
        reference_front: ArrayLike | Callable[[], ArrayLike] | None = None,
        improve: Improvement | None = None,
    ) -> None:
        if not callable(function):
            raise InputError(f"function is {function!r}, but must be a function that takes X")
        if improve is not None and not callable(improve):
            raise InputError(f"improve is {improve!r}, but must be a function of X, weights and rng")
        if not isinstance(tolerance, float | Real) or not 0 <= tolerance < math.inf:
            raise InputError(f"tolerance is {tolerance!r}, but must be a finite number from 0 up")
        self.name = str(name or getattr(function, "__name__", "problem").replace("<lambda>", "problem"))
        self.n_obj = whole_number("n_obj", n_obj, 1, limits.OBJECTIVES)
        self.n_ineq = whole_number("n_ineq", n_ineq, 0, limits.CONSTRAINTS)
        self.n_eq = whole_number("n_eq", n_eq, 0, limits.CONSTRAINTS)
        self.tolerance = float(tolerance)
        self.variables = reals(bounds, variable_names)
        self.signs = objective_signs(maximize, self.n_obj)
        self.objective_names = column_names("objective_names", objective_names, "f", self.n_obj)
        if constraint_names is None:
            constraint_names = [f"g{i + 1}" for i in range(self.n_ineq)]
            constraint_names += [f"h{i + 1}" for i in range(self.n_eq)]
        self.constraint_names = column_names(
            "constraint_names", constraint_names, "", self.n_ineq + self.n_eq
        )
        self._check_names()
        self._function = function
        self._improve = improve
        self._front: ArrayLike | Callable[[], ArrayLike] | None = reference_front
        if not callable(reference_front):
            self._front = self.reference_front()

    def __repr__(self) -> str:
        return f"<Problem {self.name}: {self.n_var} variables, {self.n_obj} objectives>"

    @property
    def n_var(self) -> int:
        return len(self.variables.names)

    @property
    def lower(self) -> Vector:
        return self.variables.lower.copy()

    @property
    def upper(self) -> Vector:
        return self.variables.upper.copy()

    @property
    def maximize(self) -> tuple[bool, ...]:
        return tuple((self.signs < 0).tolist())

    @property
    def constrained(self) -> bool:
        return bool(self.constraint_names)

    @property
    def improves(self) -> bool:
        return self._improve is not None

    @property
    def front_is_approximate(self) -> bool:
        """Whether the reference front was found numerically, as its source declares."""
        return bool(getattr(self._front, "approximate", False))

    def evaluate(self, X: ArrayLike) -> Scores:
        """Score the rows of X. A single solution counts as one row. X is never changed."""
        X = numbers("X", X)
        if X.shape[-1:] != (self.n_var,) or X.ndim > 2:
            raise InputError(
                f"{self.name}: X has shape {X.shape}, but needs a row per solution and {self.n_var} columns"
            )
        if X.ndim == 1:
            X = X[np.newaxis]
        F, G, H = self._values(X)
        return Scores(F, G, H, violations(F, G, H, self.tolerance))

    @np.errstate(all="ignore")  # NaN and infinity are reported as failed evaluations instead
    def _values(self, X: Matrix) -> tuple[Matrix, Matrix, Matrix]:
        rows, parts = len(X), self._parts(self._function(X))
        nothing = np.empty((rows, 0))
        F = self._table("F", parts[0], rows, "n_obj", self.n_obj)
        G = self._table("G", parts[1], rows, "n_ineq", self.n_ineq) if self.n_ineq else nothing
        H = self._table("H", parts[2], rows, "n_eq", self.n_eq) if self.n_eq else nothing
        return F, G, H

    def reference_front(self) -> Matrix | None:
        """The Pareto front in the user's signs, a row per point, or None where it is not known."""
        if self._front is None:
            return None
        front = numbers("reference_front", self._front() if callable(self._front) else self._front)
        if front.ndim != 2 or front.shape[1] != self.n_obj or not len(front):
            raise InputError(
                f"{self.name}: reference_front has shape {front.shape}, "
                f"but needs a row per point and {self.n_obj} columns"
            )
        if not np.isfinite(front).all():
            raise InputError(f"{self.name}: reference_front holds NaN or infinity")
        return front

    def improved(self, X: Matrix, weights: Matrix, rng: np.random.Generator) -> Matrix:
        """X after the problem's improvement step, or X itself if there is none."""
        if self._improve is None:
            return X
        better = numbers("the result of improve", self._improve(X, weights.copy(), rng))
        if better.shape != X.shape:
            raise InputError(f"{self.name}: improve returned shape {better.shape}, but was given {X.shape}")
        inside = ((better >= self.variables.lower) & (better <= self.variables.upper)).all(axis=0)
        if not inside.all():
            name = self.variables.names[int(inside.argmin())]
            raise InputError(f"{self.name}: improve moved {name} outside its bounds")
        return better

    def _parts(self, answer: Any) -> tuple[Any, ...]:
        parts = answer if isinstance(answer, tuple) else (answer,)
        needed = 3 if self.n_eq else 2 if self.n_ineq else 1
        if len(parts) == needed < 3:
            return parts
        unwanted = [
            part for part, columns in zip(parts[1:], (self.n_ineq, self.n_eq), strict=False) if not columns
        ]
        if not needed <= len(parts) <= 3 or any(part is not None and np.size(part) for part in unwanted):
            got = "nothing" if answer is None else f"{len(parts)} array{'s' * (len(parts) != 1)}"
            form = ("F, one array with a column per objective", "(F, G)", "(F, G, H)")[needed - 1]
            form = form.replace("G", "G" if self.n_ineq else "None")
            raise InputError(
                f"{self.name}: the function returned {got}, "
                f"but with n_ineq={self.n_ineq} and n_eq={self.n_eq} it must return {form}"
            )
        return parts

    def _table(self, letter: str, values: Any, rows: int, count: str, columns: int) -> Matrix:
        if values is None:
            raise InputError(
                f"{self.name}: the function returned None for {letter}, but {count} is {columns}"
            )
        table = numbers(letter, values)
        if table.shape == (rows, columns):
            return table
        if columns == 1 and table.shape == (rows,):
            return table[:, np.newaxis].copy()
        raise InputError(
            f"{self.name}: the function returned {letter} with shape {table.shape}, but it must be "
            f"{(rows, columns)}: a row per solution, and {count}={columns} columns"
        )

    def _check_names(self) -> None:
        names = (*_RESERVED_NAMES, *self.variables.names, *self.objective_names, *self.constraint_names)
        name, uses = Counter(names).most_common(1)[0]
        if uses > 1:
            reason = "is taken by a column of the exports" if name in _RESERVED_NAMES else "is used twice"
            raise InputError(f"{self.name}: the name {name!r} {reason}")


def axis_title(problem: Problem, objective: int) -> str:
    return problem.objective_names[objective] + " (maximised)" * problem.maximize[objective]


def objective_signs(maximize: bool | Sequence[bool], n_obj: int) -> Vector:
    """+1 for each minimised objective and −1 for each maximised one."""
    flags = np.asarray(maximize, dtype=object)
    if flags.shape not in ((), (n_obj,)) or not all(isinstance(f, bool | np.bool_) for f in flags.flat):
        raise InputError(f"maximize is {maximize!r}, but must be True, False or a list of {n_obj} of them")
    return np.where(flags.astype(bool), -1.0, 1.0) * np.ones(n_obj)
