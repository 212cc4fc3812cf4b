"""Real variables in a box."""

import numpy as np

from moea.core.arrays import IndexTable, Indices, Matrix
from moea.core.streams import Stream, stream
from moea.core.variables import Reals
from moea.encodings.bits import CodedEncoding
from moea.encodings.contract import Encoding, Variation
from moea.encodings.real_operators import differential, polynomial_mutation, sbx, stretch


class RealEncoding:
    """Uniform sampling; SBX or DE; then polynomial mutation."""

    def __init__(self, variables: Reals, settings: Variation) -> None:
        self.lower, self.upper = variables.lower, variables.upper
        self.settings = settings
        rate = settings.mutation_probability
        rate = 1 / len(self.lower) if rate is None else rate
        box = self.lower, self.upper
        self.crossover = *box, settings.crossover_probability, settings.crossover_index
        self.mutation = *box, rate, settings.mutation_index

    def sample(self, count: int, rng: np.random.Generator) -> Matrix:
        return stretch(rng.random((count, len(self.lower))), self.lower, self.upper)

    def breed(self, X: Matrix, parents: Indices, rng: np.random.Generator) -> Matrix:
        if self.settings.variation == "de":
            mates = np.column_stack([np.roll(parents, 1), np.roll(parents, 2)])
            return self.breed_each(X, parents, mates, rng)
        if len(parents) % 2:
            return self.breed(X, np.append(parents, parents[0]), rng)[:-1]
        state = stream(rng)
        return self._mutate(sbx(X, parents.reshape(-1, 2), True, *self.crossover, state), state)

    def breed_each(self, X: Matrix, own: Indices, mates: IndexTable, rng: np.random.Generator) -> Matrix:
        s, state = self.settings, stream(rng)
        if s.variation == "sbx":
            return self._mutate(sbx(X, mates, False, *self.crossover, state), state)
        children = differential(
            X, own, mates, self.lower, self.upper, s.crossover_probability, s.de_weight, s.de_rate, state
        )
        return self._mutate(children, state)

    def _mutate(self, X: Matrix, state: Stream) -> Matrix:
        polynomial_mutation(X, *self.mutation, state)
        return X


def real_encoding(variables: Reals, settings: Variation) -> Encoding:
    return (CodedEncoding if settings.variation == "bits" else RealEncoding)(variables, settings)
