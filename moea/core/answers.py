"""What a user's function returns, checked and made into tables."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from moea.core.arrays import Matrix, numbers
from moea.core.errors import InputError

Tables = tuple[Matrix, Matrix, Matrix]

_COUNTS = ("n_obj", "n_ineq", "n_eq")
_HINT = "; a function of one solution at a time needs vectorized=False"


@dataclass(frozen=True)
class Shape:
    """The columns of F, G and H that the problem called `name` has declared."""

    name: str
    columns: tuple[int, int, int]

    def tables(self, answer: Any, rows: int) -> Tables:
        """From the answer for `rows` solutions at once."""
        parts, nothing = self._parts(answer, _HINT), np.empty((rows, 0))
        return (
            self._table(0, parts[0], rows),
            self._table(1, parts[1], rows) if self.columns[1] else nothing,
            self._table(2, parts[2], rows) if self.columns[2] else nothing,
        )

    def row_by_row(self, function: Callable[[Any], Any], X: Matrix) -> Tables:
        F, G, H = tables = [np.empty((len(X), count)) for count in self.columns]
        for i, x in enumerate(X):
            answer = function(x)
            if isinstance(answer, tuple) and not any(self.columns[1:]) and all(map(np.isscalar, answer)):
                answer = list(answer)  # return f1, f2
            for k, part in enumerate(self._parts(answer, "")):
                if self.columns[k]:
                    values = self._numbers(k, part).ravel()
                    if len(values) != self.columns[k]:
                        raise InputError(
                            f"{self.name}: the function returned {len(values)} values for {'FGH'[k]}, "
                            f"but {_COUNTS[k]} is {self.columns[k]}"
                        )
                    tables[k][i] = values
        return F, G, H

    def _parts(self, answer: Any, hint: str) -> tuple[Any, ...]:
        _, n_ineq, n_eq = self.columns
        parts = answer if isinstance(answer, tuple) else (answer,)
        needed = 3 if n_eq else 2 if n_ineq else 1
        if len(parts) == needed < 3:
            return parts
        unwanted = [part for part, columns in zip(parts[1:], (n_ineq, n_eq), strict=False) if not columns]
        if not needed <= len(parts) <= 3 or any(part is not None and np.size(part) for part in unwanted):
            got = "nothing" if answer is None else f"{len(parts)} array{'s' * (len(parts) != 1)}"
            form = ("F, one array with a column per objective", "(F, G)", "(F, G, H)")[needed - 1]
            form = form.replace("G", "G" if n_ineq else "None")
            raise InputError(
                f"{self.name}: the function returned {got}, "
                f"but with n_ineq={n_ineq} and n_eq={n_eq} it must return {form}{hint}"
            )
        return parts

    def _numbers(self, k: int, values: Any) -> Matrix:
        if values is None:
            raise InputError(
                f"{self.name}: the function returned None for {'FGH'[k]}, "
                f"but {_COUNTS[k]} is {self.columns[k]}"
            )
        return numbers("FGH"[k], values)

    def _table(self, k: int, values: Any, rows: int) -> Matrix:
        table, columns = self._numbers(k, values), self.columns[k]
        if table.shape == (rows, columns):
            return table
        if columns == 1 and table.shape == (rows,):
            return table[:, np.newaxis].copy()
        raise InputError(
            f"{self.name}: the function returned {'FGH'[k]} with shape {table.shape}, but it must be "
            f"{(rows, columns)}: a row per solution, and {_COUNTS[k]}={columns} columns"
            + _HINT
            * (rows not in table.shape)
        )
