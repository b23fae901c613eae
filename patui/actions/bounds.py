"""Bounds as the commands and the app show them. The app's first paint imports this module, so it
must not load NumPy.
"""

from typing import TYPE_CHECKING

from patui.quantities import format_size

if TYPE_CHECKING:
    from patui.codes.instance import Instance
    from patui.known.bounds import Bounds
    from patui.known.bounds.evidence import Bound

UNCONFIRMED = "recalled by a language model, and not found in any source"
"""What "unconfirmed" means."""


def source_of(bound: "Bound") -> str:
    """Say where a bound comes from, with a warning if it was not seen at first hand."""
    if bound.evidence == "unchecked":
        return UNCONFIRMED
    return bound.source + ("" if bound.evidence.proven else ", as cited by others")


def cited(bound: "Bound") -> str:
    return f"{format_size(bound.value)}: {source_of(bound)}"


def sourced_ladder(
    instance: "Instance", own: int | None, brief: bool = False
) -> list[tuple[str, str]]:
    """Return each known size with its name, and then its source, from the largest size down."""
    from patui.known.comparison import known_sizes
    from patui.known.ladder import ladder

    rungs = ladder(instance, own)
    if brief:  # the general upper bounds add little to a better one
        rungs = [rung for rung in rungs if rung.bound.value <= known_sizes(instance).upper.value]
    sizes = [format_size(rung.bound.value) for rung in rungs]
    width = max(map(len, sizes))
    pairs = zip(sizes, rungs, strict=True)
    return [(f"{size:>{width}}  {rung.name}", source_of(rung.bound)) for size, rung in pairs]


def formula_bounds(known: "Bounds") -> dict[str, int]:
    """Return the textbook bounds that hold for the instance, by name."""
    sizes = {
        "Gilbert-Varshamov": known.gilbert_varshamov,
        "sphere packing": known.sphere_packing,
        known.metric.anticode_name: known.deza_frankl,
    }
    return {name: size for name, size in sizes.items() if size is not None}
