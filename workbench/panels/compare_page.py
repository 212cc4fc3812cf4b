"""The Compare page: its panels, and the timers that keep them in step with the model."""

import math
import time
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QMessageBox, QSplitter, QWidget

from workbench.model.compare import CompareModel
from workbench.model.tables import definitions
from workbench.panels.details import Details
from workbench.panels.parts import Line, boxed, button, column, complain, message_box, row
from workbench.panels.problems import ProblemPicker
from workbench.panels.scores import Scores
from workbench.panels.sidebar import Sidebar
from workbench.panels.timeline import Timeline
from workbench.panels.toolbar import Toolbar
from workbench.plots.fronts import FrontsPlot
from workbench.theme import SMALL_TEXT_SIZE

_FRAME_MILLISECONDS = 25
_SLOW_MILLISECONDS = 70
"""The tables and the curves take turns at this pace. Numbers that changed faster could not be read."""
_LONGEST_STEP = 0.25
"""After a longer stall, playback goes on where it was."""


class ComparePage(QWidget):
    """A change of the model marks the page, and one redraw follows. At rest no timer runs."""

    run_asked, refreshed = Signal(), Signal()

    def __init__(self, model: CompareModel) -> None:
        super().__init__()
        self.model = model
        self.run = button("Run", self.run_asked.emit, "primary", key="Ctrl+R")
        self.problems = ProblemPicker(model)
        self.sidebar = Sidebar(model, self.problems, self.run)
        self.toolbar, self.fronts = Toolbar(model), FrontsPlot(model)
        self.timeline, self.details, self.scores = Timeline(model), Details(model), Scores(model)
        self.scale = Line("muted", SMALL_TEXT_SIZE)
        self.definitions = button("Definitions…", self._define, "link")
        results = self._results()
        self.setLayout(row(self.sidebar, results, spacing=0))
        for key, action in (
            ("Space", model.toggle_playing),
            ("Left", partial(model.step, -1)),
            ("Right", partial(model.step, 1)),
        ):
            QShortcut(
                QKeySequence(key), results, action, context=Qt.ShortcutContext.WidgetWithChildrenShortcut
            )
        QShortcut(QKeySequence("Esc"), self, model.stop)
        self._ticked = 0.0
        self._waiting: list[Callable[[], None]] = []
        self._ticker = self._timer(_FRAME_MILLISECONDS, self._tick)
        self._quick = self._timer(0, self._refresh_quick)
        self._slow = self._timer(_SLOW_MILLISECONDS, self._refresh_slow)
        model.on_change, model.on_error = self._mark, partial(complain, self)
        self.refresh()

    @property
    def at_rest(self) -> bool:
        return not any(timer.isActive() for timer in (self._ticker, self._quick, self._slow))

    def refresh(self) -> None:
        """Everything, now."""
        self.details.convergence.refresh()
        self.scores.refresh(math.inf)
        self._refresh_quick()

    def shut_down(self) -> None:
        self.model.on_change = lambda: None
        for timer in (self._ticker, self._quick, self._slow):
            timer.stop()
        self.model.engine.close()

    def _results(self) -> QWidget:
        self._lower = lower = row(self.details, self.scores, spacing=12, margins=(8, 4, 4, 0))
        lower.setStretch(1, 11)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=3)
        splitter.addWidget(boxed(column(self.fronts, self.timeline, spacing=0)))
        splitter.addWidget(boxed(lower))
        splitter.setStretchFactor(0, 3)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([376, 226])
        layout = column(
            self.toolbar, splitter, row(self.scale, self.definitions, margins=(12, 0, 8, 2)), spacing=0
        )
        layout.setStretchFactor(splitter, 1)
        return boxed(layout, "results")

    def _timer(self, milliseconds: int, action: Callable[[], None]) -> QTimer:
        timer = QTimer(self, interval=milliseconds, timerType=Qt.TimerType.PreciseTimer)
        timer.timeout.connect(action)
        return timer

    def _mark(self) -> None:
        parts = self.scores.refresh, self.details.convergence.refresh
        self._waiting += [part for part in parts if part not in self._waiting]
        if not self._ticker.isActive():
            self._ticked = time.monotonic()
        for timer in (self._ticker, self._quick, self._slow):
            if not timer.isActive():
                timer.start()

    def _tick(self) -> None:
        before, self._ticked = self._ticked, time.monotonic()
        self.model.tick(min(self._ticked - before, _LONGEST_STEP))
        if not self.model.busy:
            self._ticker.stop()

    def _refresh_quick(self) -> None:
        self._quick.stop()
        for panel in (self.sidebar, self.toolbar, self.fronts, self.timeline, self.details):
            panel.refresh()
        self.scale.set_text(self.model.comparison.scale_text)
        self._lower.setStretch(0, 5 if self.model.comparison.study.size > 3 else 8)
        self.run.setEnabled(self.model.can_run)
        self.refreshed.emit()

    def _refresh_slow(self) -> None:
        self._waiting.pop(0)()
        if not self._waiting and not self.scores.complete:
            self._waiting.append(self.scores.refresh)
        if not self._waiting:
            self._slow.stop()

    def _define(self) -> None:
        message_box(self, "Definitions", definitions(self.scale.text), QMessageBox.Icon.NoIcon).open()
