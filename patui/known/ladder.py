"""Everything that is known about the largest code of an instance, as one list in order of size."""

from typing import NamedTuple

from patui.codes.instance import Instance
from patui.known.bounds import ball_caveat
from patui.known.bounds.evidence import Bound, Evidence
from patui.known.comparison import known_sizes


class Rung(NamedTuple):
    """One size on the ladder."""

    name: str
    bound: Bound
    essential: bool = True
    """False for a size that adds little to the others, and can be left out to save space."""


def ladder(instance: Instance, own: int | None = None) -> list[Rung]:
    """Return the sizes from the largest down. `own` is the size of the user's best code, if any."""
    n, d, metric = instance.n, instance.d, instance.metric
    sizes = known_sizes(instance)
    general = "a general upper bound"
    formulas = {
        "sphere packing": Bound(
            metric.sphere_packing(n, d), general + ball_caveat(instance, (d - 1) // 2)
        ),
        metric.anticode_name: Bound(metric.anticode_bound(n, d), general),
    }
    rungs = [
        Rung(name, bound, essential=False)
        for name, bound in formulas.items()
        if bound.value > sizes.upper.value
    ]
    rungs.append(Rung("optimum" if sizes.exact else "upper bound", sizes.upper))
    rungs.append(Rung("patui has", sizes.ready))
    if sizes.published:
        rungs.append(Rung("published", sizes.published, essential=not sizes.exact))
    if sizes.unconfirmed and sizes.unconfirmed.value > sizes.ready.value:
        rungs.append(Rung("unconfirmed", sizes.unconfirmed))
    if own:
        rungs.append(Rung("your best", Bound(own, "your saved sessions", Evidence.VERIFIED)))
    greedy = 0 if instance.equidistant else metric.gilbert_varshamov(n, d)
    if sizes.lower not in (sizes.ready, sizes.published) and sizes.lower.value > greedy:
        rungs.append(Rung("known to exist", sizes.lower))
    if greedy:
        source = "a general lower bound, which a greedy search reaches" + ball_caveat(
            instance, d - 1
        )
        rungs.append(Rung("Gilbert-Varshamov", Bound(greedy, source)))
    return sorted(rungs, key=lambda rung: -rung.bound.value)
