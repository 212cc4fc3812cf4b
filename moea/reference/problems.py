"""pymoo's problems as ours. pymoo is not imported here: whoever holds such a problem has done that."""

import sys
from dataclasses import dataclass
from typing import Any

import numpy as np

from moea.core.arrays import Matrix
from moea.core.errors import InputError
from moea.core.problem import Problem
from moea.core.variables import Bounds


def is_pymoo_problem(given: object) -> bool:
    module = sys.modules.get("pymoo.core.problem")
    return module is not None and isinstance(given, module.Problem)


def from_pymoo(given: Any) -> Problem:
    """A front is taken only from the user's own `_calc_pareto_front`: many of pymoo's download theirs."""
    name, declared = type(given).__name__, getattr(given, "vars", None)
    if declared:
        bounds = [_declared(name, key, variable) for key, variable in declared.items()]
    elif given.n_var < 1 or (given.vtype is not bool and (given.xl is None or given.xu is None)):
        raise InputError(f"{name}: a pymoo problem needs n_var, xl and xu, or else vars")
    else:
        ends = (0, 1) if given.vtype is bool else (given.xl, given.xu)
        kind = "integer" if given.vtype in (int, bool) else "real"
        lower, upper = (np.broadcast_to(end, given.n_var).tolist() for end in ends)
        bounds = [{"min": low, "max": high, "type": kind} for low, high in zip(lower, upper, strict=True)]
    own_front = not type(given)._calc_pareto_front.__module__.startswith("pymoo.")
    return Problem(
        _Evaluation(given),
        bounds,
        given.n_obj,
        given.n_ieq_constr,
        given.n_eq_constr,
        name=name,
        variable_names=list(map(str, declared)) if declared else None,
        reference_front=given.pareto_front() if own_front else None,
    )


@dataclass(frozen=True, eq=False)
class _Evaluation:
    problem: Any

    def __call__(self, X: Matrix) -> tuple[Any, ...]:
        problem = self.problem
        given: Any = X.astype(problem.vtype) if problem.vtype in (int, bool) else X
        if declared := getattr(problem, "vars", None):
            given = np.array(
                [{key: _value(v, x) for (key, v), x in zip(declared.items(), row, strict=True)} for row in X]
            )
        out = problem.evaluate(given, return_as_dictionary=True)
        return out["F"], out["G"] if problem.n_ieq_constr else None, out["H"] if problem.n_eq_constr else None


def _declared(problem: str, name: str, variable: Any) -> Bounds:
    if hasattr(variable, "options"):
        return {"choices": [str(option) for option in variable.options]}
    kind = getattr(variable, "vtype", None)
    if kind not in (bool, int, float):
        raise InputError(f"{problem}: {name} must be pymoo's Real, Integer, Binary or Choice")
    low, high = (0, 1) if kind is bool else variable.bounds
    return {"min": low, "max": high, "type": "real" if kind is float else "integer"}


def _value(variable: Any, x: float) -> Any:
    return variable.options[int(x)] if hasattr(variable, "options") else variable.vtype(x)
