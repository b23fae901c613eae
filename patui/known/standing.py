"""Where a code of some size stands. The app, the commands and the studies all say it from here.

A code is compared with the literature only where its very cell has a listed value. Elsewhere a
far larger code may well be published, so the bound is just the largest that patui knows of.
"""

from enum import StrEnum
from typing import NamedTuple

from patui.known.bounds import Bounds, proven_upper
from patui.known.bounds.evidence import Evidence
from patui.quantities import format_size


class Rank(StrEnum):
    OPTIMAL = "optimal"
    ABOVE = "above"
    LEVEL = "level"
    SHORT = "short"


class Yardstick(NamedTuple):
    """A size to compare a code with."""

    size: int
    label: str
    """For a table or a chart."""
    phrase: str
    """For a sentence."""
    listed: bool = False


class Standing(NamedTuple):
    rank: Rank
    size: int
    against: Yardstick

    @property
    def above_the_literature(self) -> bool:
        return self.rank is Rank.ABOVE and self.against.listed

    def __str__(self) -> str:
        mark = self.against
        gap, whole = format_size(abs(mark.size - self.size)), format_size(mark.size)
        return {
            Rank.OPTIMAL: "Optimal: it meets a proven upper bound.",
            Rank.ABOVE: f"Above {mark.phrase}, {whole}.",
            Rank.LEVEL: f"Level with {mark.phrase}.",
            Rank.SHORT: f"{'Far' if gap == whole else gap} short of {mark.phrase}, {whole}.",
        }[self.rank]

    def brief(self) -> str:
        """For the frame of a panel."""
        percent = 100 * self.size // self.against.size
        relation = {
            Rank.ABOVE: "Above",
            Rank.LEVEL: "Level with",
            Rank.SHORT: f"{percent}% of" if percent else "Under 1% of",
        }.get(self.rank)
        size, label = format_size(self.against.size, 9), self.against.label
        mark = f"the optimum, {size}" if label == "optimum" else f"the {size} {label}"
        return f"{relation} {mark}" if relation else "Proven optimal"


def standing(size: int, known: Bounds) -> Standing:
    mark = yardstick(known)
    if size >= proven_upper(known.instance):
        return Standing(Rank.OPTIMAL, size, mark)
    if size < known.lower:
        return Standing(Rank.SHORT, size, mark)
    if known.literature is not None and size > known.listed:  # and so above the constructions too
        mark = _listed(known.literature, known)
    return Standing(Rank.ABOVE if size > mark.size else Rank.LEVEL, size, mark)


def yardstick(known: Bounds) -> Yardstick:
    """The lower bound, under the name that it has earned."""
    if known.exact:
        return Yardstick(known.lower, "optimum", "the optimum")
    if known.lower == known.literature:
        return _listed(known.lower, known)
    return Yardstick(known.lower, "known to patui", "the largest that patui knows of")


def _listed(size: int, known: Bounds) -> Yardstick:
    if known.literature_evidence is Evidence.UNCHECKED:
        return Yardstick(size, "recalled", "the recalled value listed here", listed=True)
    return Yardstick(size, "listed", "the value listed here", listed=True)
