"""Opening and saving, and the question before unsaved runs are dropped."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from moea.core.errors import InputError
from workbench.model.compare import CompareModel
from workbench.model.files import Opened, read_file, with_recent
from workbench.model.setup import Setup
from workbench.model.study import StudyModel, unused_store
from workbench.model.study_setup import StudySetup
from workbench.panels.file_dialogs import choose_file, choose_store
from workbench.panels.parts import ask, complain

COMPARE, STUDY = range(2)


class Documents(QObject):
    page_wanted = Signal(int)

    def __init__(self, window: QWidget, compare: CompareModel, study: StudyModel) -> None:
        super().__init__(window)
        self._window, self._compare, self._study = window, compare, study
        self.recent: list[Path] = []
        self.ask_before_run = True

    @property
    def folder(self) -> Path:
        return self.recent[0].parent if self.recent and self.recent[0].exists() else self._study.path.parent

    def note(self, path: Path) -> None:
        self.recent = with_recent(self.recent, path)

    def choose(self) -> None:
        if path := choose_file(self._window, self.folder):
            self.open(path)

    def open(self, path: Path, *, remember: bool = True) -> None:
        """The file is read before anything on screen is given up."""
        if self._study.running and path.resolve() == self._study.path.resolve():
            self.page_wanted.emit(STUDY)
            return
        try:
            opened = read_file(path)
        except InputError as error:
            complain(self._window, f"Nothing was opened: {error}.")
            return
        show = partial(self._guarded, partial(self.show, opened, remember=remember))
        if not opened.is_comparison:
            self._before_leaving_study(show)
        elif opened.timeline:
            self.before_dropping(show)
        else:
            show()

    def show(self, opened: Opened, *, remember: bool = True) -> None:
        """On the page that it belongs to. Raises InputError if it does not fit there."""
        if opened.timeline:
            self._compare.open(opened.timeline, opened.path)
        elif opened.stored:
            self._study.open(opened.path, opened.study)
        elif opened.is_comparison:
            self._compare.edit(Setup.from_study(opened.study))
        else:
            self._study.new(self._study.setup.adopt(opened.study), opened.path.stem)
        if remember:
            self.note(opened.path)
        self.page_wanted.emit(COMPARE if opened.is_comparison else STUDY)

    def new_study(self) -> None:
        def start() -> None:
            self._study.new(StudySetup(scheduler=self._study.setup.scheduler))
            self.page_wanted.emit(STUDY)

        self._before_leaving_study(start)

    def save(self, then: Callable[[], None] | None = None) -> None:
        """With something to do `then`, the runs are stopped instead of waited for."""
        compare = self._compare
        suggested = compare.path or unused_store(self.folder, compare.setup.problem)
        if path := choose_store(self._window, "Save the comparison", suggested, replacing=True):
            if then:
                compare.stop()
            compare.save(path, lambda: self._saved(path, then))

    def run(self, start: Callable[[], None]) -> None:
        if self.ask_before_run and self._compare.run_drops_work:
            self.before_dropping(start, optional=True)
        else:
            start()

    def replay(self, p: int, a: int, seed: int | None) -> None:
        def start() -> None:
            if found := self._study.replay(p, a, seed):
                self._compare.replay(*found)
                self.page_wanted.emit(COMPARE)

        self.before_dropping(partial(self._guarded, start, "The run cannot be replayed"))

    def before_dropping(self, then: Callable[[], None], *, optional: bool = False) -> None:
        """Call `then` once the Compare page's runs are saved or given up."""
        if not self._compare.unsaved:
            then()
            return
        question = f"The comparison on {self._compare.comparison.problem_title} has not been saved."
        box = ask(
            self._window, "Unsaved runs", question, {"Save…": partial(self.save, then), "Discard": then}
        )
        if optional:
            box.setCheckBox(tick := QCheckBox("Do not ask again when I click Run", box))
            tick.toggled.connect(lambda on: setattr(self, "ask_before_run", not on))

    def _before_leaving_study(self, then: Callable[[], None]) -> None:
        if self._study.running:
            question = f"A study is running. Its finished runs stay in {self._study.path.name}."
            ask(self._window, "Study", question, {"Pause it": then})
        else:
            then()

    def _saved(self, path: Path, then: Callable[[], None] | None) -> None:
        self.note(path)
        if then:
            then()

    def _guarded(self, action: Callable[[], None], failure: str = "Nothing was opened") -> None:
        try:
            action()
        except InputError as error:
            complain(self._window, f"{failure}: {error}.")
