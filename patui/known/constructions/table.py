"""The best recipe for each n and d, out of some recipes and all that follows from them."""

from collections import defaultdict
from collections.abc import Iterable

from patui.known.constructions.recipe import Recipe


def merit(recipe: Recipe) -> tuple[int, int, int]:
    """More words first; of equal codes the more distant, and then the less lengthened."""
    return recipe.size, recipe.d, recipe.n


class Table:
    """Chains shortening and contraction on sizes alone. No word is made."""

    def __init__(self, recipes: Iterable[Recipe]) -> None:
        by_length: dict[int, list[Recipe]] = defaultdict(list)
        for recipe in recipes:
            by_length[recipe.n].append(recipe)
        self._fronts: dict[int, list[Recipe]] = {}
        for n in range(max(by_length, default=0), 1, -1):
            self._fronts[n] = _front(by_length[n])
            for recipe in self._fronts[n]:
                by_length[n - 1] += recipe.shorter()
        self._lengthened: dict[int, list[Recipe]] = {1: []}

    def best(self, n: int, d: int) -> Recipe | None:
        """The largest code of length n or less whose distance is d or more."""
        for length in range(len(self._lengthened) + 1, n + 1):
            own = self._fronts.get(length, [])
            self._lengthened[length] = _front(own + self._lengthened[length - 1])
        return next((recipe for recipe in reversed(self._lengthened[n]) if recipe.d >= d), None)


def _front(recipes: list[Recipe]) -> list[Recipe]:
    """Those that no other matches in both distance and size, by falling distance."""
    front: list[Recipe] = []
    for recipe in sorted(recipes, key=lambda recipe: (-recipe.d, -recipe.size)):
        if not front or recipe.size > front[-1].size:
            front.append(recipe)
    return front
