"""The runs' populations in objective space: a panel for each, or all in one."""

import math
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from moea.analysis.looks import Style
from moea.core.arrays import Matrix
from workbench.model.clouds import thinned
from workbench.model.compare import CompareModel
from workbench.model.comparison import Standing
from workbench.model.ticks import ticks
from workbench.plots import marks
from workbench.plots.axes import X_AXIS_HEIGHT, y_axis_width
from workbench.plots.lettering import MIDDLE, plain_tip, write, write_wrapped
from workbench.plots.marks import Mark
from workbench.plots.pane import Canvas, Pane, Sketch
from workbench.theme import SMALL_TEXT_SIZE, TEXT_SIZE

_MARGIN, _GAP, _HEADING, _LEGEND_WIDTH = 8, 10, 22, 250
_TOP_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop
_TOP_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop

Layers = list[tuple[Mark, Matrix]]


class FrontsPlot(Canvas):
    def __init__(self, model: CompareModel) -> None:
        super().__init__()
        self._model = model
        self.panes: list[Pane] = []
        self.headings: list[Sketch] = []
        self.remarks: list[Sketch] = []
        self._drawn: dict[int, tuple[object, ...]] = {}
        self._reference: tuple[tuple[object, ...], Layers] = (), []
        self.setMinimumSize(400, 200)
        self.setAccessibleName("Fronts")
        self.redraw = self.refresh

    def refresh(self) -> None:
        model, view = self._model, self._model.view
        standings = model.moment.standings
        while len(self.panes) < len(standings):
            self._add_panel()
        count = 1 if model.overlaid else len(standings)
        right = self.width() - _MARGIN - _LEGEND_WIDTH * model.overlaid
        columns, rows = _grid_shape(count, right, self.height())
        heading = 0 if model.overlaid else _HEADING
        height = max((self.height() - X_AXIS_HEIGHT - _MARGIN // 2) // rows - heading, 10)
        y_ticks = ticks(view[0, 1], view[1, 1], height / 32)
        y_width = y_axis_width(y_ticks, titled=True)
        width = max((right - y_width - 4 + _GAP) // columns - _GAP, 10)
        x_ticks = ticks(view[0, 0], view[1, 0], width / 48)
        x_title, y_title = (model.axis_title(k) for k in model.axes)
        for k, pane in enumerate(self.panes[:count]):
            row, column = divmod(k, columns)
            top = _MARGIN / 2 + row * (height + heading) + heading
            area = QRectF(4 + y_width + column * (width + _GAP), top, width, height)
            pane.place(area, view, x_ticks, y_ticks)
            pane.label(x_title if k + columns >= count else None, None if column else y_title, y_width)
            self._fill(k, standings if model.overlaid else standings[k : k + 1])
        for pane in self.panes[count:]:
            pane.put_away()
        self._drawn = {k: drawn for k, drawn in self._drawn.items() if k < count}
        for sketch in (*self.headings[len(standings) :], *self.remarks[len(standings) :]):
            sketch.hide()

    def _add_panel(self) -> None:
        pane = Pane(self)
        pane.on_click = partial(self._model.pick, len(self.panes))
        pane.on_double_click = partial(self._model.look_at, None)
        pane.sigRangeChangedManually.connect(lambda _: self._model.look_at(np.transpose(pane.viewRange())))
        self.panes.append(pane)
        self.headings.append(Sketch(self, _heading))
        self.remarks.append(Sketch(self, _remark, above=True))

    def _fill(self, panel: int, standings: tuple[Standing, ...]) -> None:
        model, pane = self._model, self.panes[panel]
        frame = pane.view.tobytes(), pane.area.size(), model.axes, model.comparison.scale
        shown = [(s.contestant, s.frame, s.lag) for s in standings]
        state = (frame, pane.area, model.selection, model.overlaid, shown)
        if self._drawn.get(panel) == state:
            return
        self._drawn[panel] = state
        thin = partial(thinned, view=pane.view, pixels=(pane.area.width(), pane.area.height()))
        if self._reference[0] != frame:
            front = model.reference_points
            mark = marks.reference_mark(len(front), model.comparison.problem.n_obj)
            self._reference = frame, [(mark, thin(front, cell=1))]
        faint: Layers = []
        solid: Layers = []
        for k, standing in enumerate(standings, panel):
            style, cloud = standing.contestant.style, model.cloud(standing, pane.view)
            if cloud:
                faint.append(
                    (marks.infeasible_mark(style), thin(cloud.points.take(cloud.infeasible, 0), cell=3))
                )
                faint.append(
                    (marks.dominated_mark(style), thin(cloud.points.take(cloud.dominated, 0), cell=3))
                )
                solid.append((marks.front_mark(style), thin(cloud.points.take(cloud.front, 0), cell=2)))
            self._caption(k, standing, standing.remarks + (cloud.remarks if cloud else []))
        if (chosen := model.selection) and any(s.contestant is chosen.contestant for s in standings):
            solid.append((marks.SELECTED, thin(chosen.objectives[np.newaxis, list(model.axes)], cell=1)))
        pane.show_dots(self._reference[1] + faint + solid)

    def _caption(self, k: int, standing: Standing, remarks: list[str]) -> None:
        contestant, role = standing.contestant, "error" if standing.failed else "muted"
        if self._model.overlaid:
            plot = self.panes[0].area
            pitch = min(plot.height() // len(self._model.moment.standings), 48)
            line = QRectF(plot.right() + _GAP, plot.top() + k * pitch, _LEGEND_WIDTH - _GAP, min(pitch, 18))
            below = QRectF(line.left() + 16, line.bottom(), line.width() - 16, pitch - line.height())
            self.remarks[k].place(below, "; ".join(remarks), role, _TOP_LEFT)
        else:
            plot = self.panes[k].area
            line = QRectF(plot.left(), plot.top() - _HEADING + 3, plot.width(), _HEADING - 4)
            where = _TOP_RIGHT if standing.frame else MIDDLE
            self.remarks[k].place(plot.adjusted(6, 4, -6, -4), "\n".join(remarks), role, where)
        self.remarks[k].setVisible(bool(remarks))
        self.headings[k].place(line, contestant.style, contestant.title, contestant.settings)
        self.headings[k].setToolTip(plain_tip("\n".join([contestant.name, *standing.remarks])))


def _grid_shape(count: int, width: float, height: float) -> tuple[int, int]:
    """The columns and rows that give the largest panels of about 4 : 3."""
    shapes = [(columns, math.ceil(count / columns)) for columns in range(1, count + 1)]
    return max(shapes, key=lambda shape: min(width / shape[0], 4 / 3 * height / shape[1]))


def _heading(painter: QPainter, area: QRectF, style: Style, title: str, settings: str) -> None:
    marks.front_mark(style)._replace(size=9).paint(painter, QPointF(area.left() + 6, area.center().y()))
    used = write(painter, area.adjusted(16, 0, 0, 0), title, bold=True)
    rest = area.adjusted(22 + used, 1, 0, 0)
    write(painter, rest, settings, "muted", SMALL_TEXT_SIZE, elide=Qt.TextElideMode.ElideLeft)


def _remark(painter: QPainter, area: QRectF, text: str, role: str, where: Qt.AlignmentFlag) -> None:
    if area.height() > 2 * TEXT_SIZE:
        write_wrapped(painter, area, text, role, TEXT_SIZE if where == MIDDLE else SMALL_TEXT_SIZE, where)
    elif area.height() > SMALL_TEXT_SIZE:
        write(painter, area, text, role, SMALL_TEXT_SIZE, where)
