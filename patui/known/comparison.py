"""Comparing the size of a code with what is known. All the front ends take their words from here.

A code is compared only with a size that has a source. An unconfirmed value is one that a language
model recalled and that nobody has found in a paper. It is shown beside the comparison, so that
passing a published size is not mistaken for a record, but nothing is concluded from it.
"""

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
from patui.quantities import format_size

_INSTANCES_CACHED = 4096  # more than fit on a screen, which is drawn many times a second
_BRIEF_DIGITS = 9


class Reference(NamedTuple):
    """The size that a code is compared with."""

    size: int
    label: str
    """A name for it in a table or a chart: optimum, published, patui has or lower bound."""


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
            return Reference(self.lower.value, "optimum")
        if self.published:
            return Reference(self.published.value, "published")
        own = self.lower.value == self.ready.value
        return Reference(self.lower.value, "patui has" if own else "lower bound")

    def compared(self, size: int) -> str:
        """Return a few sentences on how a code of this size compares."""
        if size >= self.proven_upper:
            return "Optimal: it meets a proven upper bound."
        reference, label = self.reference
        ready = f"patui has a code of {_words(self.ready.value)} ready."
        if label in ("optimum", "published"):
            name = "the optimum" if self.exact else "the published size"
            sentences = [f"{_difference(size, reference)} {name}, {format_size(reference)}."]
            sentences += [ready] * (size < self.ready.value != reference)
        else:
            sentences = [f"This code has {_words(size)}, and {ready}"]
            if size == self.ready.value:
                sentences = ["It is as large as the code that patui has ready."]
            if size < reference and label == "lower bound":
                sentences.append(f"One of {format_size(reference)} is known to exist.")
            elif not self.unconfirmed:
                sentences.append("A larger one may have been published.")
        if self.unconfirmed:
            value = format_size(self.unconfirmed.value)
            sentences.append(f"An unconfirmed value, with no source, is {value}.")
        return " ".join(sentences)

    def briefly_compared(self, size: int) -> str:
        """Return a few words on how a code of this size compares, for the frame of a panel."""
        if size >= self.proven_upper:
            return "Proven optimal"
        reference, label = self.reference
        shown = format_size(reference, _BRIEF_DIGITS)
        if size >= reference:
            stated = f"{label if label.startswith('patui') else label.capitalize()} {shown}"
            other = self.unconfirmed and format_size(self.unconfirmed.value, _BRIEF_DIGITS)
            return f"{stated}, unconfirmed {other}" if other else stated
        percent = 100 * size // reference
        whole = {"patui has": f"patui's {shown}", "published": f"the published {shown}"}
        share = f"{percent}%" if percent else "Under 1%"
        return f"{share} of {whole.get(label, f'the {label}, {shown}')}"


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


def _words(size: int) -> str:
    return "1 word" if size == 1 else f"{format_size(size)} words"


def _difference(size: int, reference: int) -> str:
    gap = format_size(abs(size - reference))
    if size == reference:
        return "Equal to"
    if size > reference:
        return f"{gap} more than"
    return f"{'Far' if gap == format_size(reference) else gap} fewer than"
