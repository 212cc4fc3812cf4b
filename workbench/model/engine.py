"""The work that goes on behind the window: warming workers up, running, and exporting."""

import math
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from pathlib import Path

from moea.exchange.export import export
from moea.exchange.files import check_writable
from moea.study.execution import Execution
from moea.study.pool import Pool, cores
from moea.study.recording import warm_up_all
from moea.study.results import Results
from moea.study.specification import Study

_PATIENCE = 0.5
"""Seconds that a run waits behind slower ones before it gets a worker of its own."""
_MOST_WARM_WORKERS = 7
_NICENESS = 15
"""Workers give way to the window, however many of them there are."""


class Engine:
    """Never blocks, except in `close`."""

    def __init__(self) -> None:
        self.pool = Pool(min(cores(), _MOST_WARM_WORKERS), _PATIENCE, _NICENESS)
        self._execution: Execution | None = None
        self._warming: set[int] = set()
        self._writer = ThreadPoolExecutor(1, "export")
        self._wanted: tuple[Results, Path] | None = None
        self._export: Future[Path] | None = None

    @property
    def computing(self) -> bool:
        return self._execution is not None and self._execution.computing

    @property
    def done(self) -> bool:
        return self._execution is None or self._execution.done

    @property
    def exporting(self) -> bool:
        return bool(self._wanted or self._export)

    @property
    def busy(self) -> bool:
        """Whether `poll` has anything to do."""
        return not self.pool.idle or not self.done or self.exporting

    def warm_up(self, study: Study) -> None:
        """Have every worker load what `study` needs. They start at both ends, and so share the compiling."""
        ours = [algorithm for algorithm in study.algorithms if algorithm.reference]
        others = [algorithm for algorithm in study.algorithms if not algorithm.reference]
        for k in range(self.pool.size):
            order = ours[k // 2 :] + ours[: k // 2]
            job = partial(warm_up_all, (order[::-1] if k % 2 else order) + others, study.problems[0].n_obj)
            self._warming.add(self.pool.submit(job))

    def start(self, study: Study) -> Results:
        """Drops the study that was running. An export that waits for it gets it as far as it came."""
        self.pool.cancel(self._warming, grace=math.inf)
        if self._execution:
            self._execution.stop()
            self._execution.abandon()
            self._write()
        self.pool.preparation = partial(warm_up_all, study.algorithms, study.problems[0].n_obj)
        self._execution = Execution(study, self.pool, live=True)
        return self._execution.results

    def stop(self) -> None:
        if self._execution:
            self._execution.stop()

    def poll(self) -> bool:
        """Returns whether the results changed."""
        if self._execution is None:
            self.pool.poll()
            return False
        changed = self._execution.poll()
        if self.done:
            self._write()
        return changed

    def export(self, results: Results, folder: Path) -> None:
        """Write the files as soon as every run has ended. `exported` tells how it went."""
        check_writable(folder)
        self._wanted = results, folder

    def exported(self) -> Path | None:
        """The folder of an export that has just ended. Raises its InputError if it failed."""
        if self._export is None or not self._export.done():
            return None
        ended, self._export = self._export, None
        return ended.result()

    def close(self) -> None:
        if self._execution:
            self._execution.stop()
            self._write()
        self.pool.close()
        self._writer.shutdown()

    def _write(self) -> None:
        if self._wanted:
            self._export, self._wanted = self._writer.submit(export, *self._wanted), None
