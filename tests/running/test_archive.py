import numpy as np
import pytest

import moea
from moea.core.population import Population
from moea.running import archive
from tests import oracles, toys


def watched(name):
    """A built-in problem, and a list of the feasible objectives that it has given."""
    base, seen = moea.problem(name), []

    def function(X):
        scores = base.evaluate(X)
        seen.extend(scores.F[scores.feasible])
        return scores.F, scores.G

    return moea.Problem(function, np.column_stack([base.lower, base.upper]), base.n_obj, base.n_ineq), seen


@pytest.mark.parametrize("name", ["vega", "moead", "pymoo-nsga2"])
def test_with_room_to_spare_it_is_all_that_nothing_seen_dominates(name):
    problem, seen = watched("tnk")
    F = moea.optimize(problem, f"{name}:archive=true", population=200, evaluations=3000).F
    seen = np.unique(seen, axis=0)
    assert sorted(F.tolist()) == seen[oracles.ranks(seen) == 0].tolist()


@pytest.mark.parametrize("name", ["bnh", "carside"])
def test_it_is_thinned_to_the_population_and_holds_more_volume(name):
    problem, seen = watched(name)
    F = moea.optimize(problem, "nsga2:archive=true", population=20, evaluations=5000).F
    assert len(F) == 20
    assert moea.cover(seen, F) == 0
    plain, r = moea.optimize(problem, "nsga2", population=20, evaluations=5000).F, F.max(axis=0) + 1
    assert moea.hypervolume(F, r) > moea.hypervolume(plain, r)


def test_neither_keeping_nor_reading_it_changes_the_run():
    problem = moea.problem("bnh")
    plain, kept = (
        moea.algorithm("nsga2", archive=on).start(problem, evaluations=3000) for on in (False, True)
    )
    while not plain.done:
        X = plain.ask()
        assert np.array_equal(X, kept.ask())
        for search in (plain, kept):
            search.tell(problem.evaluate(X))
        kept.result()
    assert np.array_equal(kept.result().X, moea.optimize(problem, "nsga2:archive=true", evaluations=3000).X)


def test_one_that_outgrows_its_room_stays_small_and_wide(monkeypatch):
    monkeypatch.setattr(archive, "_MOST_NUMBERS", 3000)
    held, X = archive.Archive(11), np.random.default_rng(0).random((20_000, 1))
    for part in np.split(X, 200):
        held.add(Population(part, toys.line(part), np.empty((100, 0)), np.zeros(100)))
        assert sum(map(len, held._parts)) <= 3000
    x = np.sort(held.best().X[:, 0])
    assert (x[0], x[-1]) == (X.min(), X.max())
    assert np.diff(x).max() < 0.2
