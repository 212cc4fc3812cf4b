"""An algorithm: frozen settings that can start any number of searches."""

from abc import abstractmethod
from typing import ClassVar

import numpy as np
from pydantic import BaseModel, Field

from moea.core import limits
from moea.core.errors import InputError, whole_number
from moea.core.parameters import FROZEN, changed, to_text
from moea.core.problem import Problem
from moea.core.strategy import Strategy, Task
from moea.core.streams import Random
from moea.core.variables import Reals
from moea.encodings.choice import objection
from moea.encodings.contract import Variation
from moea.running.archive import Archive
from moea.running.search import Search

EVALUATIONS = 25_000
POPULATION = 100
SEED = 1
_LARGEST_KEPT_BLOCK = 31 * 2**20


class Algorithm(BaseModel):
    """Base of the algorithms. Fields are parameters; class variables say what the algorithm is."""

    model_config = FROZEN

    name: ClassVar[str]
    title: ClassVar[str]
    summary: ClassVar[str]
    reference: ClassVar[str | None] = None
    """The pymoo algorithm that this one is scored against."""
    reference_beyond_four: ClassVar[str | None] = None
    """Takes its place from five objectives on, where it would take too long."""
    reference_note: ClassVar[str] = ""
    """Why the reference is another algorithm, where it is."""
    overlay_title: ClassVar[str] = ""
    overlay_hint: ClassVar[str] = ""
    """What its strategy's `overlay` shows, if it has one, and what to look for in that."""
    least_objectives: ClassVar[int] = 2
    variables: ClassVar[tuple[type, ...]] = (Reals,)
    balances: ClassVar[bool] = True
    """Whether the constraints of a user's problem are put on one scale for it."""

    population: int = Field(POPULATION, ge=4, le=limits.POPULATION, description="Solutions kept at a time.")
    archive: bool = Field(
        False, description="End with the best of everything seen, by hypervolume, not with the population."
    )

    def __repr__(self) -> str:
        return f"<Algorithm {self}>"

    def __str__(self) -> str:
        return to_text(self.name, changed(self))

    def start(self, problem: Problem, *, evaluations: int = EVALUATIONS, seed: int = SEED) -> Search:
        """A search of `problem` that evaluates exactly `evaluations` solutions."""
        if not isinstance(problem, Problem):
            raise InputError(f"problem is {problem!r}, but must come from moea.problem or moea.Problem")
        evaluations = whole_number("evaluations", evaluations, 1, limits.EVALUATIONS)
        rng = Random(whole_number("seed", seed, 0, limits.SEED))
        self.check(problem, evaluations)
        # glibc hands freed blocks back to the system unless it has seen a larger one freed. Without this
        # untouched block, a large population would spend a third of its time in page faults.
        np.empty(min(self.memory(problem), _LARGEST_KEPT_BLOCK), np.uint8)
        task = Task(problem, rng, evaluations)
        balanced = self.balances and problem.balanced
        archive, untrusted = Archive(self.population) if self.archive else None, self.name * self.is_plug_in()
        return Search(self.strategy(task), task, archive, balanced=balanced, untrusted=untrusted)

    def check(self, problem: Problem, evaluations: int) -> None:
        """Refuse a run that does not fit, with the reason."""
        if reason := self.misfit(problem):
            raise InputError(f"{self.name}: {reason}")
        if problem.n_obj < self.least_objectives:
            hint = "; file2=PATH adds a second" * problem.name.startswith("tsp:")
            raise InputError(
                f"{self.name}: {problem.name} has {problem.n_obj} objective, "
                f"but at least {self.least_objectives} are needed{hint}"
            )
        if (needed := self.memory(problem)) > limits.MEMORY:
            raise InputError(
                f"{self.name}: population {self.population:,} with {problem.n_var:,} variables would need "
                f"{needed / 1e9:,.1f} GB of memory, but the limit is {limits.MEMORY / 1e9:g} GB"
            )
        if evaluations < self.population:
            raise InputError(
                f"{self.name}: evaluations is {evaluations:,}, "
                f"but must be at least {self.population:,} (the population)"
            )

    def misfit(self, problem: Problem) -> str:
        """Why it cannot search this problem's variables, if it cannot."""
        if isinstance(problem.variables, self.variables):
            return objection(problem, self) if isinstance(self, Variation) else ""
        if problem.variables.kind != Reals.kind:
            return f"cannot search the {problem.variables.kind} of {problem.name}"
        return f"cannot search the kind of variables that {problem.name} has"

    @classmethod
    def is_plug_in(cls) -> bool:
        return not cls.__module__.startswith("moea.")

    def memory(self, problem: Problem) -> int:
        """About how many bytes a run needs: parents, children, their pool, and working copies."""
        columns = problem.n_var + problem.n_obj + len(problem.constraint_names) + 8
        return 8 * 8 * self.population * columns

    def reference_at(self, n_obj: int) -> str | None:
        return (self.reference_beyond_four if n_obj > 4 else None) or self.reference

    def title_on(self, problem: Problem) -> str:
        """The title, with anything that a reader of results on `problem` must know."""
        return self.title

    @abstractmethod
    def strategy(self, task: Task) -> Strategy: ...
