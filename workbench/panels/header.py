"""The strip at the top: the File menu, the pages' tabs, and the name of the file."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QMenuBar, QSizePolicy, QTabBar, QWidget

from workbench.model.study_setup import EXAMPLE
from workbench.panels.documents import Documents
from workbench.panels.parts import STRETCH, button, label, row

_PAGES = ("Compare", "Study")


class Header(QWidget):
    def __init__(self, documents: Documents, close: Callable[[], object]) -> None:
        super().__init__()
        self.setObjectName("header")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self._documents = documents
        bar = QMenuBar(self)
        bar.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.menu = menu = bar.addMenu("&File")
        menu.addAction("&New study", QKeySequence("Ctrl+N"), documents.new_study)
        menu.addAction("&Open…", QKeySequence("Ctrl+O"), documents.choose)
        self.recent = menu.addMenu("Open &recent")
        menu.aboutToShow.connect(self._list_recent)
        menu.addAction("Open the &example study", partial(documents.open, EXAMPLE, remember=False))
        menu.addSeparator()
        self._save = menu.addAction("&Save the comparison…", QKeySequence("Ctrl+S"), lambda: documents.save())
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
            button("Save…", documents.save, "link"),
        )
        self.setLayout(row(bar, self.tabs, STRETCH, self.file, self.open, self.save, margins=(3, 0, 8, 0)))

    def show_file(self, name: str, *, can_save: bool) -> None:
        self.file.setText(name[:80])
        self.save.setEnabled(can_save)
        self._save.setEnabled(can_save)

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self._documents.recent:
            self.recent.addAction(str(path).replace("&", "&&"), partial(self._documents.open, path))
        self.recent.setEnabled(bool(self._documents.recent))
