"""Building and shortening tours by the distances between their cities."""

import numpy as np

from moea.core.arrays import IndexTable, Indices, Matrix, Vector
from moea.core.compiler import inlined, kernel
from moea.encodings.order_operators import places_in


@kernel
def nearest_neighbor(D: Matrix, first: int) -> Indices:
    """From `first`, always on to the nearest city not yet visited. O(n²)."""
    count = len(D)
    tour = np.empty(count, np.int64)
    for i in range(count):
        tour[i] = (first + i) % count
    for place in range(1, count):
        here, best = tour[place - 1], place
        for other in range(place + 1, count):
            if D[here, tour[other]] < D[here, tour[best]]:
                best = other
        tour[place], tour[best] = tour[best], tour[place]
    return tour


@kernel
def edge_insertion(D: Matrix, first: int, second: int) -> Indices:
    """From one edge, the city nearest to the tour goes into the edge that it lengthens least. O(n²)."""
    count = len(D)
    tour, gap = np.empty(count, np.int64), np.empty(count)
    for city in range(count):
        gap[city] = min(D[first, city], D[second, city])
    tour[0], tour[1], gap[first], gap[second] = first, second, np.inf, np.inf
    for size in range(2, count):
        city, place, least = 0, 0, np.inf
        for other in range(count):
            city = other if gap[other] < gap[city] else city
        for i in range(size):
            a, b = tour[i], tour[(i + 1) % size]
            if D[a, city] + D[city, b] - D[a, b] < least:
                place, least = i + 1, D[a, city] + D[city, b] - D[a, b]
        for i in range(size, place, -1):
            tour[i] = tour[i - 1]
        tour[place], gap[city] = city, np.inf
        for other in range(count):
            if gap[other] < np.inf:
                gap[other] = min(gap[other], D[city, other])
    return tour


@inlined
def _length(distances: Matrix, weights: Vector, edge: int) -> float:
    length = 0.0
    for k in range(len(weights)):
        length += weights[k] * distances[k, edge]
    return length


@kernel
def two_opt(tour: Indices, distances: Matrix, weights: Vector, near: IndexTable) -> None:
    """Reverse stretches of `tour` while that shortens it (Croes 1958).

    `distances` has each objective's symmetric matrix as a row, and `weights` blends them. A move must join a
    city to one in its row of `near`, so a pass is O(n). With all cities there, no move is missed.
    """
    count, places, improved = len(tour), places_in(tour), True
    while improved:
        improved = False
        for a in range(count):
            for step in (1, count - 1):
                b = tour[(places[a] + step) % count]
                old = _length(distances, weights, a * count + b)
                for c in near[a]:
                    new = _length(distances, weights, a * count + c)
                    if new >= old:  # a move that gains has a shorter edge at one of its ends
                        continue
                    d = tour[(places[c] + step) % count]
                    before = old + _length(distances, weights, c * count + d)
                    if d != a and new + _length(distances, weights, b * count + d) < before * (1 - 1e-12):
                        low, high = (places[b], places[c]) if step == 1 else (places[a], places[d])
                        size = (high - low) % count + 1
                        if 2 * size > count:  # the rest is shorter, and gives the same tour
                            low, size = high + 1, count - size
                        for i in range(size // 2):
                            p, q = (low + i) % count, (low + size - 1 - i) % count
                            tour[p], tour[q] = tour[q], tour[p]
                            places[tour[p]], places[tour[q]] = p, q
                        improved = True
                        break
