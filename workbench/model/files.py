"""What a file that the user opens holds, and which were opened last."""

from pathlib import Path
from typing import NamedTuple

from moea.exchange.study_file import read_study
from moea.store.database import is_store
from moea.store.reading import read_store
from moea.study.results import Results
from moea.study.specification import Study

_MOST_RECENT = 8


class Opened(NamedTuple):
    """A study file, or a store; that of a saved comparison has a `timeline`."""

    path: Path
    study: Study
    stored: bool = False
    timeline: Results | None = None

    @property
    def is_comparison(self) -> bool:
        study = self.study
        return self.timeline is not None if self.stored else len(study.problems) * len(study.seeds) == 1


def read_file(path: Path) -> Opened:
    if not is_store(path):
        return Opened(path.absolute(), read_study(path))
    with read_store(path) as store:
        return Opened(path.absolute(), store.study, True, store.timeline() if store.has_timeline else None)


def with_recent(recent: list[Path], path: Path) -> list[Path]:
    return list(dict.fromkeys([path.absolute(), *recent]))[:_MOST_RECENT]
