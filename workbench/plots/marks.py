"""Markers, and the item that draws a great many of them."""

import functools
import math
from typing import Any, NamedTuple

import numpy as np
import shiboken6
from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QGraphicsItem

from moea.analysis.looks import Style
from moea.core.arrays import Matrix
from workbench.theme import COLORS, MARKER_SIZE

# These shapes cover less of their square than a circle does.
_ENLARGED = {"s": 0.85, "t": 1.15, "t1": 1.15, "t2": 1.15, "t3": 1.15, "d": 1.15, "star": 1.3, "p": 1.1}


class Mark(NamedTuple):
    symbol: str
    color: str
    size: float = MARKER_SIZE
    opacity: float = 1.0
    hollow: bool = False

    def paint(self, painter: QPainter, center: QPointF) -> None:
        size = self.size * _ENLARGED.get(self.symbol, 1)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setOpacity(self.opacity)
        painter.translate(center)
        painter.scale(size, size)
        if self.hollow:
            painter.strokePath(Symbols[self.symbol], QPen(QColor(self.color), 1.6 / size))
        else:
            painter.fillPath(Symbols[self.symbol], QColor(self.color))
        painter.restore()


def front_mark(style: Style) -> Mark:
    return Mark(style.marker, style.color)


def dominated_mark(style: Style) -> Mark:
    return Mark(style.marker, style.color, MARKER_SIZE - 1, 0.28)


def infeasible_mark(style: Style) -> Mark:
    return Mark("x", style.color, MARKER_SIZE - 1, 0.7)


def reference_mark(points: int, n_obj: int) -> Mark:
    """Many points merge into a thin line, or a faint surface; a few need to be larger to be seen."""
    return Mark("o", COLORS["reference"], 2 if points > 60 else 4, 1 if n_obj == 2 else 0.45)


SELECTED = Mark("o", COLORS["text"], MARKER_SIZE + 7, hollow=True)


@functools.cache
def sprite(mark: Mark, ratio: float) -> QPixmap:
    side = math.ceil((1.3 * mark.size + 2 * mark.hollow) * ratio)
    pixmap = QPixmap(side, side)
    pixmap.fill(Qt.GlobalColor.transparent)
    painter = QPainter(pixmap)
    painter.scale(ratio, ratio)
    mark.paint(painter, QPointF(side, side) / (2 * ratio))
    painter.end()
    return pixmap


class Dots(QGraphicsItem):
    """Layers of markers at positions in its parent's pixels.

    pyqtgraph's ScatterPlotItem looks up a symbol for each point, in Python, each time the data change.
    Here a layer has one symbol, and takes one call.
    """

    def __init__(self, parent: QGraphicsItem) -> None:
        super().__init__(parent)
        self.layers: list[tuple[Mark, Matrix]] = []
        self._area = QRectF()
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def show_layers(self, layers: list[tuple[Mark, Matrix]], area: QRectF) -> None:
        if area != self._area:
            self.prepareGeometryChange()
        self.layers, self._area = [layer for layer in layers if len(layer[1])], area
        self.update()

    def boundingRect(self) -> QRectF:
        return self._area

    def paint(self, painter: QPainter, *_: Any) -> None:
        for mark, positions in self.layers:
            stamp(painter, mark, positions)


def stamp(painter: QPainter, mark: Mark, positions: Matrix) -> None:
    ratio = painter.device().devicePixelRatioF()
    pixmap = sprite(mark, ratio)
    # A row has the layout of a PixmapFragment: centre, source rectangle, scales, angle, opacity.
    fragments = np.empty((len(positions), 10))
    fragments[:, :2] = positions
    fragments[:, 2:] = 0, 0, pixmap.width(), pixmap.height(), 1 / ratio, 1 / ratio, 0, 1
    first: Any = shiboken6.wrapInstance(fragments.ctypes.data, QPainter.PixmapFragment)
    painter.drawPixmapFragments(first, len(fragments), pixmap)
