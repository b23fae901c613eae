"""Converting between the search's `Packing` and a `Code` with its `Symmetry`.

Both describe a code as some orbits of a group, but a packing may hold the inverses of the code's
words. That happens only where the search uses an atlas, which is a table of all the words or
cosets. A base group, whose cosets the search treats as single words, acts on the positions in an
atlas but on the symbols in a code. And in the Kendall, Chebyshev and Ulam distances an atlas holds
orderings, even if the code holds their inverses, the rank vectors.
"""

import numpy as np

from patui.algebra.groups import StabiliserChain
from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.codes.symmetry import Symmetry
from patui.metrics.metric import Isometry
from patui.search.clique.conflicts import OrbitSurvey
from patui.search.clique.cosets import LANES
from patui.search.clique.effort import Effort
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
from patui.search.orbit.bases import NO_BASE, base_group, base_of, bases, uses_atlas
from patui.search.orbit.group import regenerate
from patui.search.orbit.start import obstacle
from patui.search.orbit.task import Packing


def symmetry_of(packing: Packing, instance: Instance) -> Symmetry:
    """Return the packing's code as a `Symmetry`, whose group includes any base group."""
    n, generators, words = instance.n, packing.generators, packing.orbits.words
    if uses_atlas(instance, packing.base):
        generators, words = converted(generators, instance), converted(words, instance)
    isometries, order = to_isometries(generators, n), packing.order
    if packing.base != NO_BASE:
        isometries = np.vstack([bases(instance)[packing.base].isometries, isometries])
        order = StabiliserChain(2 * n, isometries).order
    return Symmetry(isometries, to_words(words, n), order)


def packing_of(start: Code | None, instance: Instance) -> Packing:
    """Return the start code as orbits of its own group, or one word if that cannot be done."""
    if start is None or obstacle(start, instance):
        one = Orbits(inversion(instance.n)[None], np.ones(1, np.int32))
        return Packing(one.words[:0], 1, one)
    symmetry = start.symmetry or Symmetry(np.empty((0, 2 * instance.n), np.int16), start.words, 1)
    if uses_atlas(instance, base := base_of(symmetry, instance)):
        return _atlas_packing(symmetry, instance, base)
    group = regenerate(from_isometries(symmetry.generators))
    orbits = orbits_among(to_matchings(start.words), new_space(group.elements, instance))
    return Packing(group.generators, group.order, orbits)


def _atlas_packing(symmetry: Symmetry, instance: Instance, base: int) -> Packing:
    """Return a code as orbits of the group that its generators, less the base group's, make."""
    own = 0 if base == NO_BASE else len(bases(instance)[base].generators)
    group = regenerate(converted(from_isometries(symmetry.generators[own:]), instance))
    words = to_words(converted(to_matchings(symmetry.representatives), instance), LANES)
    chain = base_group(instance, base)
    survey = OrbitSurvey(instance, chain, group.elements, Effort())
    words, lengths = survey.orbits(survey.graph(words, len(words))[0])
    orbits = Orbits(to_matchings(words), lengths)
    return Packing(group.generators, group.order, orbits, base, chain.order if chain else 1)


def converted(points: Points, instance: Instance) -> Points:
    """Convert words or isometries from an atlas's form to a code's, or back."""
    return mirrored(points) if Isometry.POSITIONS in instance.metric.isometries else points
