"""Problems, algorithms and arrays as the plain data that a store holds: JSON and little-endian doubles."""

import hashlib
import json
import zlib
from typing import Any, NoReturn

import numpy as np
from pydantic import BaseModel

from moea import catalogue
from moea.core.algorithm import Algorithm
from moea.core.arrays import Matrix
from moea.core.errors import InputError
from moea.core.parameters import FROZEN
from moea.core.population import Population
from moea.core.problem import Problem
from moea.indicators.scale import Scale, Source
from moea.study.recording import Frame
from moea.study.specification import Study

_PROBES = 8


class Specification(BaseModel):
    """A study, with its problems and algorithms as the ids of their rows. `seeds` is a list, or 1 to n."""

    model_config = FROZEN

    problems: list[int]
    algorithms: list[int]
    seeds: int | list[int]
    evaluations: int
    population: int
    reference_point: list[float]
    timeline: bool
    """Whether it is a comparison that was saved with every frame's solutions."""


class Description(BaseModel):
    """A problem, and what its runs have in common. Runs under different descriptions never mix."""

    model_config = FROZEN

    variables: list[str]
    bounds: list[tuple[float, float]]
    objectives: list[str]
    maximize: list[bool]
    constraints: list[str]
    equalities: int
    tolerance: float
    front: Source
    evaluations: int
    reference_point: list[float]

    def stand_in(self, name: str, front: Matrix | None) -> Problem:
        """A problem of this shape that cannot be evaluated: nothing that a store names is ever loaded."""
        return Problem(
            _not_stored,
            self.bounds,
            len(self.objectives),
            len(self.constraints) - self.equalities,
            self.equalities,
            maximize=self.maximize,
            tolerance=self.tolerance,
            name=name,
            variable_names=self.variables,
            objective_names=self.objectives,
            constraint_names=self.constraints,
            reference_front=None if self.front == "pooled" else front,
        )


def describe(problem: Problem, study: Study, scale: Scale | None) -> Description:
    return Description(
        variables=list(problem.variables.names),
        bounds=list(zip(problem.lower.tolist(), problem.upper.tolist(), strict=True)),
        objectives=list(problem.objective_names),
        maximize=list(problem.maximize),
        constraints=list(problem.constraint_names),
        equalities=problem.n_eq,
        tolerance=problem.tolerance,
        front=scale.source if scale else "pooled",
        evaluations=study.evaluations,
        reference_point=study.reference_point_of(problem).tolist(),
    )


def probe(problem: Problem) -> bytes:
    """Its values at a few fixed points, which tell whether a problem of the same name is still the same."""
    shares = (np.arange(1, _PROBES * problem.n_var + 1) ** 2 * (5**0.5 - 1) / 2 % 1).reshape(_PROBES, -1)
    try:
        # Not `evaluate`, which would load Numba into a process that computes nothing else.
        values = problem._values(problem.lower + shares * (problem.upper - problem.lower))
    except Exception:  # its runs will fail too, and say why
        return b""
    return packed(np.hstack(values))


def alike(ours: bytes | None, theirs: bytes | None) -> bool:
    """Equal, but for the rounding in which machines differ."""
    a, b = (np.frombuffer(data or b"", "<f8") for data in (ours, theirs))
    if a.shape != b.shape:
        return False
    typical = np.median(abs(a[np.isfinite(a)])) if np.isfinite(a).any() else 0
    return bool(np.allclose(a, b, rtol=1e-9, atol=1e-12 * typical, equal_nan=True))


def options_of(algorithm: Algorithm) -> str:
    """All of them, so that a default that changes later does not change what the row means."""
    return json.dumps(dict(algorithm))


def algorithm_from(name: str, options: str) -> Algorithm:
    return catalogue.algorithm(name, **json.loads(options))


def digest(scale: Scale | None) -> int:
    """What a run notes of the pooled front that it was scored against. 0 stands for a known one, or none."""
    if scale is None or scale.source != "pooled":
        return 0
    return int.from_bytes(hashlib.sha256(packed(scale.front)).digest()[:7])


def packed(table: Any) -> bytes:
    return np.asarray(table, "<f8").tobytes()


def unpacked(data: bytes, columns: int) -> Matrix:
    return np.frombuffer(data, "<f8").reshape(-1, columns).astype(np.float64)


def inflated(data: bytes, rows: int, columns: int) -> Matrix:
    """A compressed table. No more is unpacked than its size needs."""
    table = unpacked(zlib.decompressobj().decompress(data, 8 * rows * columns + 1), columns)
    if len(table) != rows:
        raise ValueError("a table is cut short")
    return table


def solution_table(held: Population, problem: Problem) -> Matrix:
    """Variables, objectives in the user's signs, constraints, violation."""
    return np.column_stack([held.X, held.F * problem.signs, held.constraints, held.violation])


def solution_width(problem: Problem) -> int:
    return problem.n_var + problem.n_obj + len(problem.constraint_names) + 1


def population_from(table: Matrix, problem: Problem) -> Population:
    if not len(table):
        raise ValueError("a population is empty")
    X, F, constraints, violation = np.hsplit(table, [problem.n_var, problem.n_var + problem.n_obj, -1])
    return Population(X.copy(), F * problem.signs, constraints.copy(), violation.flatten())


def frame_table(frame: Frame, problem: Problem) -> Matrix:
    """The solutions, and a last column with each one's place in the front: from 1, or 0 if it has none."""
    places = np.zeros(len(frame.population))
    places[frame.front] = np.arange(1, frame.points + 1)
    return np.column_stack([solution_table(frame.population, problem), places])


def _not_stored(_: Matrix) -> NoReturn:
    raise InputError("a store holds a problem's results, but not its function")
