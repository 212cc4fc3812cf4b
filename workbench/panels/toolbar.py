"""Above the fronts: what is shown, what is happening, how to look at it, and Export."""

from pathlib import Path

from PySide6.QtCore import QPointF, QRectF, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QFileDialog, QWidget

from moea.analysis.looks import Style
from moea.exchange.export import FILES
from workbench.model.compare import CompareModel
from workbench.panels.failures import show_failures
from workbench.panels.parts import (
    Line,
    before_replacing,
    boxed,
    button,
    column,
    dressed,
    label,
    row,
)
from workbench.plots import marks
from workbench.plots.lettering import text_width, write
from workbench.theme import COLORS, SMALL_TEXT_SIZE


class Toolbar(QWidget):
    import_asked = Signal()

    def __init__(self, model: CompareModel) -> None:
        super().__init__()
        self._model = model
        self._names: tuple[str, ...] = ()
        self.folder = Path.cwd()
        self.title, self.status, self._key = Line(size=14, bold=True), Line("muted"), _Key()
        self.x_axis, self.y_axis = QComboBox(), QComboBox()
        for name, box in (("Horizontal axis", self.x_axis), ("Vertical axis", self.y_axis)):
            box.setAccessibleName(name)
            box.setToolTip(name)
            box.setMaximumWidth(110)
            box.activated.connect(
                lambda _: model.set_axes(self.x_axis.currentIndex(), self.y_axis.currentIndex())
            )
        self._axes = boxed(row(label("Axes", "muted"), self.x_axis, self.y_axis, spacing=4))
        self.reset = button("Reset zoom", lambda: model.look_at(None), "link")
        self.fit_all = dressed(
            QCheckBox("Fit all points"), tip="Widen the axes until no point is out of view"
        )
        self.fit_all.clicked.connect(model.set_fit_all)
        self.side_by_side = button("Side by side", lambda: model.set_overlaid(False), "first")
        self.overlaid = button("Overlaid", lambda: model.set_overlaid(True), "last")
        self.side_by_side.setCheckable(True)
        self.overlaid.setCheckable(True)
        self.export = button("Export CSV…", self._choose_folder, key="Ctrl+E")
        self.import_ = dressed(button("Import…", self.import_asked.emit), tip="Fronts from files (Ctrl+I)")
        self.remove_imports = button("Remove imports", lambda: model.import_reference(None), "link")
        self.failures = button("Failures…", lambda: show_failures(self, model.comparison.problem), "link")
        modes = row(self.side_by_side, self.overlaid, spacing=0)
        top = row(
            self.title, self.reset, self._axes, self.fit_all, modes, self.import_, self.export, spacing=10
        )
        self.setLayout(
            column(
                top,
                row(self.status, self.failures, self.remove_imports, self._key),
                spacing=2,
                margins=(12, 8, 10, 0),
            )
        )

    def refresh(self) -> None:
        model, problem = self._model, self._model.comparison.problem
        self.title.set_text(model.title)
        self.status.set_text(model.status)
        if problem.objective_names != self._names:
            self._names = problem.objective_names
            for box in (self.x_axis, self.y_axis):
                box.clear()
                box.addItems(self._names)
        self.x_axis.setCurrentIndex(model.axes[0])
        self.y_axis.setCurrentIndex(model.axes[1])
        self._axes.setVisible(problem.n_obj > 2)
        self.reset.setVisible(model.zoomed)
        self.fit_all.setChecked(model.fit_all)
        self.side_by_side.setChecked(not model.overlaid)
        self.overlaid.setChecked(model.overlaid)
        self.export.setEnabled(model.can_export)
        self.import_.setEnabled(not model.engine.computing)
        self.remove_imports.setVisible(model.has_imports and not model.engine.computing)
        runs = model.comparison.results.runs if problem.failure_log else []
        self.failures.setVisible(any(run.error or (run.frames and run.frames[-1].failures) for run in runs))

    def export_to(self, folder: Path) -> None:
        self.folder = folder
        before_replacing(self, folder, FILES, lambda: self._model.export(folder))

    def _choose_folder(self) -> None:
        if chosen := QFileDialog.getExistingDirectory(self, "Folder for the CSV files", str(self.folder)):
            self.export_to(Path(chosen))


class _Key(QWidget):
    """What the kinds of marker mean."""

    def __init__(self) -> None:
        super().__init__()
        plain = Style(COLORS["text"], "o")
        self._entries = {
            "front": marks.front_mark(plain),
            "dominated": marks.dominated_mark(plain),
            "infeasible": marks.infeasible_mark(plain),
            "reference front": marks.reference_mark(0, 2)._replace(size=3),
        }
        self.setFixedSize(int(sum(24 + text_width(text, SMALL_TEXT_SIZE) for text in self._entries)), 16)

    def paintEvent(self, _: QPaintEvent) -> None:
        area = QRectF(self.rect()).adjusted(22, 0, 0, 0)
        with QPainter(self) as painter:
            for text, mark in self._entries.items():
                mark.paint(painter, QPointF(area.left() - 7, area.center().y()))
                area.adjust(24 + write(painter, area, text, "muted", SMALL_TEXT_SIZE), 0, 0, 0)
