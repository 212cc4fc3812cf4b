"""A chart as plain data, which both the window and Matplotlib draw. Points are in the axes' units."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from moea.analysis.looks import Style
from moea.core.arrays import Matrix

INK, NEUTRAL = Style("#1c2430", "o"), Style("#8b94a1", "o")
AHEAD, BEHIND = Style("#0b66b1", "s"), Style("#d9730d", "s")


class Axis(NamedTuple):
    """With `names`, it has a category at each whole number from 0."""

    title: str
    low: float
    high: float
    log: bool = False
    names: tuple[str, ...] = ()


class Line(NamedTuple):
    """It breaks at NaN."""

    points: Matrix
    style: Style
    width: float = 1


class Area(NamedTuple):
    """A polygon, filled faintly."""

    points: Matrix
    style: Style


class Dots(NamedTuple):
    """Where the dots are runs, `runs` holds each one's algorithm and seed."""

    points: Matrix
    style: Style
    size: float = 5
    crosses: bool = False
    runs: tuple[tuple[int, int], ...] = ()


class Shade(NamedTuple):
    """From 1, in the colour AHEAD, to −1, in BEHIND. It fills the chart, with its first row at the bottom."""

    values: Matrix


class Text(NamedTuple):
    x: float
    y: float
    text: str
    align: Literal["left", "center", "right"] = "center"


Layer = Line | Area | Dots | Shade | Text


@dataclass(frozen=True, eq=False)
class Chart:
    """A `bare` one has no frame or ticks. One with no layers shows only its caption, which says why."""

    title: str
    caption: str
    x: Axis = Axis("", 0, 1)  # noqa: RUF009  # a tuple
    y: Axis = Axis("", 0, 1)  # noqa: RUF009
    layers: tuple[Layer, ...] = ()
    legend: tuple[tuple[str, Style], ...] = ()
    bare: bool = False
