"""Draws an isometry x that normalises a group, so that adding x enlarges it only a little.

Choose an image h in the group for each generator g, then build x with x(g(p)) = h(x(p)) orbit by
orbit: the image of one point settles its whole orbit.
"""

import numpy as np

from patui.arrays import Integers
from patui.kernels import inlined, kernel
from patui.kernels.rng import Rng, below, shuffle
from patui.search.clique.points import Points, identity, inversion
from patui.search.orbit.group import ListedGroup, hash_cycle_types

_IMAGE_TRIES = 48


def normalising_element(
    group: ListedGroup, n: int, swaps: bool, central: bool, rng: Rng
) -> Points | None:
    """One attempt. `swaps` asks for one that inverts words, `central` for one that commutes."""
    element, images = (inversion if swaps else identity)(n), group.generators.copy()
    scratch = np.empty((2, len(element)), np.int64)
    if not central:
        wanted = np.empty(len(images), np.int64)
        hash_cycle_types(group.generators, wanted)
    for count in range(len(images) + 1) if not central else [len(images)]:
        fitting = images[count - 1 : count]
        if count and not central:
            fitting = group.elements[group.types == wanted[count - 1]]
        generators = group.generators[:count]
        if not _choose_last_image(generators, images[:count], fitting, element, n, scratch, rng):
            return None
    return element


@inlined
def _map_orbit(
    generators: Points, images: Points, element: Points, queue: Integers, mapped: int, used: int
) -> tuple[int, int]:
    """Follow the image of `queue[0]` round its orbit. The new masks, or zeros on a conflict."""
    head, tail, half = 0, 1, len(element) // 2
    mapped, used = mapped | 1 << queue[0], used | 1 << element[queue[0]]
    while head < tail:
        point = queue[head]
        head += 1
        for row in range(len(generators)):
            source, target = generators[row, point], images[row, element[point]]
            if mapped >> source & 1:
                if element[source] != target:
                    return 0, 0
            elif used >> target & 1 or (source ^ target ^ point ^ element[point]) & half:
                return 0, 0
            else:
                element[source], queue[tail] = target, source
                mapped, used, tail = mapped | 1 << source, used | 1 << target, tail + 1
    return mapped, used


@inlined
def _conjugate(
    generators: Points, images: Points, element: Points, n: int, scratch: Integers, rng: Rng
) -> bool:
    """Make `element` a random map of the generators to their images, keeping its way with halves.

    Orbits that can stand in for each other are alike, so taking the first fit never misleads.
    """
    queue, offsets = scratch[0], scratch[1][:n]
    mapped, used, half = 0, 0, len(element) // 2
    for place in range(2 * n):
        point = place % n + place // n * half
        if mapped >> point & 1:
            continue
        for offset in range(n):
            offsets[offset] = offset
        shuffle(rng, offsets)
        for offset in offsets:
            target = element[point] & half | offset
            if not used >> target & 1:
                queue[0], element[point] = point, target
                masks = _map_orbit(generators, images, element, queue, mapped, used)
                if masks[0]:
                    mapped, used = masks
                    break
        else:
            return False
    return True


@kernel
def _choose_last_image(
    generators: Points,
    images: Points,
    fitting: Points,
    element: Points,
    n: int,
    scratch: Integers,
    rng: Rng,
) -> bool:
    """Try random rows of `fitting` as the last image, until the whole list can be realised."""
    for _ in range(max(1, min(_IMAGE_TRIES, 3 * len(fitting) - 2))):
        if len(images):
            choice = fitting[below(rng, len(fitting))]
            for point in range(len(choice)):
                images[-1, point] = choice[point]
        if _conjugate(generators, images, element, n, scratch, rng):
            return True
    return False
