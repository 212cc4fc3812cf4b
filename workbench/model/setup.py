"""What the next click on Run will run."""

import itertools
import math
import re
from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, Protocol, Self

from pydantic import BaseModel

from moea import catalogue
from moea.core.algorithm import EVALUATIONS, POPULATION, SEED, Algorithm
from moea.core.errors import InputError
from moea.core.parameters import FROZEN, changed, parse, to_text, value_text
from moea.core.problem import Problem
from moea.indicators.scale import REFERENCE_POINT
from moea.study.specification import Study, algorithm_at, plan, read_reference_point

MOST_RUNS = 20
"""More panels than this would be too small to read."""
MOST_ALGORITHMS = 200
"""In a study's set-up. `moea study` takes more."""
_BETWEEN_VALUES = re.compile(r"\s*;\s*|,?\s+")
"""Not a bare comma, which may be a decimal one."""


class Entry(BaseModel):
    """A row of the algorithm list. `options` holds, as text, those that the user has set.

    An option with several values makes the row a sweep.
    """

    model_config = FROZEN

    name: str
    options: dict[str, str] = {}
    ticked: bool = True

    @classmethod
    def of(cls, algorithm: Algorithm, population: int) -> Self:
        """`population` is the one that rows share."""
        options = changed(algorithm, population=population)
        return cls(name=algorithm.name, options={key: value_text(value) for key, value in options.items()})

    @property
    def text(self) -> str:
        return to_text(self.name, self.options)

    @property
    def kind(self) -> type[Algorithm]:
        return catalogue.algorithm_class(self.name)

    def sweep(self) -> list[Self]:
        """An entry for each combination of its options' values."""
        values = [list(filter(None, _BETWEEN_VALUES.split(text))) or [""] for text in self.options.values()]
        if (count := math.prod(map(len, values))) > MOST_ALGORITHMS:
            raise InputError(f"the sweep has {count:,} settings, but the window takes {MOST_ALGORITHMS}")
        rows = (dict(zip(self.options, row, strict=True)) for row in itertools.product(*values))
        return [self.model_copy(update={"options": options}) for options in rows]

    def build(self, population: int) -> Algorithm:
        return catalogue.algorithm(self.name, **({"population": population} | self.options))


class Choices(BaseModel):
    """What both pages set. It may hold values that cannot run: `study` says why."""

    model_config = FROZEN

    entries: tuple[Entry, ...] = tuple(Entry(name=name) for name in catalogue.DEFAULT_ALGORITHMS)
    references: bool = True
    evaluations: int = EVALUATIONS
    population: int = POPULATION
    reference_point: str = str(REFERENCE_POINT)

    @abstractmethod
    def study(self) -> Study: ...

    @classmethod
    def recall(cls, saved: object) -> Self:
        """From `model_dump_json`'s text. Anything that no longer runs gives the defaults."""
        try:
            setup = cls.model_validate_json(str(saved))
            for entry in setup.entries:
                catalogue.algorithm_class(entry.name)
            setup.study()
        except ValueError:
            return cls()
        return setup

    def but(self, **changes: Any) -> Self:
        return self.model_copy(update=changes)

    def like(self, study: Study) -> Self:
        """With the algorithms and the budget of `study`."""
        point = ",".join(map(repr, study.reference_point))
        setup = self.but(evaluations=study.evaluations, population=study.population, reference_point=point)
        return setup.with_algorithms([study.label(algorithm) for algorithm in study.algorithms])

    def with_algorithms(self, texts: Sequence[str]) -> Self:
        """Exactly these run. The default algorithms that are not among them stay listed, without a tick."""
        algorithms = [algorithm_at(text, self.population) for text in texts]
        entries = [Entry.of(algorithm, self.population) for algorithm in algorithms]
        others = [name for name in catalogue.DEFAULT_ALGORITHMS if all(e.name != name for e in entries)]
        entries += [Entry(name=name, ticked=False) for name in others]
        return self.but(entries=tuple(entries), references=False)

    def splice(self, start: int, stop: int, *entries: Entry) -> Self:
        """With `entries` in place of the rows from `start` up to `stop`."""
        return self.but(entries=(*self.entries[:start], *entries, *self.entries[stop:]))

    def _plan(self, problems: Sequence[Problem | str], seeds: int | Sequence[int]) -> Study:
        ticked = [setting.text for entry in self.entries if entry.ticked for setting in entry.sweep()]
        if not ticked:
            raise InputError("tick at least one algorithm")
        return plan(
            problems,
            ticked,
            seeds=seeds,
            evaluations=self.evaluations,
            population=self.population,
            reference_point=read_reference_point(self.reference_point),
            references=self.references,
        )


class Editor(Protocol):
    """A page's model, as the widgets that set `Choices` see it."""

    setup: Any
    objection: str

    def edit(self, setup: Any) -> None: ...


class Setup(Choices):
    """Of the Compare page."""

    problem: str = catalogue.DEFAULT_PROBLEM
    problem_options: dict[str, str] = {}
    seed: int = SEED

    @classmethod
    def from_study(cls, study: Study) -> Self:
        """Its first problem and its first seed."""
        return cls(seed=study.seeds[0]).like(study).with_problem(study.problems[0].name)

    def with_problem(self, text: str) -> Self:
        name, options = parse(catalogue.problem(text).name)
        return self.but(problem=name, problem_options=options)

    def study(self) -> Study:
        study = self._plan([catalogue.problem(self.problem, **self.problem_options)], [self.seed])
        if len(study.algorithms) > MOST_RUNS:
            raise InputError(
                f"that is {len(study.algorithms)} runs, but the window shows at most {MOST_RUNS}"
            )
        return study
