import pytest

from patui.search.progress import Status
from patui.sessions.store import Store
from patui.studies.grid import Grid
from patui.studies.report import Report
from patui.studies.store import Studies
from patui.studies.worker import FinishedRun


@pytest.fixture
def store():
    with Store() as store:
        yield store


@pytest.fixture
def studies(store):
    return Studies(store.db)


@pytest.fixture
def made_up(studies):
    """Makes the report of a study whose sizes come from `size(cell, repetition)`, not a search."""

    def make(size, instances="7,5", name=None, **options):
        study = studies.add(Grid.create(instances, seed=1, **options), name)
        grid = study.grid
        for number in range(1, len(grid) + 1):
            cell = grid.settings(number)
            found = size(cell, grid.repetition_of(number))
            studies.record(study, number, FinishedRun(cell.seed, found, 100, 0.5, Status.FINISHED))
        return Report.of(studies, studies.get(study.name))

    return make
