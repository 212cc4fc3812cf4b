"""A built-in problem's entry in the catalogue."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any

from pydantic import BaseModel, Field, model_validator

from moea.core import limits
from moea.core.arrays import Matrix
from moea.core.parameters import FROZEN, build, changed, to_text
from moea.core.problem import Problem
from moea.problems.fronts import Approximate

VariableCount = Annotated[
    int, Field(ge=2, le=limits.VARIABLES, title="Variables", description="Number of variables.")
]


class FixedSize(BaseModel):
    model_config = FROZEN


class Scalable(BaseModel):
    """Options of a problem with any number of objectives."""

    model_config = FROZEN

    n_obj: int = Field(3, ge=2, le=limits.OBJECTIVES, title="Objectives", description="Number of objectives.")
    n_var: int | None = Field(
        None,
        ge=2,
        le=limits.VARIABLES,
        title="Variables",
        description="Number of variables. Automatic: the suite's usual number.",
    )

    @model_validator(mode="after")
    def _enough_variables(self) -> "Scalable":
        if self.n_var is not None and self.n_var < self.n_obj:
            raise ValueError(f"n_var is {self.n_var}, but must be at least {self.n_obj} (n_obj)")
        return self


@dataclass(frozen=True)
class Definition:
    """A problem at one size. Functions are module-level or partials of such, so they reach workers."""

    function: Callable[[Matrix], Any]
    bounds: Sequence[tuple[float, float]]
    front: Callable[[], Matrix] | None
    n_ineq: int = 0
    n_obj: int = 2


@dataclass(frozen=True)
class _Remembered:
    """A front that is worked out once for each name."""

    name: str
    make: Callable[[], Matrix] = field(compare=False)

    @property
    def approximate(self) -> bool:
        return isinstance(self.make, Approximate)

    def __call__(self) -> Matrix:
        return _made(self)


@functools.lru_cache(maxsize=64)
def _made(front: _Remembered) -> Matrix:
    return front.make()


@dataclass(frozen=True)
class Benchmark:
    """`definition` is either the problem itself or a function that makes it from an `options` instance."""

    name: str
    title: str
    description: str
    citation: str
    definition: Definition | Callable[[Any], Definition]
    options: type[BaseModel] = FixedSize

    def build(self, /, **options: Any) -> Problem:
        chosen = build(self.options, self.name, options)
        d = self.definition(chosen) if callable(self.definition) else self.definition
        name = to_text(self.name, changed(chosen))
        front = _Remembered(name, d.front) if d.front else None
        problem = Problem(d.function, d.bounds, d.n_obj, d.n_ineq, name=name, reference_front=front)
        problem.balanced = False
        return problem
