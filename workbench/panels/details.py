"""Below the timeline: the convergence curves, or the selected solution."""

from pathlib import Path

from PySide6.QtWidgets import QComboBox, QHeaderView, QTabWidget

from workbench.model.compare import CompareModel
from workbench.model.curves import MEASURES
from workbench.model.selection import Selection
from workbench.model.tables import selection_table
from workbench.panels.file_dialogs import choose_target
from workbench.panels.grid import Grid
from workbench.panels.parts import boxed, button, column, dressed, label, row
from workbench.plots.convergence import ConvergencePlot
from workbench.plots.lettering import LEFT, RIGHT

_NOTHING = "Click a point in a panel to see its variables, objectives and constraints."


class Details(QTabWidget):
    def __init__(self, model: CompareModel) -> None:
        super().__init__(documentMode=True, usesScrollButtons=False)
        self._model = model
        self._shown: Selection | None = None
        self.convergence = ConvergencePlot(model)
        self.measure = QComboBox()
        self.measure.setAccessibleName("Curves of")
        self.measure.addItems([measure.title for measure in MEASURES])
        self.measure.activated.connect(lambda k: model.set_measure(MEASURES[k]))
        self.summary = label(_NOTHING, "muted", wrap=True)
        self.solution = Grid("Selected solution", (LEFT, RIGHT, RIGHT))
        self.solution.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.addTab(self.convergence, "Convergence")
        self.export = dressed(button("Export…", self._choose_file, "link"), tip="This solution, as CSV")
        self.export.hide()
        heading = row(self.summary, self.export)
        heading.setStretch(0, 1)
        self.addTab(boxed(column(heading, self.solution, spacing=2, margins=(4, 4, 0, 0))), "Solution")
        self.tabBar().setDrawBase(False)
        self.setCornerWidget(self.measure)
        self.currentChanged.connect(lambda tab: self.measure.setEnabled(tab == 0))

    def refresh(self) -> None:
        model = self._model
        if (selection := model.selection) is not self._shown:
            self._shown = selection
            self.summary.setText(selection.summary if selection else _NOTHING)
            self.solution.show_table(selection_table(selection) if selection else [[]])
            self.export.setVisible(selection is not None)
            self.setCurrentIndex(int(selection is not None))
        self.measure.setCurrentIndex(MEASURES.index(model.measure))
        self.convergence.refresh(curves=False)

    def _choose_file(self) -> None:
        if path := choose_target(self, "Export the solution", Path("solution.csv").absolute(), "CSV", ".csv"):
            self._model.export_selection(path)
