"""A bound, where it comes from, and how far that can be trusted."""

import re
from enum import StrEnum
from typing import NamedTuple

_YEAR = re.compile(r"\b(19|20)\d\d\b(?!\.\d)")
_ARXIV_NUMBER = re.compile(r"arXiv (\d\d)\d\d\.\d+")  # it starts with the year and the month
_EDITIONS = {"Handbook of Combinatorial Designs": "2007"}


class Evidence(StrEnum):
    """How a bound is known, from the most trustworthy to the least."""

    THEOREM = "theorem"  # a formula or a construction
    VERIFIED = "verified"  # a code in patui's catalogue
    READ = "read"  # seen in the cited paper or its abstract
    QUOTED = "quoted"  # seen in a third party's citation of that paper
    UNCHECKED = "unchecked"  # a language model's recollection, which has no source

    @property
    def proven(self) -> bool:
        """Whether a value with this mark may stop a search or call a code optimal."""
        return self not in (Evidence.QUOTED, Evidence.UNCHECKED)


_WEAKNESS = {evidence: rank for rank, evidence in enumerate(Evidence)}


class Bound(NamedTuple):
    value: int
    source: str
    evidence: Evidence = Evidence.THEOREM

    @property
    def dated_source(self) -> str:
        """The source with its year, which tells a reader how far out of date it may be."""
        if _YEAR.search(self.source):
            return self.source
        if preprint := _ARXIV_NUMBER.search(self.source):
            return f"{self.source} (20{preprint[1]})"
        years = (year for title, year in _EDITIONS.items() if title in self.source)
        return f"{self.source} ({next(years, 'undated')})"


def largest(candidates: list[Bound]) -> Bound:
    """Return the best lower bound. A tie goes to the strongest evidence, and then to the first."""
    return min(candidates, key=lambda bound: (-bound.value, _WEAKNESS[bound.evidence]))


def smallest(candidates: list[Bound]) -> Bound:
    """Return the best upper bound. A tie goes to the strongest evidence, and then to the first."""
    return min(candidates, key=lambda bound: (bound.value, _WEAKNESS[bound.evidence]))
