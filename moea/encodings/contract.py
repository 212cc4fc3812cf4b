"""What every encoding offers, and the parameters of its operators."""

from typing import Annotated, Literal, Protocol

import numpy as np
from pydantic import BaseModel, Field

from moea.core.arrays import IndexTable, Indices, Matrix
from moea.core.parameters import FROZEN

CrossoverProbability = Annotated[
    float, Field(ge=0, le=1, description="Chance that parents are crossed instead of copied.")
]
CrossoverIndex = Annotated[
    float, Field(ge=0, le=1000, description="SBX's η: the larger, the closer children are to their parents.")
]


class Variation(BaseModel):
    """The operators' parameters. An algorithm that breeds through an encoding inherits them."""

    model_config = FROZEN

    variation: Literal["sbx", "de"] = Field(
        "sbx", description="Simulated binary crossover, or differential evolution's x + F(a − b)."
    )
    crossover_probability: CrossoverProbability = 0.9
    crossover_index: CrossoverIndex = 20
    de_weight: float = Field(
        0.5, ge=0, le=2, title="DE weight", description="DE's F: the factor on the difference."
    )
    de_rate: float = Field(
        1, ge=0, le=1, title="DE rate", description="DE's CR: chance that a variable takes the new value."
    )
    mutation_probability: float | None = Field(
        None, ge=0, le=1, description="Chance that a variable mutates. Automatic: 1 / variables."
    )
    mutation_index: float = Field(
        20, ge=0, le=1000, description="Polynomial mutation's η: the larger, the smaller the steps."
    )


class Encoding(Protocol):
    """Solutions are rows, and every row returned is a legal solution."""

    def sample(self, count: int, rng: np.random.Generator) -> Matrix:
        """`count` random solutions."""

    def breed(self, X: Matrix, parents: Indices, rng: np.random.Generator) -> Matrix:
        """A child per entry of `parents`, which are rows of X and mate two by two."""

    def breed_each(self, X: Matrix, own: Indices, mates: IndexTable, rng: np.random.Generator) -> Matrix:
        """A child per entry of `own`, from its two `mates` and, where the operator takes three, itself."""
