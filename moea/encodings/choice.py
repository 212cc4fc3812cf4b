"""Which encoding serves which kind of variable."""

from collections.abc import Callable
from typing import Any

from moea.core.problem import Problem
from moea.core.variables import Mixed, Reals
from moea.encodings.contract import Encoding, Variation
from moea.encodings.mixed import MixedEncoding
from moea.encodings.reals import RealEncoding

_ENCODINGS: dict[type, Callable[[Any, Variation], Encoding]] = {Reals: RealEncoding, Mixed: MixedEncoding}

ENCODED = tuple(_ENCODINGS)
"""The kinds of variable that an algorithm supports when it breeds through `encoding_for`."""


def encoding_for(problem: Problem, settings: Variation) -> Encoding:
    return _ENCODINGS[type(problem.variables)](problem.variables, settings)
