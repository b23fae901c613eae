"""Lower and upper bounds on M(n,d), the size of the largest code of length n and distance d.

The bounds come from formulas, from the codes that patui can make, and from tables of values in the
literature. Each carries its source, and an `Evidence` mark that says how far it can be trusted.
`bounds` gathers them all for one instance (a length, a distance and a metric) and picks the best.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

from patui.codes.instance import Instance
from patui.known.available import AvailableCode, best_available, best_construction
from patui.known.bounds import delsarte, formulas, literature, rank
from patui.known.bounds.evidence import Bound, Evidence, largest, smallest
from patui.known.constructions.rank import growth
from patui.limits import MAX_LENGTH
from patui.metrics import CHEBYSHEV, HAMMING, KENDALL, ULAM, Metric
from patui.quantities import format_power

Source = Callable[[Instance], Iterable[Bound]]


class _Sources(NamedTuple):
    """The functions that give one metric's bounds, beyond the bounds that every metric has."""

    lower: Sequence[Source] = ()
    upper: Sequence[Source] = ()
    published: Callable[[Instance], list[Bound]] = rank.published_sizes


# A metric that is left out of this table has only the bounds that every metric has.
_SOURCES: dict[Metric, _Sources] = {
    HAMMING: _Sources(
        lower=[formulas.existence_bounds, literature.lower_bounds],
        upper=[delsarte.upper_bounds, literature.upper_bounds, formulas.equidistant_bounds],
        published=literature.published_sizes,
    ),
    KENDALL: _Sources([partial(rank.lower_bounds, gain=growth)], [rank.kendall_bounds]),
    CHEBYSHEV: _Sources([partial(rank.lower_bounds, gain=growth)], [rank.chebyshev_bounds]),
    ULAM: _Sources([rank.lower_bounds], [rank.ulam_bounds]),
}


@dataclass(frozen=True)
class Bounds:
    """What is known about the size of the largest code of one instance, as exact integers.

    Attributes
    ----------
    lower, upper : int
        The best lower and upper bound. `lower_source` says where the first comes from, and
        `lower_evidence` how far it can be trusted. `upper`, `listed` and `literature` have the same
        two attributes. The evidence "unchecked" marks an unconfirmed value, with no source.
    exact : bool
        Whether `lower` is proven to be the optimum.
    available : int
        The size of the code that patui has ready, without a search.
    listed : int
        What `lower` would be without patui's catalogue of codes from its own searches.
    literature : int or None
        The largest published or unconfirmed size that patui holds for this very instance.
    gilbert_varshamov : int or None
        The Gilbert-Varshamov lower bound, or None for equidistant codes, where it does not hold.
    sphere_packing, deza_frankl : int
        The sphere-packing and Deza-Frankl upper bounds. For the Kendall, Chebyshev and Ulam
        distances, `deza_frankl` is the anticode bound.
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
        """The base-10 logarithm of C(n!, lower), which is the number of sets of `lower` words."""
        return formulas.log10_subsets(self.n, self.lower)

    @property
    def search_space(self) -> str:
        """The number of sets of `lower` words as text, such as 120, 1.05e16 or 10^(2.50e20)."""
        log10 = self.search_space_log10
        if log10 < 9:
            return f"{math.comb(math.factorial(self.n), self.lower):,}"
        if log10 < 1e9:
            return format_power(log10)
        return f"10^({format_power(math.log10(log10))})" if log10 < math.inf else "over 10^(1e305)"

    def to_json(self) -> dict[str, Any]:
        log10 = self.search_space_log10
        plain = {k: str(v) if isinstance(v, str) else v for k, v in asdict(self).items()}
        return plain | {"search_space_log10": log10 if log10 < math.inf else None}


def bounds(instance: Instance) -> Bounds:
    """Return the best lower and upper bounds on the size of a code, each with its source."""
    n, d, metric = instance.n, instance.d, instance.metric
    available = ready_bound(best_available(instance))
    listed = largest(all_lower_bounds(instance))
    lower = largest([available, listed, *shortened_ready(instance)])
    upper = smallest(all_upper_bounds(instance))
    exact = lower.value == upper.value and lower.evidence.proven and upper.evidence.proven
    published = published_sizes(instance)
    return Bounds(
        n=n,
        d=d,
        equidistant=instance.equidistant,
        metric=metric,
        gilbert_varshamov=None if instance.equidistant else metric.gilbert_varshamov(n, d),
        sphere_packing=metric.sphere_packing(n, d),
        deza_frankl=metric.anticode_bound(n, d),
        exact=exact,
        available=available.value,
        available_source=available.source,
        **_fields("lower", lower),
        **_fields("upper", upper),
        **_fields("listed", listed),
        **(_fields("literature", largest(published)) if published else {}),
    )


def proven_upper(instance: Instance) -> int:
    """Return the least upper bound that is a theorem, or that was read in the paper it is from."""
    return min(bound.value for bound in all_upper_bounds(instance) if bound.evidence.proven)


def ball_caveat(instance: Instance, radius: int) -> str:
    """Return a note for the name of a bound if the size of its ball is not known exactly.

    The bound is then still true, but weaker. If the size is exact, the note is empty.
    """
    n, metric = instance.n, instance.metric
    exact = metric.ball_size(n, radius) == metric.least_ball_size(n, radius)
    return "" if exact else ", from a bound on the ball"


def _fields(name: str, bound: Bound) -> dict[str, Any]:
    return {name: bound.value, f"{name}_source": bound.source, f"{name}_evidence": bound.evidence}


def ready_bound(code: AvailableCode) -> Bound:
    """Return the lower bound that one of patui's own codes proves."""
    return Bound(code.size, code.origin, Evidence.VERIFIED if code.catalogued else Evidence.THEOREM)


def shortened_ready(instance: Instance) -> list[Bound]:
    """Return the bound from shortening patui's next longer code, which it may not be able to do."""
    n, d = instance.n + 1, instance.d
    if instance.equidistant or not instance.metric.counts_places or n > MAX_LENGTH:
        return []
    longer = best_available(replace(instance, n=n))
    source = f"from ({n},{d}), {longer.origin}"
    return [Bound(-(-longer.size // n), source, Evidence.VERIFIED)] if longer.catalogued else []


def published_sizes(instance: Instance) -> list[Bound]:
    """Return the published and unconfirmed sizes that patui holds for this very instance."""
    return _SOURCES.get(instance.metric, _Sources()).published(instance)


def all_lower_bounds(instance: Instance) -> list[Bound]:
    """Return every lower bound that does not depend on patui's catalogue."""
    found = [ready_bound(best_construction(instance))]
    if not instance.equidistant:
        greedy = instance.metric.gilbert_varshamov(instance.n, instance.d)
        found.append(Bound(greedy, "Gilbert-Varshamov" + ball_caveat(instance, instance.d - 1)))
    return found + _gathered(_SOURCES.get(instance.metric, _Sources()).lower, instance)


def all_upper_bounds(instance: Instance) -> list[Bound]:
    n, d, metric = instance.n, instance.d, instance.metric
    return [
        Bound(metric.anticode_bound(n, d), metric.anticode_name),
        Bound(metric.sphere_packing(n, d), "sphere packing" + ball_caveat(instance, (d - 1) // 2)),
        *_gathered(_SOURCES.get(metric, _Sources()).upper, instance),
    ]


def _gathered(sources: Sequence[Source], instance: Instance) -> list[Bound]:
    return [bound for source in sources for bound in source(instance)]
