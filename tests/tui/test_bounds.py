import numpy as np

from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.known.comparison import known_sizes
from patui.search.progress import Status
from patui.tui.bounds.grid import mark


def test_marks_tell_apart_optimal_at_hand_and_published():
    instances = [(8, 6), (7, 5), (6, 5), (24, 23)]
    known = [known_sizes(Instance(*instance)) for instance in instances]
    known[2] = known[2]._replace(ready=known[2].ready._replace(value=12))
    marks = list(map(mark, known))
    assert marks == ["★", "●", "☆", "○"]


async def test_own_best_stands_beside_the_best_known_and_enter_searches(opened, store):
    store.add_code(Code([np.roll(range(7), shift) for shift in range(7)]), 5, "mine")
    async with opened() as user:
        await user.fill(searcher="random")
        await user.press("4")
        assert "7/78" in user.screen
        assert "n = 7, d = 5" in user.screen
        await user.press("up", "up", "up", "enter")  # the cursor keeps to d <= n
        assert "Proven optimal" in user.screen
        await user.press("4", "g")
        await user.fill(instance="256 200")
        await user.press("enter")
        assert "n = 256, d = 200" in user.screen
        assert "│256 " in user.screen  # the cursor's row, though the panel below has grown
    assert (store.get("random-4-4").status, store.get("random-4-4").size) == (Status.OPTIMAL, 4)
