"""What is known about M(n,d), the size of the largest code of length n and distance d."""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any

from patui.codes.instance import Instance
from patui.known.bounds import formulas, literature
from patui.known.bounds.evidence import Bound, Evidence, largest, smallest
from patui.known.offers import Offer, best_construction, best_offer
from patui.limits import MAX_LENGTH
from patui.metrics import HAMMING, Metric
from patui.quantities import format_power


@dataclass(frozen=True)
class Bounds:
    """The bounds of one instance, as exact integers.

    `lower` is the larger of `listed`, which leaves patui's catalogue out, and `available`, the size
    that patui can hand over. `exact` means that `lower` is proven to be the optimum.
    `literature` is the size listed for this very cell, and None where patui lists none.
    `gilbert_varshamov` is None for equidistant codes, where it does not hold.
    """

    n: int
    d: int
    equidistant: bool
    gilbert_varshamov: int | None
    sphere_packing: int
    deza_frankl: int
    lower: int
    lower_source: str
    lower_evidence: Evidence
    upper: int
    upper_source: str
    upper_evidence: Evidence
    exact: bool
    listed: int
    listed_source: str
    listed_evidence: Evidence
    available: int
    available_source: str
    literature: int | None = None
    literature_source: str | None = None
    literature_evidence: Evidence | None = None
    metric: Metric = field(default=HAMMING, kw_only=True)

    @property
    def instance(self) -> Instance:
        return Instance(self.n, self.d, self.equidistant, self.metric)

    @property
    def search_space_log10(self) -> float:
        """The logarithm of C(n!, lower): the sets of words among which such a code lies."""
        return formulas.log10_subsets(self.n, self.lower)

    @property
    def search_space(self) -> str:
        """That number for people: 120, 1.05e16, or 10^(2.50e20) when the exponent is huge too."""
        log10 = self.search_space_log10
        if log10 < 9:
            return f"{math.comb(formulas.factorial(self.n), self.lower):,}"
        if log10 < 1e9:
            return format_power(log10)
        return f"10^({format_power(math.log10(log10))})" if log10 < math.inf else "over 10^(1e305)"

    def to_json(self) -> dict[str, Any]:
        log10 = self.search_space_log10
        plain = {k: str(v) if isinstance(v, str) else v for k, v in asdict(self).items()}
        return plain | {"search_space_log10": log10 if log10 < math.inf else None}


def bounds(instance: Instance) -> Bounds:
    """The best lower and upper bounds on the size of a code, each with its source."""
    n, d, equidistant = instance.n, instance.d, instance.equidistant
    greedy = None if equidistant else formulas.gilbert_varshamov(n, d)
    available = _supplied(best_offer(instance))
    constructed = _supplied(best_construction(instance))
    candidates = [constructed, *literature.lower_bounds(instance)]
    if greedy is not None:
        candidates += [Bound(greedy, "Gilbert-Varshamov"), *_on_paper(n, d)]
    listed = largest(candidates)
    lower = largest([available, listed])
    upper = smallest(_upper_bounds(instance))
    exact = lower.value == upper.value and lower.evidence.proven and upper.evidence.proven
    return Bounds(
        *(n, d, equidistant, greedy, formulas.sphere_packing(n, d), formulas.deza_frankl(n, d)),
        *lower,
        *upper,
        exact,
        *listed,
        *(available.value, available.source),
        *(literature.listed_value(instance) or ()),
        metric=instance.metric,
    )


def proven_upper(instance: Instance) -> int:
    """The least upper bound that rests on a theorem or on a value read in its source."""
    return min(bound.value for bound in _upper_bounds(instance) if bound.evidence.proven)


def _supplied(offer: Offer) -> Bound:
    evidence = Evidence.VERIFIED if offer.catalogued else Evidence.THEOREM
    return Bound(offer.size, offer.origin, evidence)


def _on_paper(n: int, d: int) -> Iterator[Bound]:
    """Codes that are proven to exist, though patui does not make them.

    No construction that shortening can leave out has n^5 words, so four steps are enough.
    """
    yield Bound(formulas.reed_solomon(n, d), "a coset of a Reed-Solomon code")
    for shorter in range(max(2, d, n - 2), n):  # just past a prime power, q leaps
        size = formulas.reed_solomon(shorter, d)
        yield Bound(size, f"from ({shorter},{d}), a coset of a Reed-Solomon code")
    for longer in range(n + 1, min(n + 4, MAX_LENGTH) + 1):
        offer = best_construction(Instance(longer, d))
        size = -(-offer.size // math.perm(longer, longer - n))
        yield Bound(size, f"from ({longer},{d}), {offer.origin}")


def _upper_bounds(instance: Instance) -> list[Bound]:
    n, d = instance.n, instance.d
    found = [
        Bound(formulas.deza_frankl(n, d), "Deza-Frankl"),
        Bound(formulas.sphere_packing(n, d), "sphere packing"),
        *literature.upper_bounds(n, d),
    ]
    if instance.equidistant:
        found.append(Bound(formulas.equidistant_rank(n), "rank of the permutation matrices"))
        if d == 1:
            found.append(Bound(1, "no two permutations are at distance 1"))
        if d == 2:
            found.append(Bound(2, "permutations at distance 2 differ in parity"))
    return found
