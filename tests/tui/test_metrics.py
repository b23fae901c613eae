import numpy as np

import patui


async def test_a_metric_is_chosen_in_the_form_and_follows_the_session(opened, store):
    async with opened() as user:
        assert all(label in user.screen for label in ("Metric", "Fitness", "Policy"))
        await user.fill(n=5, d=9)
        assert "cannot exceed" in user.hint
        await user.fill(metric="kendall", searcher="auto")
        assert "Kendall (5,9) bounds" in user.screen
        await user.press("s")
        assert "Proven optimal" in user.screen
        await user.press("escape", "2")
        assert "kendall" in user.screen
        await user.press("enter")
        assert "Kendall, on orderings" in user.screen
        await user.press("4")
        assert "Kendall distance d" in user.screen and "n = 5, d = 9" in user.screen
        await user.press("m")
        assert "Chebyshev distance d" in user.screen and "n = 5, d = 4" in user.screen
        await user.press("f")
        assert "Chebyshev (5,4) bounds" in user.screen
    assert store.get("auto-5-9-kendall").instance.metric == "kendall"


async def test_an_ordering_is_drawn_as_charges_and_its_export_names_its_form(opened, store):
    store.add_code(patui.Code([[1, 2, 0]], metric="kendall"), 1, "one")
    async with opened((140, 40)) as user:
        await user.press("3")
        assert "Word 0 in flash memory" in user.screen
        assert all(line in user.screen for line in ("2  ▇▇ ·· ··", "1  ▇▇ ·· ▇▇", "0  ▇▇ ▇▇ ▇▇"))
        await user.press("e", "enter")
        assert user.toasts[-1].endswith("The words are orderings.")


async def test_a_file_of_rank_vectors_is_noticed(opened):
    np.savetxt("ranks.txt", [[0, 1, 3, 2], [0, 3, 1, 2]], "%d")
    async with opened() as user:
        await user.press("o")
        await user.fill(file="ranks.txt", metric="kendall")
        await user.press("enter")
        assert "minimum 1" in user.screen or "exactly 1" in user.screen
        assert "Read as rank vectors" in user.screen


async def test_a_long_block_is_tried_out_and_simulated_in_flash_memory(opened, store):
    store.add_code(patui.construct("systematic:32"), 3, "block")
    async with opened() as user:
        await user.press("3", "c")
        await user.until(lambda: "✓ Decoded: Hello" in user.screen)
        assert "Swaps" in user.screen and "Erasures" not in user.screen
        await user.fill(errors=3)
        await user.until(lambda: "✗ too damaged" in user.screen)
        await user.press("escape", "s")
        await user.until(lambda: "a cell drops" in user.screen)
        assert "block in flash memory" in user.screen
