"""For each kind of variable, a few operators that complement each other. `auto` chooses among them."""

from typing import Any

from moea.core.problem import Problem
from moea.encodings.contract import Operator, Variation


def repertoire(problem: Problem) -> dict[str, Operator]:
    operators = {
        "reals": {
            "crossover": _operator(),
            "difference": _operator(near=True, variation="de"),
            "leap": _operator(mutation_index=0),
        },
        "bits": {
            "uniform": _operator(near=True),
            "two-point": _operator(bit_crossover="n_point"),
            "leap": _operator(near=True, mutation_probability=min(4 / problem.n_var, 0.5)),
        },
        "permutations": {
            "crossover": _operator(near=True),
            "mutation": _operator(crossover_probability=0, mutation_probability=1),
            "swap": _operator(crossover_probability=0, mutation_probability=1, order_mutation="swap"),
        },
        "curves": {
            "blend": _operator(near=True, mutation_probability=0),
            "difference": _operator(near=True, curve_crossover="de", mutation_probability=0),
            "bump": _operator(crossover_probability=0),
        },
    }[problem.variables.kind]
    return operators | ({"improvement": _operator(near=True, local_search=1)} if problem.improves else {})


def _operator(*, near: bool = False, **settings: Any) -> Operator:
    return Operator(Variation(**{"crossover_probability": 1} | settings), near)
