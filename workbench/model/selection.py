"""The solution that the user has clicked."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from moea.core.arrays import Vector
from moea.core.variables import shown_rows
from moea.exchange.export import solution_rows, write_csv
from moea.exchange.files import write_together
from moea.study.recording import Frame
from workbench.model.comparison import Contestant


class Line(NamedTuple):
    name: str
    value: float | str
    remark: str = ""
    violated: bool = False


@dataclass(frozen=True, eq=False)
class Selection:
    """A row of one frame. It stays selected when the clock moves on."""

    contestant: Contestant
    frame: Frame
    row: int

    @property
    def objectives(self) -> Vector:
        objectives: Vector = self.frame.population.F[self.row] * self.contestant.run.trial.problem.signs
        return objectives

    @property
    def summary(self) -> str:
        violation = self.frame.population.violation[self.row]
        kind = "on its front" if self.row in self.frame.front else "not on its front"
        if violation:
            kind = f"infeasible by {violation:.4g}"
        if self.contestant.run.imported:
            return f"{self.contestant.name}: imported, so only its objectives are known"
        return f"{self.contestant.name} at {self.frame.evaluations:,} evaluations: {kind}"

    def export(self, path: Path) -> Path:
        """As a row of fronts.csv."""
        trial, held = self.contestant.run.trial, self.frame.population[np.array([self.row])]
        rows = solution_rows([trial.problem], [(trial, held)])
        list(write_together(path.parent, [(path.name, partial(write_csv, rows))]))
        return path

    def lines(self) -> list[Line]:
        """Objectives, variables, then constraints."""
        problem, held = self.contestant.run.trial.problem, self.frame.population
        goals = ["maximised" if flag else "minimised" for flag in problem.maximize]
        lines = [Line(*line) for line in zip(problem.objective_names, self.objectives, goals, strict=True)]
        if self.contestant.run.imported:
            return lines
        (values,), discrete = shown_rows(problem.variables, held.X[[self.row]]), problem.variables.discrete
        for j, (name, value) in enumerate(zip(problem.variables.names, values, strict=True)):
            span = f"{problem.variables.lower[j]:g} to {problem.variables.upper[j]:g}"
            lines.append(Line(name, value, discrete[j].allowed if isinstance(value, str) else span))
        lines = [
            line._replace(name=f"{line.name} ({unit})") if (unit := problem.units.get(line.name)) else line
            for line in lines
        ]
        for k, (name, value) in enumerate(
            zip(problem.constraint_names, held.constraints[self.row], strict=True)
        ):
            rule, violated = (
                ("≤ 0", value > 0) if k < problem.n_ineq else ("= 0", abs(value) > problem.tolerance)
            )
            lines.append(Line(name, value, f"{rule}: {'violated' if violated else 'met'}", bool(violated)))
        return lines
