"""The strip at the top: the File menu, the pages' tabs, and the name of the file."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QMenuBar, QSizePolicy, QTabBar, QWidget

from workbench.model.problem import EXAMPLES
from workbench.model.study_setup import EXAMPLE
from workbench.panels.documents import PROBLEM, Documents
from workbench.panels.parts import STRETCH, button, label, row

_PAGES = ("Compare", "Study", "Problem")


class Header(QWidget):
    def __init__(self, documents: Documents, close: Callable[[], object]) -> None:
        super().__init__()
        self.setObjectName("header")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self._documents = documents
        bar = QMenuBar(self)
        bar.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.menu = menu = bar.addMenu("&File")
        menu.addAction("New &problem", QKeySequence("Ctrl+Shift+N"), lambda: documents.new_problem())
        menu.addAction("&New study", QKeySequence("Ctrl+N"), documents.new_study)
        menu.addAction("&Open…", QKeySequence("Ctrl+O"), documents.choose)
        self.recent = menu.addMenu("Open &recent")
        menu.aboutToShow.connect(self._list_recent)
        menu.addAction("Open the &example study", partial(documents.open, EXAMPLE, remember=False))
        examples = menu.addMenu("Open an e&xample problem")
        for title, path in EXAMPLES.items():
            examples.addAction(title, partial(documents.new_problem, path))
        menu.addAction("&Import fronts…", QKeySequence("Ctrl+I"), lambda: documents.import_())
        menu.addSeparator()
        self._save = menu.addAction("&Save", QKeySequence("Ctrl+S"), self._save_page)
        self._save_as = menu.addAction("Save the problem &as…", lambda: documents.problem.save(anew=True))
        menu.addSeparator()
        menu.addAction("&Quit", QKeySequence("Ctrl+Q"), close)
        self.tabs = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.tabs.setAccessibleName("Pages")
        for k, title in enumerate(_PAGES):
            self.tabs.setTabToolTip(self.tabs.addTab(title), f"Ctrl+{k + 1}")
            QShortcut(QKeySequence(f"Ctrl+{k + 1}"), self, partial(self.tabs.setCurrentIndex, k))
        self.file = label(role="muted")
        self.open, self.save = (
            button("Open…", documents.choose, "link"),
            button("Save…", self._save_page, "link"),
        )
        self.setLayout(row(bar, self.tabs, STRETCH, self.file, self.open, self.save, margins=(3, 0, 8, 0)))

    def show_file(self, name: str, *, can_save: bool) -> None:
        self.file.setText(name[:80])
        self.save.setEnabled(can_save)
        self._save.setEnabled(can_save)
        self._save.setText("&Save the problem" if self._on_problem else "&Save the comparison…")
        self._save_as.setEnabled(self._on_problem)

    @property
    def _on_problem(self) -> bool:
        return self.tabs.currentIndex() == PROBLEM

    def _save_page(self) -> None:
        self._documents.problem.save() if self._on_problem else self._documents.save()

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self._documents.recent:
            self.recent.addAction(str(path).replace("&", "&&"), partial(self._documents.open, path))
        self.recent.setEnabled(bool(self._documents.recent))
