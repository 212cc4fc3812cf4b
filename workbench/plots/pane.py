"""One plot area with its axes, and the canvas on which such areas are placed."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QResizeEvent
from PySide6.QtWidgets import QGraphicsItem, QGraphicsScene

from moea.core.arrays import Matrix, Vector
from workbench.model.ticks import Tick
from workbench.plots.axes import below, beside, paint_grid, paint_x_axis, paint_y_axis
from workbench.plots.marks import Dots, Mark
from workbench.theme import COLORS


class Canvas(pg.GraphicsView):  # type: ignore[misc]
    """Its scene is measured in pixels. `redraw` is called whenever its size changes."""

    def __init__(self) -> None:
        self.redraw: Callable[[], None] = lambda: None
        super().__init__(background=COLORS["surface"])
        self.setAcceptDrops(False)  # a dropped file is the window's to open
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        self.scene().setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self.redraw()


class Sketch(QGraphicsItem):
    """A part of the canvas, painted by `draw(painter, area, *content)` each time that either changes."""

    def __init__(self, canvas: Canvas, draw: Callable[..., None], above: bool = False) -> None:
        super().__init__()
        self._draw, self._area = draw, QRectF()
        self.content: tuple[Any, ...] = ()
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self.setZValue(100 if above else -200)
        canvas.addItem(self)

    def place(self, area: QRectF, *content: Any) -> None:
        if (area, content) != (self._area, self.content):
            self.prepareGeometryChange()
            self._area, self.content = area, content
            self.update()
        self.show()

    def boundingRect(self) -> QRectF:
        return self._area

    def paint(self, painter: QPainter, *_: Any) -> None:
        if not self._area.isEmpty():
            self._draw(painter, self._area, *self.content)


class Pane(pg.ViewBox):  # type: ignore[misc]
    """`view` holds its axes' lows and highs. Panes are reused: collecting one can crash (pg#1628)."""

    def __init__(self, canvas: Canvas) -> None:
        super().__init__(enableMenu=False, defaultPadding=0)
        self.on_click: Callable[[Vector, Vector], None] = lambda *_: None
        self.on_double_click: Callable[[], None] = lambda: None
        self.area, self.view = QRectF(), np.array([[0.0, 0.0], [1.0, 1.0]])
        self.dots = Dots(self)
        self._grid, self._x_axis, self._y_axis = (
            Sketch(canvas, f) for f in (paint_grid, paint_x_axis, paint_y_axis)
        )
        self.disableAutoRange()
        canvas.addItem(self)

    def place(self, area: QRectF, view: Matrix, x: list[Tick], y: list[Tick]) -> None:
        if area != self.area or not np.array_equal(view, np.transpose(self.viewRange())):
            self.setGeometry(area)
            self.setRange(xRange=view[:, 0].tolist(), yRange=view[:, 1].tolist())
        self.area, self.view = area, view
        (left, bottom), (right, top) = view.tolist()
        self._x = [Tick(round(area.left() + area.width() * (t - left) / (right - left)), s) for t, s in x]
        self._y = [
            Tick(round(area.bottom() - area.height() * (t - bottom) / (top - bottom)), s) for t, s in y
        ]
        self._grid.place(
            area.adjusted(0, 0, 1, 1), [t.position for t in self._x], [t.position for t in self._y]
        )
        self.show()

    def label(self, x_title: str | None, y_title: str | None, y_width: float) -> None:
        """Show the axes that have a title, which may be empty."""
        for axis, place, ticks, title in (
            (self._x_axis, below(self.area), self._x, x_title),
            (self._y_axis, beside(self.area, y_width), self._y, y_title),
        ):
            if title is None:
                axis.hide()
            else:
                axis.place(place, ticks, title)

    def show_dots(self, layers: list[tuple[Mark, Matrix]]) -> None:
        width, height = self.area.width(), self.area.height()
        scale = np.array([width, -height]) / (self.view[1] - self.view[0])
        placed = [(mark, (points - self.view[0]) * scale + (0, height)) for mark, points in layers]
        self.dots.show_layers(placed, QRectF(0, 0, width, height))

    def put_away(self) -> None:
        for item in (self, self._grid, self._x_axis, self._y_axis):
            item.hide()
        self.dots.layers = []

    def point_at(self, position: QPointF) -> Vector:
        share = position.x() / self.area.width(), 1 - position.y() / self.area.height()
        return np.asarray(self.view[0] + np.multiply(share, self.view[1] - self.view[0]))

    def mouseClickEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            event.accept()
            pixel = (self.view[1] - self.view[0]) / (self.area.width(), self.area.height())
            if event.double():
                self.on_double_click()
            else:
                self.on_click(self.point_at(event.pos()), pixel)
