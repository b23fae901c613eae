"""What is known about M(n,d), the size of the largest code of length n and distance d."""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

from patui.known.bounds import formulas, literature
from patui.known.bounds.evidence import Bound, Evidence, largest, smallest
from patui.known.offers import Offer, best_construction, best_offer
from patui.limits import MAX_LENGTH, check_instance
from patui.quantities import format_power, parse_flag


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
        plain = {k: v.value if isinstance(v, Evidence) else v for k, v in asdict(self).items()}
        return plain | {"search_space_log10": log10 if log10 < math.inf else None}


def bounds(n: int, d: int, *, equidistant: bool = False) -> Bounds:
    """The best lower and upper bounds on the size of a code, each with its source."""
    check_instance(n, d)
    equidistant = parse_flag(equidistant, "equidistant")
    greedy = None if equidistant else formulas.gilbert_varshamov(n, d)
    available = _supplied(best_offer(n, d, equidistant=equidistant))
    constructed = _supplied(best_construction(n, d, equidistant=equidistant))
    candidates = [constructed, *literature.lower_bounds(n, d, equidistant)]
    if greedy is not None:
        candidates += [Bound(greedy, "Gilbert-Varshamov"), *_on_paper(n, d)]
    listed = largest(candidates)
    lower = largest([available, listed])
    upper = smallest(_upper_bounds(n, d, equidistant))
    exact = lower.value == upper.value and lower.evidence.proven and upper.evidence.proven
    return Bounds(
        *(n, d, equidistant, greedy, formulas.sphere_packing(n, d), formulas.deza_frankl(n, d)),
        *lower,
        *upper,
        exact,
        *listed,
        *(available.value, available.source),
        *(literature.listed_value(n, d, equidistant) or ()),
    )


def proven_upper(n: int, d: int, *, equidistant: bool = False) -> int:
    """The least upper bound that rests on a theorem or on a value read in its source."""
    check_instance(n, d)
    return min(bound.value for bound in _upper_bounds(n, d, equidistant) if bound.evidence.proven)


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
        offer = best_construction(longer, d)
        size = -(-offer.size // math.perm(longer, longer - n))
        yield Bound(size, f"from ({longer},{d}), {offer.origin}")


def _upper_bounds(n: int, d: int, equidistant: bool) -> list[Bound]:
    found = [
        Bound(formulas.deza_frankl(n, d), "Deza-Frankl"),
        Bound(formulas.sphere_packing(n, d), "sphere packing"),
        *literature.upper_bounds(n, d),
    ]
    if equidistant:
        found.append(Bound(formulas.equidistant_rank(n), "rank of the permutation matrices"))
        if d == 1:
            found.append(Bound(1, "no two permutations are at distance 1"))
        if d == 2:
            found.append(Bound(2, "permutations at distance 2 differ in parity"))
    return found
