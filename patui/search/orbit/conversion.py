"""Between the search's packings and codes with their symmetry.

The search lets a base group act on the positions, and a code has it act on the symbols. And it
works on orderings, where a Chebyshev code holds rank vectors. In both cases, a packing of cosets
holds the inverses of its code's words.
"""

import numpy as np

from patui.algebra.groups import StabiliserChain
from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.codes.symmetry import Symmetry
from patui.metrics.metric import Isometry
from patui.search.clique.atlas import admit_words, new_atlas
from patui.search.clique.cosets import LANES
from patui.search.clique.orbits import Orbits, new_space, orbits_among
from patui.search.clique.points import (
    Points,
    from_isometries,
    inversion,
    mirrored,
    to_isometries,
    to_matchings,
    to_words,
)
from patui.search.orbit.bases import base_of, bases
from patui.search.orbit.effort import Effort
from patui.search.orbit.group import regenerate
from patui.search.orbit.near import near_set
from patui.search.orbit.start import obstacle
from patui.search.orbit.task import NO_BASE, Packing


def symmetry_of(packing: Packing, instance: Instance) -> Symmetry:
    n, generators, words = instance.n, packing.generators, packing.orbits.words
    if packing.base == NO_BASE:
        return Symmetry(to_isometries(generators, n), to_words(words, n), packing.order)
    base = bases(instance)[packing.base]
    isometries = np.vstack([base.isometries, to_isometries(_turned(generators, instance), n)])
    return Symmetry(
        isometries, to_words(_turned(words, instance), n), StabiliserChain(2 * n, isometries).order
    )


def packing_of(start: Code | None, instance: Instance) -> Packing:
    """The start code under its own group, if the search can build on it; else one word."""
    if start is None or obstacle(start, instance):
        one = Orbits(inversion(instance.n)[None], np.ones(1, np.int32))
        return Packing(one.words[:0], 1, one)
    symmetry = start.symmetry or Symmetry(np.empty((0, 2 * instance.n), np.int16), start.words, 1)
    if (base := base_of(symmetry, instance)) is not None:
        return _coset_packing(symmetry, instance, base)
    group = regenerate(from_isometries(symmetry.generators))
    orbits = orbits_among(to_matchings(start.words), new_space(group.elements, instance))
    return Packing(group.generators, group.order, orbits)


def _coset_packing(symmetry: Symmetry, instance: Instance, place: int) -> Packing:
    base = bases(instance)[place]
    generators = from_isometries(symmetry.generators[len(base.generators) :])
    group = regenerate(_turned(generators, instance))
    words = to_words(_turned(to_matchings(symmetry.representatives), instance), LANES)
    atlas = new_atlas(near_set(instance, place, Effort()), group.elements, len(words))
    admit_words(atlas, words)
    count = atlas.tally["count"]
    orbits = Orbits(to_matchings(atlas.words[:count]), atlas.lengths[:count])
    return Packing(group.generators, group.order, orbits, place, base.group.order)


def _turned(points: Points, instance: Instance) -> Points:
    return mirrored(points) if Isometry.POSITIONS in instance.metric.isometries else points
