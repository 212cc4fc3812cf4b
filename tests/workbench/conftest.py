import time

import pytest

from workbench.model.compare import CompareModel
from workbench.model.setup import Setup


@pytest.fixture(scope="module")
def engine():
    """Shared, so that its workers stay warm from test to test."""
    from workbench.model.engine import Engine

    shared = Engine()
    yield shared
    shared.close()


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
