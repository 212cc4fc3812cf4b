"""The state of the Compare page. Widgets display it and call its methods."""

import contextlib
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from pathlib import Path

import numpy as np

from moea.core.arrays import Matrix, Vector
from moea.core.errors import InputError, counted
from moea.core.problem import Problem, axis_title
from moea.exchange.export import export
from moea.exchange.files import check_writable
from moea.store.writing import save_comparison
from moea.study.outcome import State
from moea.study.recording import COMPILING
from moea.study.results import Results, Run
from moea.study.specification import Study
from workbench.model.clock import Clock
from workbench.model.clouds import Cloud, cloud
from workbench.model.comparison import Comparison, Standing
from workbench.model.curves import MEASURES, Measure
from workbench.model.engine import Engine
from workbench.model.framing import Framing
from workbench.model.guests import rearranged, staying, with_guests
from workbench.model.own import NotAllowed, require
from workbench.model.selection import Selection
from workbench.model.setup import MOST_RUNS, Front, Setup

_PICK_RADIUS = 9
"""In pixels."""


class CompareModel:
    """Every change calls `on_change`. While `busy`, `tick` has to be called for things to move on.

    `objection` says why `setup` cannot run, and is empty if it can.
    """

    def __init__(self, setup: Setup) -> None:
        self.on_change: Callable[[], None] = lambda: None
        self.on_error: Callable[[str], None] = lambda _: None
        self.engine = Engine()
        self.setup, self.objection, self.notice = setup, "", ""
        self.overlaid = self.fit_all = False
        self.axes, self.measure = (0, 1), MEASURES[0]
        self.clock = Clock()
        self.selection: Selection | None = None
        self._chosen_view: Matrix | None = None
        self._easing = False
        self._ran: Setup | None = None
        self.path: Path | None = None
        try:
            study = setup.study()
        except NotAllowed as refusal:
            study, self.objection = Setup().study(), str(refusal)
        self._show(Comparison(Results(study), started=False))

    # The set-up

    def edit(self, setup: Setup) -> None:
        """Until something has run, the panels preview the set-up. Results stay until the next Run."""
        self.setup, self.notice = setup, ""
        try:
            study, self.objection = setup.study(), ""
            if study.size + len(staying(self.comparison, study.problems[0])) > MOST_RUNS:
                raise InputError(f"with the imported fronts, that is more than {MOST_RUNS} runs")
        except (InputError, NotAllowed) as error:
            self.objection = str(error)
        else:
            if not self.comparison.started:
                self._show(Comparison(Results(study), started=False))
        self.on_change()

    def choose(self, setup: Setup) -> None:
        """A set-up with another problem. The algorithms that cannot search it lose their ticks."""
        reasons = ""
        with contextlib.suppress(InputError, NotAllowed):
            setup, reasons = setup.fitted(setup.resolve(setup.problem))
        self.edit(setup)
        self.notice = reasons

    @property
    def can_run(self) -> bool:
        """A file's mistake may have been mended since it was read."""
        return not self.objection or self.setup.own_of(self.setup.problem) is not None

    def warm_up(self) -> None:
        """Get the workers ready while the user is still choosing."""
        if not self.comparison.started:
            self.engine.warm_up(self.comparison.study)
            self.on_change()

    def run(self, study: Study | None = None) -> None:
        """Run the set-up, or else a study of one problem and one seed. Raises NotAllowed."""
        guests: list[Run] = []
        if study is None:
            self.edit(self.setup)
            with contextlib.suppress(InputError):
                study = self.setup.study()
            if study is None or self.objection:
                return
            study, guests = with_guests(study, staying(self.comparison, study.problems[0]))
        require(study)
        self._ran, self.notice = self.setup, ""
        self._show(Comparison(self.engine.start(study, guests), started=True))
        self.clock.playing = True
        self.on_change()

    def stop(self) -> None:
        """What has been computed stays, to be played and exported."""
        self.engine.stop()
        self.clock.playing = False
        self._settle()

    # Playback

    @property
    def busy(self) -> bool:
        return self.clock.playing or self._easing or self.engine.busy

    def tick(self, seconds: float) -> None:
        before = self.clock.position, self.clock.playing, self.status
        arrived = self.engine.poll()
        self.clock.reach = self.comparison.reach
        # Runs that are ready wait for those whose code is compiling, so that all are seen to start.
        waiting = any(not run.frames for run in self.comparison.results.runs) and self.engine.pool.compiling
        if not waiting:
            self.clock.advance(seconds, computing=self.engine.computing)
        if arrived or self._easing or before != (self.clock.position, self.clock.playing, self.status):
            self.moment = self.comparison.at(self.clock.position)
            if self.clock.position > self.clock.start:
                self._easing = self._framing.ease(self.clock.position, seconds)
            else:
                self._framing.jump(self.clock.position)
            self.on_change()

    def toggle_playing(self) -> None:
        """At the end, playing starts over."""
        clock = self.clock
        if not clock.playing and clock.position >= (clock.end if self.engine.computing else clock.reach):
            self.seek(clock.start)
        clock.playing = self.comparison.started and not clock.playing
        self.on_change()

    def seek(self, evaluations: float) -> None:
        self.clock.seek(evaluations)
        self.clock.playing = False
        self._framing.jump(self.clock.position)
        self._settle()

    def step(self, direction: int) -> None:
        self.seek(self.comparison.neighbor(self.clock.position, direction))

    def set_speed(self, speed: float) -> None:
        self.clock.speed = speed
        self.on_change()

    @property
    def evaluations_shown(self) -> int:
        return max((s.frame.evaluations for s in self.moment.standings if s.frame), default=0)

    # The view

    @property
    def view(self) -> Matrix:
        """The lows and the highs of the two axes."""
        if self._chosen_view is not None:
            return self._chosen_view
        box = self._framing.around(self.moment) if self.fit_all else self._framing.box
        return box[:, list(self.axes)]

    @property
    def zoomed(self) -> bool:
        return self._chosen_view is not None

    def look_at(self, view: Matrix | None) -> None:
        """Pan or zoom every panel. None gives the axes back to the model."""
        if view is None or (np.isfinite(view).all() and (np.ptp(view, axis=0) > 1e-12 * abs(view[0])).all()):
            self._chosen_view = view
        self.on_change()

    def set_axes(self, x: int, y: int) -> None:
        self.axes = x, y
        self.look_at(None)

    def set_fit_all(self, fit_all: bool) -> None:
        self.fit_all = fit_all
        self.look_at(None)

    def set_overlaid(self, overlaid: bool) -> None:
        self.overlaid = overlaid
        self.on_change()

    def set_measure(self, measure: Measure) -> None:
        self.measure = measure
        self.on_change()

    def axis_title(self, objective: int) -> str:
        return axis_title(self.comparison.problem, objective)

    @property
    def reference_points(self) -> Matrix:
        """The known front on the two axes. A pooled one is not drawn: it would pass for the truth."""
        scale, columns = self.comparison.scale, list(self.axes)
        if scale is None or scale.source == "pooled":
            return np.empty((0, 2))
        return scale.front[:, columns] * self.comparison.problem.signs[columns]

    def cloud(self, standing: Standing, view: Matrix) -> Cloud | None:
        signs = self.comparison.problem.signs
        return cloud(standing.frame, signs, self.axes, view) if standing.frame else None

    def pick(self, panel: int, point: Vector, pixel: Vector) -> None:
        """Select the solution at `point` of a panel, in which a pixel has this size; or none."""
        standings = self.moment.standings if self.overlaid else self.moment.standings[panel : panel + 1]
        self.selection, least = None, float(_PICK_RADIUS)
        view = self.view
        for standing in standings:
            points = self.cloud(standing, view)
            if standing.frame and points and (hit := points.nearest(point, pixel)) and hit[0] <= least:
                self.selection, least = Selection(standing.contestant, standing.frame, hit[1]), hit[0]
        self.clock.playing &= self.selection is None
        self.on_change()

    # Results

    @property
    def title(self) -> str:
        problem = self.comparison.problem
        counts = {
            "objective": problem.n_obj,
            "variable": problem.n_var,
            "constraint": len(problem.constraint_names),
        }
        known = 1 if self.comparison.started and not self.comparison.computed else 3
        sizes = ", ".join(counted(count, what) for what, count in list(counts.items())[:known] if count)
        return f"{self.comparison.problem_title}: {sizes}"

    @property
    def status(self) -> str:
        """What is happening, and what to do next."""
        runs = self.comparison.results.runs
        if self.engine.writing:
            return "It will be written when every run has ended." if self.engine.computing else "Writing…"
        if self.notice:
            return self.notice
        if not self.comparison.started:
            return "Click Run to watch the algorithms approach the front."
        if self.engine.computing and self.engine.pool.compiling:
            return f"{COMPILING}…"
        if self._ran != self.setup:
            return "The set-up has changed. Click Run to see its results."
        if computing := sum(run.state is State.COMPUTING for run in runs):
            return f"Computing: {len(runs) - computing} of {len(runs)} runs have ended."
        if failed := sum(run.state is State.FAILED for run in runs):
            return f"{failed} of {len(runs)} runs failed; their panels say why."
        ended = "Stopped" if any(run.state is State.STOPPED for run in runs) else "Finished"
        return f"{'Playing' if self.clock.playing else ended}. Drag the timeline, or click a point."

    @property
    def can_export(self) -> bool:
        usable = self.engine.computing or any(self.comparison.results.usable())
        return usable and not self.engine.writing

    def export(self, folder: Path) -> None:
        try:
            check_writable(folder)
        except InputError as error:
            self.on_error(f"Nothing was exported: {error}.")
        else:
            self._write(partial(export, self.comparison.results, folder), "exported", lambda: None)

    def export_selection(self, path: Path) -> None:
        if self.selection:
            try:
                self.notice = f"Exported to {self.selection.export(path)}"
            except InputError as error:
                self.on_error(f"Nothing was exported: {error}.")
            self.on_change()

    # Fronts from elsewhere

    @property
    def has_imports(self) -> bool:
        comparison = self.comparison
        return comparison.problem.front_source == "imported" or any(
            r.imported for r in comparison.results.runs
        )

    def import_fronts(self, fronts: dict[str, Matrix], alone: Problem | None = None) -> None:
        """As contestants on the problem on screen, or in place of everything on a problem of their own."""
        old = self.comparison
        if alone:
            self._rearrange(alone, [], fronts)
        else:
            self._rearrange(old.problem, old.computed, old.imported | fronts)
        self.notice = f"Imported {counted(len(fronts), 'front')}."
        self.notice += " Click Run to see the algorithms beside them." * (not alone and not old.computed)

    def import_reference(self, front: Matrix | None) -> None:
        """None takes it away again, and the imported contestants too."""
        old, unchanged = self.comparison, self._ran == self.setup
        others = {name: each for name, each in self.setup.fronts.items() if name != old.problem.name}
        self.edit(
            self.setup.but(fronts=others if front is None else others | {old.problem.name: Front(front)})
        )
        self._ran = self.setup if unchanged else self._ran
        problem = old.problem.with_front(front)
        if front is None:
            problem = problem.with_front(None, "known")
            with contextlib.suppress(InputError, NotAllowed):
                if (plain := self.setup.study().problems[0]).name == problem.name:
                    problem = problem.with_front(plain.reference_front(), plain.front_source)
        if old.started:
            self._rearrange(problem, old.computed, {} if front is None else old.imported)

    def _rearrange(self, problem: Problem, runs: list[Run], fronts: dict[str, Matrix]) -> None:
        study, kept = rearranged(self.comparison.study, problem, runs, fronts)
        if not kept:
            self.engine.drop()
            self._show(Comparison(Results(Setup().study()), started=False))
            self.edit(self.setup)
            return
        self._ran = self._ran if runs else self.setup
        self._show(Comparison(self.engine.start(study, kept), started=True))
        self.clock.reach = self.comparison.reach
        self.seek(self.clock.end)

    # The file

    @property
    def unsaved(self) -> bool:
        """Whether there are runs on screen that no store holds."""
        runs = self.comparison.results.runs
        return not self._stored and (self.engine.computing or any(run.frames for run in runs))

    @property
    def run_drops_work(self) -> bool:
        """Running the same set-up again gives the same runs, so it loses nothing."""
        return self.unsaved and self._ran != self.setup

    def save(self, path: Path, then: Callable[[], None] = lambda: None) -> None:
        """Once every run has ended. `then` is called if it has worked."""
        comparison = self.comparison

        def saved() -> None:
            if self.comparison is comparison:
                self.path, self._stored = path, True
            then()

        self._write(partial(save_comparison, comparison.results, path), "saved", saved)

    def open(self, results: Results, path: Path) -> None:
        """Show a saved comparison at its end, with its set-up if this version can run that."""
        if results.study.size != len(results.study.algorithms) or results.study.size > MOST_RUNS:
            raise InputError(f"{path} has a timeline, but is not a comparison of at most {MOST_RUNS} runs")
        self.engine.drop()
        self._show(Comparison(results, started=True))
        with contextlib.suppress(InputError):
            self.edit(Setup.from_study(results.study, self.setup.own))
        self._ran, self.path, self._stored = self.setup, path, True
        self.notice = f"Opened {path.name}. Press play, drag the timeline, or click a point."
        self.clock.reach = self.comparison.reach
        self.seek(self.clock.end)

    def replay(self, study: Study, notice: str) -> None:
        """Make again a run that a study's store holds the result of."""
        require(study)
        self.edit(Setup.from_study(study, self.setup.own))
        self.run(study)
        self._stored, self.notice = True, notice

    def _write(self, files: Callable[[], Path], verb: str, then: Callable[[], None]) -> None:
        def ended(future: Future[Path]) -> None:
            try:
                self.notice = f"{verb.capitalize()} to {future.result()}"
            except InputError as error:
                self.on_error(f"Nothing was {verb}: {error}.")
            else:
                then()

        self.engine.write(files, ended)
        self.on_change()

    def _show(self, comparison: Comparison) -> None:
        self.comparison, self._framing, self._easing = comparison, Framing(comparison), False
        self.selection = self._chosen_view = None
        self.path, self._stored = None, False
        if max(self.axes) >= comparison.problem.n_obj:
            self.axes = (0, 1)
        start = min(algorithm.population for algorithm in comparison.study.algorithms)
        self.clock = Clock(start, comparison.study.evaluations, position=start, speed=self.clock.speed)
        self.moment = comparison.at(start)

    def _settle(self) -> None:
        self.moment = self.comparison.at(self.clock.position)
        self.on_change()
