import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from moea.analysis.choosing import compromise, knee

ANGLES = np.linspace(0, np.pi / 2, 41)
CONCAVE = np.column_stack([np.sin(ANGLES), np.cos(ANGLES)])


def test_the_knee_is_the_point_furthest_from_the_line_between_the_ends():
    x = np.linspace(0, 1, 101)
    assert knee(np.column_stack([5 + 1000 * x, 1 - np.sqrt(x)])) == 25


@pytest.mark.parametrize(
    "front", [CONCAVE, np.linspace([0, 1], [1, 0], 9), CONCAVE[:1], CONCAVE[:0], np.ones((5, 2))]
)
def test_a_front_that_does_not_bulge_has_no_knee(front):
    assert knee(front) is None


@given(st.integers(1, 39), st.floats(1e-6, 1e6))
def test_some_weights_pick_any_point_of_a_concave_front_in_any_unit(row, unit):
    assert compromise(CONCAVE * (unit, 1), 1 / CONCAVE[row]) == row


def test_a_weight_of_zero_leaves_an_objective_out():
    assert compromise(CONCAVE, np.array([0.0, 2])) == 40
    assert compromise(CONCAVE, np.zeros(2)) is None
