"""Problems with equality constraints, which no built-in suite has."""

import numpy as np

import moea
from moea.core.arrays import Matrix

Answer = tuple[Matrix, Matrix | None, Matrix]


def on_sphere(X: Matrix) -> Answer:
    return X[:, :2], None, (X**2).sum(axis=1) - 1


def curved_zdt(X: Matrix) -> Answer:
    g = 1 + ((X[:, 1:] - 0.3) ** 2).sum(axis=1)
    H = np.column_stack([X[:, 1] - X[:, 0] ** 2, np.sin(2 * X[:, 2]) + X[:, 3] * X[:, 4] - 1])
    return np.column_stack([X[:, 0], g * (1 - np.sqrt(X[:, 0] / g))]), None, H


def portfolio(X: Matrix) -> Answer:
    gain = np.linspace(0.02, 0.15, X.shape[1])
    risk = ((X * gain * 2) ** 2).sum(axis=1) + 0.3 * (X @ gain) ** 2
    return np.column_stack([risk, -X @ gain]), None, X.sum(axis=1) - 1


def box(X: Matrix) -> Answer:
    a, b, c = X.T
    return np.column_stack([a * b + 2 * c * (a + b), a + b]), c - 6 * b, a * b * c - 500


def octant(X: Matrix) -> Answer:
    H = np.column_stack([(X[:, :3] ** 3).sum(axis=1) - 1 - X[:, 3] ** 2, X[:, 3:].sum(axis=1) - X[:, 0]])
    return X[:, :3], None, H


def two_tanks(X: Matrix) -> Answer:
    """Two stirred tanks in a row turn A into B, which decays. The balances are equalities."""
    a1, a2, b1, b2, first, second = X.T
    H = [a1 - 1 + 0.4 * first * a1, a2 - a1 + 0.4 * second * a2, b1 - 0.4 * first * a1 + 0.1 * first * b1]
    H.append(b2 - b1 - 0.4 * second * a2 + 0.1 * second * b2)
    return np.column_stack([-b2, first + second]), None, np.column_stack(H)


def dispatch(X: Matrix) -> Answer:
    """Generators must meet a demand and the losses of the lines."""
    k = np.arange(X.shape[1])
    cost, emission = X**2 @ (1 + k % 4) + X @ (1 + k / 5), X**2 @ (4 - k % 3) + np.exp(X) @ (2 - k / 10)
    return (
        np.column_stack([cost, emission]),
        None,
        X.sum(axis=1) - 0.02 * X.sum(axis=1) ** 2 - 0.1 * (X**2).sum(axis=1) - 5,
    )


def kinked(X: Matrix) -> Answer:
    F = np.column_stack([(X**2).sum(axis=1), ((X - 1) ** 2).sum(axis=1)])
    H = np.column_stack([abs(X[:, 0]) + abs(X[:, 1] - X[:, 2]) - 0.8, 1000 * (X[:, 3] * X[:, 4] - 0.1)])
    return F, X[:, 5] - X[:, 0] * X[:, 1], H


TUNING = (
    moea.Problem(on_sphere, [(-1, 1)] * 5, 2, n_eq=1),
    moea.Problem(curved_zdt, [(0, 1)] * 8, 2, n_eq=2),
    moea.Problem(portfolio, [(0, 1)] * 12, 2, n_eq=1),
    moea.Problem(box, [(1, 30)] * 3, 2, 1, 1),
)
HELD_OUT = (
    moea.Problem(octant, [(0, 1.2)] * 3 + [(-1, 1)] * 4, 3, n_eq=2),
    moea.Problem(two_tanks, [(0, 1)] * 4 + [(0, 10)] * 2, 2, n_eq=4),
    moea.Problem(dispatch, [(0, 1)] * 20, 2, n_eq=1),
    moea.Problem(kinked, [(-2, 2)] * 6, 2, 1, 2),
)
