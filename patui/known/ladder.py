"""Everything that is known about the largest code of an instance, as one list in order of size."""

from collections.abc import Iterator
from enum import IntEnum, auto
from typing import NamedTuple

from patui.codes.instance import Instance
from patui.known.bounds import ball_caveat
from patui.known.bounds.evidence import Bound, Evidence
from patui.known.comparison import KnownSizes, Standard, known_sizes


class Role(IntEnum):
    """Why a size is on the ladder. Where they do not all fit, the later ones are left out."""

    REFERENCE = auto()
    GILBERT_VARSHAMOV = auto()
    SPHERE_PACKING = auto()
    READY = auto()
    UPPER_BOUND = auto()
    OWN = auto()
    LOWER_BOUND = auto()
    ANTICODE = auto()
    UNCONFIRMED = auto()


class Rung(NamedTuple):
    """One size on the ladder."""

    name: str
    bound: Bound
    role: Role


def ladder(instance: Instance, own: int | None = None) -> list[Rung]:
    """Return the sizes from the largest down. `own` is the size of the user's best code, if any."""
    sizes = known_sizes(instance)
    rungs = [*_upper_rungs(instance, sizes), *_lower_rungs(instance, sizes, own)]
    return sorted(rungs, key=lambda rung: -rung.bound.value)


def most_useful(rungs: list[Rung], count: int) -> list[Rung]:
    """Return the `count` rungs that matter most, in their order."""
    chosen = sorted(rungs, key=lambda rung: rung.role)[:count]
    return [rung for rung in rungs if rung in chosen]


def _upper_rungs(instance: Instance, sizes: KnownSizes) -> Iterator[Rung]:
    n, d, metric = instance.n, instance.d, instance.metric
    general = "a general upper bound"
    packing = Bound(metric.sphere_packing(n, d), general + ball_caveat(instance, (d - 1) // 2))
    yield Rung("sphere packing", packing, Role.SPHERE_PACKING)
    if (anticode := metric.anticode_bound(n, d)) > sizes.upper.value:
        yield Rung(metric.anticode_name, Bound(anticode, general), Role.ANTICODE)
    if sizes.exact:
        yield Rung("optimum", sizes.upper, Role.REFERENCE)
    elif sizes.upper.value < packing.value:
        yield Rung("upper bound", sizes.upper, Role.UPPER_BOUND)


def _lower_rungs(instance: Instance, sizes: KnownSizes, own: int | None) -> Iterator[Rung]:
    def role_of(standard: Standard, otherwise: Role) -> Role:
        return Role.REFERENCE if sizes.reference.label is standard else otherwise

    n, d, metric = instance.n, instance.d, instance.metric
    yield Rung("ready in patui", sizes.ready, role_of(Standard.READY, Role.READY))
    if sizes.published:
        yield Rung("published", sizes.published, role_of(Standard.PUBLISHED, Role.LOWER_BOUND))
    if sizes.unconfirmed and sizes.unconfirmed.value > sizes.ready.value:
        yield Rung("unconfirmed", sizes.unconfirmed, Role.UNCONFIRMED)
    if own:
        yield Rung("your best", Bound(own, "your saved sessions", Evidence.VERIFIED), Role.OWN)
    greedy = 0 if instance.equidistant else metric.gilbert_varshamov(n, d)
    if sizes.lower not in (sizes.ready, sizes.published) and sizes.lower.value > greedy:
        yield Rung("known to exist", sizes.lower, role_of(Standard.LOWER_BOUND, Role.LOWER_BOUND))
    if greedy:
        source = "a general lower bound, which a greedy search reaches"
        bound = Bound(greedy, source + ball_caveat(instance, d - 1))
        yield Rung("Gilbert-Varshamov", bound, Role.GILBERT_VARSHAMOV)
