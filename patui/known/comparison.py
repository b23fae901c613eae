"""Comparing the size of a code with what is known. All the front ends take their words from here.

A code is compared only with a size that has a source. An unconfirmed value is one that a language
model recalled and that nobody has found in a paper. It is kept apart, for the listings of bounds,
and no comparison mentions it.
"""

from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from patui.codes.instance import Instance
from patui.known.available import best_available
from patui.known.bounds import (
    all_lower_bounds,
    all_upper_bounds,
    published_sizes,
    ready_bound,
    shortened_ready,
)
from patui.known.bounds.evidence import Bound, Evidence, largest, smallest
from patui.quantities import counted, format_size

_INSTANCES_CACHED = 4096  # more than fit on a screen, which is drawn many times a second
_BRIEF_DIGITS = 9


class Standard(StrEnum):
    """The kinds of size that a code may be compared with, as a table or a chart names them."""

    OPTIMUM = "optimum"
    PUBLISHED = "published"
    READY = "patui has"
    LOWER_BOUND = "lower bound"

    def naming(self, size: str) -> str:
        """Return a phrase for a size of this kind, such as "the published 77"."""
        return {
            Standard.OPTIMUM: f"the optimum, {size}",
            Standard.PUBLISHED: f"the published {size}",
            Standard.READY: f"patui's {size}",
            Standard.LOWER_BOUND: f"the lower bound, {size}",
        }[self]


class Reference(NamedTuple):
    """The size that a code is compared with."""

    size: int
    label: Standard


class KnownSizes(NamedTuple):
    """What is known about the largest code of an instance, with unconfirmed values kept apart."""

    ready: Bound
    """The largest code that patui has without a search."""
    lower: Bound
    """The largest lower bound that has a source, which may be `ready`."""
    upper: Bound
    """The smallest upper bound."""
    proven_upper: int
    """The smallest upper bound that is a theorem, or was read in its source."""
    published: Bound | None
    """The published size for this very instance, unless a general construction does better."""
    unconfirmed: Bound | None
    """An unconfirmed lower bound, if it is larger than any that is published or constructed."""

    @property
    def exact(self) -> bool:
        """Whether `lower` is proven to be the optimum."""
        return self.lower.value == self.proven_upper and self.lower.evidence.proven

    @property
    def reference(self) -> Reference:
        if self.exact:
            return Reference(self.lower.value, Standard.OPTIMUM)
        if self.published:
            return Reference(self.published.value, Standard.PUBLISHED)
        own = self.lower.value == self.ready.value
        return Reference(self.lower.value, Standard.READY if own else Standard.LOWER_BOUND)

    def compared(self, size: int) -> str:
        """Return a few sentences on how a code of this size compares."""
        if size >= self.proven_upper:
            return "Optimal: it meets a proven upper bound."
        reference, standard = self.reference
        gap, shown = _difference(size, reference), format_size(reference)
        if standard is Standard.OPTIMUM:
            sentences = [f"{gap} the optimum, {shown}."]
        elif self.published and size > reference:
            source = self.published.dated_source
            sentences = [f"{gap} the {shown} published in {source}. Later work may have more."]
        elif self.published:
            sentences = [f"{gap} the published size, {shown}."]
        else:
            return self._compared_with_ready(size)
        if size < self.ready.value != reference:
            sentences.append(f"patui has a code of {counted(self.ready.value, 'word')} ready.")
        return " ".join(sentences)

    def _compared_with_ready(self, size: int) -> str:
        """Return the comparison for an instance that has no published size."""
        ours, theirs = counted(size, "word"), counted(self.ready.value, "word")
        first = f"This code has {ours}, and patui has a code of {theirs} ready."
        if size == self.ready.value:
            first = "It is as large as the code that patui has ready."
        if max(size, self.ready.value) < self.lower.value:
            return f"{first} One of {format_size(self.lower.value)} is known to exist."
        return f"{first} A larger one may have been published."

    def briefly_compared(self, size: int) -> str:
        """Return a few words on how a code of this size compares, for the frame of a panel."""
        if size >= self.proven_upper:
            return "Proven optimal"
        reference, standard = self.reference
        whole = standard.naming(format_size(reference, _BRIEF_DIGITS))
        if size >= reference:
            return f"{_difference(size, reference)} {whole}"
        percent = 100 * size // reference
        return f"{percent}% of {whole}" if percent else f"Under 1% of {whole}"


@lru_cache(maxsize=_INSTANCES_CACHED)
def _known_sizes(instance: Instance, ready: Bound) -> KnownSizes:
    lowers, unconfirmed = _split(all_lower_bounds(instance))
    uppers = all_upper_bounds(instance)  # all of these have a source
    without_catalogue, upper = largest(lowers), smallest(uppers)
    published, _ = _split(published_sizes(instance))
    published = [bound for bound in published if bound.value >= without_catalogue.value]
    unconfirmed = [bound for bound in unconfirmed if bound.value > without_catalogue.value]
    if not any(bound in published_sizes(instance) for bound in unconfirmed):
        # One that is only carried over from another instance matters only if it is the largest.
        unconfirmed = [bound for bound in unconfirmed if bound.value > ready.value]
    return KnownSizes(
        ready=ready,
        lower=largest([ready, without_catalogue, *shortened_ready(instance)]),
        upper=upper,
        proven_upper=min(bound.value for bound in uppers if bound.evidence.proven),
        published=largest(published) if published else None,
        unconfirmed=largest(unconfirmed) if unconfirmed else None,
    )


def known_sizes(instance: Instance) -> KnownSizes:
    return _known_sizes(instance, ready_bound(best_available(instance)))


def _split(bounds: list[Bound]) -> tuple[list[Bound], list[Bound]]:
    """Return the bounds that have a source, and those that are unconfirmed."""
    sourced = [bound for bound in bounds if bound.evidence is not Evidence.UNCHECKED]
    return sourced, [bound for bound in bounds if bound.evidence is Evidence.UNCHECKED]


def _difference(size: int, reference: int) -> str:
    gap = format_size(abs(size - reference))
    if size == reference:
        return "Equal to"
    if size > reference:
        return f"{gap} more than"
    return f"{'Far' if gap == format_size(reference) else gap} fewer than"
