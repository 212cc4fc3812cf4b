"""SMS-EMOA.

Beume, Naujoks and Emmerich (2007), "SMS-EMOA: multiobjective selection based on dominated hypervolume",
European Journal of Operational Research 181(3).
"""

from pydantic import Field

from moea.core import limits
from moea.core.arrays import Matrix
from moea.core.population import Population
from moea.core.strategy import Strategy, Task
from moea.encodings.choice import ENCODED, encoding_for
from moea.encodings.contract import CrossoverIndex, CrossoverProbability, Variation
from moea.ranking.selection import select_by_fronts
from moea.running.algorithm import Algorithm


class SMSEMOA(Algorithm, Variation):
    name = "smsemoa"
    title = "SMS-EMOA"
    summary = "Adds one child at a time, and drops the solution that adds the least hypervolume."
    reference = "pymoo-smsemoa"
    reference_beyond_four = "pymoo-nsga3"
    variables = ENCODED

    children: int = Field(
        1, ge=1, le=limits.POPULATION, description="Children a step. More are much quicker."
    )
    crossover_probability: CrossoverProbability = 1
    crossover_index: CrossoverIndex = 15

    def strategy(self, task: Task) -> Strategy:
        return _Run(self, task)


class _Run:
    population: Population

    def __init__(self, settings: SMSEMOA, task: Task) -> None:
        self.settings, self.rng = settings, task.rng
        self.encoding = encoding_for(task.problem, settings)

    def ask_first(self) -> Matrix:
        return self.encoding.sample(self.settings.population, self.rng)

    def tell_first(self, first: Population) -> None:
        self.population = first

    def ask(self) -> Matrix:
        parents = self.rng.integers(self.settings.population, size=(3, self.settings.children))
        return self.encoding.breed_each(self.population.X, parents[0], parents[1:].T.copy(), self.rng)

    def tell(self, children: Population) -> None:
        pool, size = self.population + children, self.settings.population
        self.population = pool[
            select_by_fronts(pool.F, pool.violation, size, "hypervolume", self.rng, spread=False).rows
        ]
