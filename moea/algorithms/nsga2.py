"""NSGA-II.

Deb, Pratap, Agarwal and Meyarivan (2002), "A fast and elitist multiobjective genetic algorithm:
NSGA-II", IEEE Transactions on Evolutionary Computation 6(2).
"""

import numpy as np
from pydantic import Field

from moea.core.arrays import Matrix
from moea.core.overlays import Groups
from moea.core.population import Population
from moea.core.strategy import Strategy, Task
from moea.encodings.choice import ENCODED, encoding_for
from moea.encodings.contract import Variation
from moea.ranking.selection import Criterion, binary_tournament, select_by_fronts
from moea.running.algorithm import Algorithm

_RANKS = ("rank 1", "2", "3", "4", "5", "later")


class NSGA2(Algorithm, Variation):
    name = "nsga2"
    title = "NSGA-II"
    summary = "Keeps the best fronts of parents and children, and spreads them by crowding distance."
    reference = "pymoo-nsga2"
    variables = ENCODED
    overlay_title = "fronts by rank"
    overlay_hint = "Early on, the later fronts die out. Once all are of rank 1, only crowding selects."

    criterion: Criterion = Field("crowding", description="What decides between solutions of one front.")

    def strategy(self, task: Task) -> Strategy:
        return _Run(self, task)


class _Run:
    population: Population

    def __init__(self, settings: NSGA2, task: Task) -> None:
        self.settings = settings
        self.rng = task.rng
        self.encoding = encoding_for(task.problem, settings)

    def ask_first(self) -> Matrix:
        return self.encoding.sample(self.settings.population, self.rng)

    def tell_first(self, first: Population) -> None:
        self._survive(first)

    def ask(self) -> Matrix:
        parents = binary_tournament(self.rank, self.spread, self.settings.population, self.rng)
        return self.encoding.breed(self.population.X, parents, self.rng)

    def tell(self, children: Population) -> None:
        self._survive(self.population + children)

    def overlay(self) -> Groups:
        ranks = np.minimum(self.rank, len(_RANKS) - 1)
        return Groups(np.where(self.population.violation == 0, ranks, -1), _RANKS, joined=True)

    def _survive(self, pool: Population) -> None:
        survivors, self.rank, self.spread = select_by_fronts(
            pool.F, pool.violation, self.settings.population, self.settings.criterion, self.rng
        )
        self.population = pool[survivors]
