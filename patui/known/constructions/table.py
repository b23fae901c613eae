"""A table of the largest code for each length and distance, built from some recipes.

A recipe describes a code without making it. The table also holds every code that follows from the
recipes by shortening, contraction and lengthening (see `recipe.py`). For each length it keeps only
the Pareto front of distance and size.
"""

from collections import defaultdict
from collections.abc import Iterable

from patui.known.constructions.recipe import Recipe


def merit(recipe: Recipe) -> tuple[int, int, int]:
    """Return a key that prefers more words, then a larger distance, and then a greater length."""
    return recipe.size, recipe.d, recipe.n


class Table:
    """The best of some recipes, and of those that follow from them. No word is made."""

    def __init__(self, recipes: Iterable[Recipe]) -> None:
        by_length: dict[int, list[Recipe]] = defaultdict(list)
        for recipe in recipes:
            by_length[recipe.n].append(recipe)
        self.largest_distance = max((r.d for own in by_length.values() for r in own), default=0)
        self._fronts: dict[int, list[Recipe]] = {}
        for n in range(max(by_length, default=0), 1, -1):
            self._fronts[n] = _front(by_length[n])
            for recipe in self._fronts[n]:
                by_length[n - 1] += recipe.shorter()
        self._lengthened: dict[int, list[Recipe]] = {1: []}

    def best(self, n: int, d: int) -> Recipe | None:
        """Return the largest code with length at most n and distance at least d, if any."""
        for length in range(len(self._lengthened) + 1, n + 1):
            own = self._fronts.get(length, [])
            self._lengthened[length] = _front(own + self._lengthened[length - 1])
        return next((recipe for recipe in reversed(self._lengthened[n]) if recipe.d >= d), None)


def _front(recipes: list[Recipe]) -> list[Recipe]:
    """Return the Pareto front, in descending order of distance.

    A recipe is dropped if another is at least as good in both distance and size.
    """
    front: list[Recipe] = []
    for recipe in sorted(recipes, key=lambda recipe: (-recipe.d, -recipe.size)):
        if not front or recipe.size > front[-1].size:
            front.append(recipe)
    return front
