"""Searching for a given number of words at as large a distance as possible.

Words are first added one by one at a distance that is easy to reach. Then the distance is raised
whenever `repair` has removed every conflict. It rises by large steps while those succeed quickly,
and in the end by 1 at a time. The path of the search depends on no limit, so a run that is stopped
after some evaluations can be repeated with that budget.
"""

import time
from collections.abc import Callable

import numpy as np

from patui.arrays import Words
from patui.codes.instance import Instance
from patui.kernels.rng import new_rng
from patui.kernels.tally import new_tally
from patui.quantities import MAX_COUNT
from patui.search.design.request import Watcher
from patui.search.repair.draft import TALLY, add_orbit, repair
from patui.search.repair.setup import (
    WORK_PER_EVALUATION,
    compile_kernels,
    cyclic_group,
    new_draft,
    require,
)

_SLICE = 30_000_000  # work between two checks for a stop, in units of about a nanosecond
_FIRST_STEPS = 8  # the first step covers this share of the way to the upper bound
_PATIENCE = 4  # a large step is halved once it has cost this share of all the work so far


def climb(
    first: Instance,
    size: int,
    ceiling: int,
    budget: int | None,
    seconds: float | None,
    must_finish: bool,
    watcher: Watcher,
    offer: Callable[[Words, int, int], None],
) -> tuple[Words | None, int]:
    """Return the best words found at the distance of `first` or more, or else None.

    Also return the budget that repeats the search. With `must_finish`, the budget and the time
    apply only once that first distance is reached. A stop by the watcher applies at once.
    Between slices, `offer` is given the best words so far, their distance and a budget that finds
    them.
    """
    compile_kernels()
    n, d, metric, tally = first.n, first.d, first.metric, new_tally(*TALLY)
    nothing = np.empty((0, n), np.uint8)
    draft = new_draft(first, cyclic_group(metric, n, 1), nothing, size, tally, new_rng(0))
    budget, began = budget or MAX_COUNT, time.perf_counter()
    best, reached, step, give_up = None, 0, max(1, (ceiling - d) // _FIRST_STEPS), MAX_COUNT
    found_by = 0
    while reached < ceiling and not (best is None and watcher.stop.is_set()):
        work, obliged = int(tally["work"]), must_finish and best is None
        time_spent = (time.perf_counter() - began) / seconds if seconds else 0
        if watcher.stop.is_set() or (time_spent >= 1 and not obliged):
            budget = min(budget, _evaluations(work))  # so it ends just as that budget would
        limit = MAX_COUNT if obliged else min(MAX_COUNT, budget * WORK_PER_EVALUATION)
        if work >= limit:
            return best, budget
        if best is None:
            words = int(tally["orbits"])
            watcher.show((words / size) ** 2, f"{words:,} words at distance {d}")
        else:
            watcher.show(max(time_spent, work / limit), f"distance {reached}, trying {d}")
            offer(best, reached, found_by)
        if repair(draft, min(work + _SLICE, give_up, limit)):
            if tally["orbits"] < size:
                if tally["work"] < limit:
                    add_orbit(draft)
                continue
            best, reached, found_by = draft.words.copy(), d, _evaluations(int(tally["work"])) + 1
        elif tally["work"] >= give_up:
            step //= 2
        else:
            continue
        d = min(ceiling, reached + step)
        require(draft, metric, d)
        draft.suspects[:] = True
        work = int(tally["work"])
        give_up = work + max(_SLICE, work // _PATIENCE) if step > 1 else MAX_COUNT
    return best, min(budget, _evaluations(int(tally["work"])) + 1)


def _evaluations(work: int) -> int:
    return max(1, -(-work // WORK_PER_EVALUATION))
