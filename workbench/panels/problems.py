"""Choosing the problem."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QWidget

from moea import catalogue
from moea.core.parameters import parameters
from workbench.model.compare import CompareModel
from workbench.model.search import matching_problems
from workbench.panels.forms import OptionsForm
from workbench.panels.parts import column, label
from workbench.plots.lettering import font, plain_tip
from workbench.theme import SMALL_TEXT_SIZE

_NAME = Qt.ItemDataRole.UserRole


class ProblemPicker(QWidget):
    heading = "Problem"

    def __init__(self, model: CompareModel) -> None:
        super().__init__()
        self._model, self._shown = model, ""
        self.search = QLineEdit(placeholderText="Search problems", clearButtonEnabled=True)
        self.list = QListWidget()
        self.list.setAccessibleName("Problems")
        self.list.setMinimumHeight(64)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.description, self.citation = label(wrap=True), label(role="small", wrap=True)
        self.form = OptionsForm([], self._options_edited)
        self._layout = column(self.search, self.list, self.description, self.citation, self.form, spacing=5)
        self._layout.setStretchFactor(self.list, 1)
        self.setLayout(self._layout)
        self._filter("")
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._choose_first)
        self.list.currentItemChanged.connect(self._chosen)

    def refresh(self) -> None:
        setup = self._model.setup
        if setup.problem != self._shown:
            self._shown, entry = setup.problem, catalogue.benchmark(setup.problem)
            self.description.setText(entry.description)
            self.citation.setText(entry.citation)
            old, self.form = self.form, OptionsForm(parameters(entry.options).values(), self._options_edited)
            self._layout.replaceWidget(old, self.form)
            old.deleteLater()
            self.form.setVisible(bool(self.form.fields))
            self.form.show_options(setup.problem_options)
            self._mark_current()
        elif self.form.options != setup.problem_options:
            self.form.show_options(setup.problem_options)

    def _filter(self, query: str) -> None:
        self.list.blockSignals(True)
        self.list.clear()
        for suite, entries in (matching_problems(query) or {"No problem matches": []}).items():
            heading = QListWidgetItem(suite, self.list)
            heading.setFlags(Qt.ItemFlag.NoItemFlags)
            heading.setFont(font(SMALL_TEXT_SIZE, bold=True))
            for entry in entries:
                item = QListWidgetItem(f"  {entry.title}", self.list)
                item.setData(_NAME, entry.name)
                item.setToolTip(plain_tip(entry.description))
        self.list.blockSignals(False)
        self._mark_current()

    def _problem_items(self) -> list[QListWidgetItem]:
        return [item for k in range(self.list.count()) if (item := self.list.item(k)).data(_NAME)]

    def _mark_current(self) -> None:
        for item in self._problem_items():
            if item.data(_NAME) == self._model.setup.problem:
                self.list.setCurrentItem(item)

    def _choose_first(self) -> None:
        for item in self._problem_items()[:1]:
            self.list.setCurrentItem(item)

    def _chosen(self, item: QListWidgetItem | None) -> None:
        setup = self._model.setup
        if item and (name := item.data(_NAME)) and name != setup.problem:
            self._model.edit(setup.but(problem=name, problem_options={}))

    def _options_edited(self) -> None:
        self._model.edit(self._model.setup.but(problem_options=self.form.options))
