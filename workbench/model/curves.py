"""Each run's score against the evaluations it has used."""

import math
from typing import NamedTuple

import numpy as np

from moea.analysis.shapes import Axis, Chart, Line
from moea.core.arrays import Matrix
from moea.indicators.scale import INDICATORS, Indicator
from moea.study.recording import Frame
from moea.study.results import Run
from workbench.model.comparison import Comparison


class Measure(NamedTuple):
    """An indicator, or without one the feasible share."""

    title: str
    indicator: Indicator | None = None

    @property
    def logarithmic(self) -> bool:
        return self.indicator is not None and not self.indicator.higher_is_better

    def height(self, frame: Frame) -> float:
        """NaN where it is missing. On a logarithmic axis, a distance of 0 is −∞."""
        value = self.indicator.of(frame.metrics) if self.indicator else frame.feasible_share
        return value if not self.logarithmic else math.log10(value) if value else -math.inf


MEASURES = (*(Measure(i.title, i) for i in INDICATORS), Measure("Feasible share"))


def curve(run: Run, measure: Measure) -> Matrix:
    """A row of evaluations and height for each frame."""
    if run.imported and run.frames:
        return np.array([(x, measure.height(run.frames[0])) for x in (0, run.trial.evaluations)])
    return np.array([(frame.evaluations, measure.height(frame)) for frame in run.frames]).reshape(-1, 2)


def height_range(curves: list[Matrix], measure: Measure) -> tuple[float, float]:
    """The axis for these curves. A logarithmic one spans whole powers of ten."""
    heights = np.concatenate([points[:, 1] for points in curves])
    heights = heights[np.isfinite(heights)]
    if measure.logarithmic:
        low, high = (math.floor(heights.min()), math.ceil(heights.max())) if len(heights) else (-3, 0)
        return low, max(high, low + 1)
    top = float(heights.max(initial=0)) if measure.indicator else 1
    return -0.04 * (top or 1), 1.08 * (top or 1)


def convergence_chart(comparison: Comparison, measure: Measure) -> Chart:
    contestants = comparison.contestants
    curves = [curve(contestant.run, measure) for contestant in contestants]
    low, high = height_range(curves, measure)
    if measure.logarithmic:
        curves = [np.column_stack([points[:, 0], 10 ** points[:, 1].clip(low)]) for points in curves]
        low, high = 10.0**low, 10.0**high
    return Chart(
        comparison.problem_title,
        "",
        Axis("evaluations", 0, comparison.study.evaluations),
        Axis(measure.title, low, high, measure.logarithmic),
        tuple(Line(points, c.style, 1.5) for points, c in zip(curves, contestants, strict=True)),
        tuple((contestant.name, contestant.style) for contestant in contestants),
    )
