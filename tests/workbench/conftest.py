import multiprocessing
import time
from pathlib import Path

import pytest

from moea.study.pool import Pool
from workbench.model.compare import CompareModel
from workbench.model.engine import Engine
from workbench.model.setup import Setup

HERE = Path(__file__).parent
# It stays warm from module to module, and never grows: a new worker takes longer than any run here.
POOL = Pool(2)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_teardown(nextitem):
    try:
        return (yield)
    finally:
        if nextitem is None or HERE not in nextitem.path.parents:
            POOL.close()


@pytest.fixture(scope="module", autouse=True)
def no_worker_outlives_its_module():
    """Except those of `POOL`."""
    yield
    assert set(multiprocessing.active_children()) <= {worker.process for worker in POOL._workers}


@pytest.fixture(scope="module")
def engine():
    shared = Engine(POOL)
    yield shared
    shared.drop()
    shared.surveys.want(None)
    while shared.busy:
        shared.poll()
        time.sleep(0.01)
    shared._writer.shutdown()


@pytest.fixture
def model(engine):
    made = CompareModel(Setup(problem="tnk", evaluations=1000, population=20, references=False))
    made.engine = engine
    made.viewer.shading = False  # sampling takes a second
    yield made
    made.stop()


@pytest.fixture
def finish(model):
    """Run the set-up or a study, wait for it with the clock at its start, and go to the end."""

    def run(study=None):
        model.run(study)
        while not model.engine.done:
            model.tick(0)
            time.sleep(0.01)
        model.tick(0)
        model.seek(model.clock.end)
        return model.moment.standings

    return run
