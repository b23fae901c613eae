"""An atlas: a table from each word or coset to its orbit, which makes conflicts quick to find.

A small group K, with all its elements listed, relabels the symbols and may move the positions. In
a rank metric it acts on orderings. In the Hamming distance it acts on the cosets of a large base
group H, which permutes the positions and is itself a code. There K must normalise H.

An orbit's conflicts are found in whichever way is quicker. One is to compare it with every other
orbit. The other uses the near set, which holds the words or cosets that are too close to the
identity: those too close to u are ub, for each b in the near set, and the table gives their orbits.
Neither way loops over H.

An orbit is usable if its own words are far enough apart. The rank metrics are the Kendall,
Chebyshev and Ulam distances, and there "coset" below stands for a single word. A coset is known by
its number, which `cosets.py` computes. Words are padded to 16 entries.
"""

import mmap
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from patui.algebra.words import inverses, lengthen
from patui.arrays import Integers, Word, Words
from patui.kernels import inlined, kernel, spliced
from patui.kernels.ranks import KINDS, RankTable, measure, new_table, write_row
from patui.kernels.rng import Rng, random_word
from patui.kernels.simd import less, load16, load32, lookup, spread, store
from patui.kernels.tally import Tally, new_tally
from patui.search.clique.cosets import LANES, Numbering, number_cosets, write_leader
from patui.search.clique.orbits import Lengths
from patui.search.clique.points import Points

MAX_TABLED_COSETS = 1 << 24
"""With up to this many cosets, the table is indexed by coset. With more, it is a hash table."""

_BATCH = 256  # words that are handled in one pass, few enough to stay in the processor's cache
_TILE = 32  # words that a `RankTable` measures at once
_UNSEEN, _UNUSABLE, _FIRST_ORBIT = range(3)  # the values of `Atlas.entries`
_HASH_MULTIPLIER = 0x2545_F491_4F6C_DD1D  # any odd number with well-mixed bits

# A word is compared with its images in growing batches, since a conflict tends to show early.
_FIRST_BATCH, _BATCH_GROWTH = 16, 4

# Estimates of work, in the units of `Effort`, which are roughly nanoseconds.
_WORD_WORK = 20  # to move a word, number its coset and look that up
_BATCH_WORK = 40  # to start on a batch of words
_ORBIT_WORK = 100  # to start testing an orbit
_ENTRY_WORK = 4  # to write one entry of the table
_TILE_WORK = 2  # to start measuring a tile of words


class NearSet(NamedTuple):
    """The cosets, other than H itself, that have a word too close to the identity."""

    numbering: Numbering
    bits: Integers
    """A bit for each coset, set if it is near. Empty in a rank metric, where words are measured."""
    leaders: Words
    """One word of each near coset. Empty if they are too many to be worth listing."""
    kind: int
    """The rank metric's index in `KINDS`."""
    inverts: bool
    """Whether that metric measures rank vectors, which are the inverses of orderings."""
    d: int
    """The minimum distance of the code."""


class Atlas(NamedTuple):
    """The usable orbits of K that have been found so far, and the table that leads to them."""

    near: NearSet
    relabel: Words
    """For each element of K, starting with the identity, its permutation of the symbols."""
    reorder: Words
    """For each element of K, the position from which each position takes its symbol."""
    words: Words
    """One word of each orbit. The last row is working space."""
    lengths: Lengths
    """The number of cosets in each orbit."""
    entries: NDArray[np.int32]
    """The table. An entry is `_UNSEEN`, `_UNUSABLE`, or `_FIRST_ORBIT` plus an orbit's index."""
    keys: Integers
    """The coset that each entry of a hash table belongs to. Empty if the table is not hashed."""
    table: RankTable
    """In a rank metric, a copy of `words` that is laid out for measuring distances."""
    probe: RankTable
    """Working space for measuring distances from one word."""
    images: Words
    """Working space for the images of one word under K."""
    batch: Words
    """Working space for a batch of words, and one word more."""
    numbers: Integers
    """Working space for one number for each word of `images` or `batch`."""
    tally: Tally
    """`count` orbits are entered, `survey` has visited `surveyed` cosets, and `work` is spent."""


def new_atlas(near: NearSet, elements: Points, room: int) -> Atlas:
    """Return an empty atlas for the group with these elements, with room for so many orbits."""
    order, cosets = len(elements), near.numbering.cosets
    hashed = cosets > MAX_TABLED_COSETS
    # A hash table is at most two thirds full, and its size is a power of 2.
    places = 1 << (3 * room * order // 2).bit_length() if hashed else cosets
    blank = lengthen(np.empty((1, 0), np.uint8), LANES)
    no_words = np.empty((0, len(near.numbering.order)), np.uint8)
    return Atlas(
        near,
        elements[:, LANES:] - np.uint8(LANES),
        inverses(elements[:, :LANES]),
        np.tile(blank, (room + 1, 1)),
        np.empty(room, np.int32),
        _blank_table(places, np.int32),
        _blank_table(places * hashed, np.int64),
        new_table(KINDS[near.kind], no_words, 1 if len(near.bits) else room),
        new_table(KINDS[near.kind], no_words, 1),
        np.empty((order, LANES), np.uint8),
        np.empty((_BATCH + 1, LANES), np.uint8),
        np.empty(max(order, _BATCH), np.int64),
        new_tally("count", "surveyed", "work"),
    )


def _blank_table(places: int, kind: DTypeLike) -> NDArray[Any]:
    """Return an array of zeros, which takes memory only where it is used if it is very long.

    NumPy asks for huge pages. A few scattered entries in a hash table of gigabytes would then make
    the system clear all of it, which takes seconds and cannot be interrupted.
    """
    if places <= MAX_TABLED_COSETS:
        return np.zeros(places, kind)
    return np.frombuffer(mmap.mmap(-1, places * np.dtype(kind).itemsize), kind)


@inlined
def _place(atlas: Atlas, coset: int) -> int:
    """Return the index in `atlas.entries` at which a coset is entered, or would be."""
    if len(atlas.keys) == 0:
        return coset
    last = len(atlas.keys) - 1
    place = coset * _HASH_MULTIPLIER >> 32 & last
    while atlas.entries[np.uint64(place)] != _UNSEEN and atlas.keys[np.uint64(place)] != coset:
        place = place + 1 & last
    return place


@inlined
def _write_images(atlas: Atlas, word: Word) -> None:
    """Fill `atlas.images` with the images of a word under the elements of K."""
    vector = load16(word, 0)
    for element in range(len(atlas.images)):
        relabelled = lookup(load16(atlas.relabel, LANES * element), vector)
        moved = lookup(relabelled, load16(atlas.reorder, LANES * element))
        store(atlas.images, LANES * element, moved)


@spliced
def _multiply(atlas: Atlas, word: Word, others: Words) -> Words:
    """Return the product `word[other]` for each of the others, as a view of `atlas.batch`."""
    vector = load16(word, 0)
    for row in range(len(others)):
        store(atlas.batch, LANES * row, lookup(vector, load16(others, LANES * row)))
    atlas.tally.work += _WORD_WORK * len(others) + _BATCH_WORK
    return atlas.batch[: len(others)]


@kernel
def _mark_near(atlas: Atlas, word: Word, others: Words) -> int:
    """Return how many of the others clash with the word, and mark each by 1 in `atlas.numbers`.

    Two cosets clash if the quotient of their words lies in a near coset.
    """
    undo, found = atlas.batch[_BATCH], 0
    for position in range(LANES):
        undo[word[position]] = position
    near, quotients, numbers = atlas.near, _multiply(atlas, undo, others), atlas.numbers
    number_cosets(near.numbering, quotients, numbers)
    for row in range(len(others)):
        numbers[row] = near.bits[np.uint64(numbers[row] >> 6)] >> (numbers[row] & 63) & 1
        found += numbers[row]
    return found


@spliced
def _as_measured(atlas: Atlas, ordering: Word) -> Word:
    """Return an ordering in the form that the metric measures. The next call overwrites it."""
    word: Word = atlas.batch[_BATCH][: len(atlas.near.numbering.order)]
    for place in range(len(word)):
        if atlas.near.inverts:
            word[ordering[place]] = place
        else:
            word[place] = ordering[place]
    return word


@inlined
def _keeps_distance(atlas: Atlas, word: Word) -> bool:
    """Whether a word's orbit is usable. `atlas.images` must hold the word's images."""
    if len(atlas.near.bits) == 0:
        write_row(atlas.probe, 0, _as_measured(atlas, word))
        for element in range(1, len(atlas.images)):
            measure(_as_measured(atlas, atlas.images[element]), atlas.probe, 1, 0)
            atlas.tally.work += 2 * _WORD_WORK
            if 0 < atlas.probe.distances[0] < atlas.near.d:
                return False
        return True
    start, step = 1, _FIRST_BATCH
    while start < len(atlas.images):
        if _mark_near(atlas, word, atlas.images[start : start + step]):
            return False
        start, step = start + step, min(_BATCH, _BATCH_GROWTH * step)
    return True


@kernel
def _admit(atlas: Atlas, word: Word, remember_unusable: bool) -> None:
    """Enter a word's orbit if it is usable and new. An unusable one can be marked as such."""
    tally, numbers, order = atlas.tally, atlas.numbers, len(atlas.images)
    _write_images(atlas, word)
    usable = _keeps_distance(atlas, word)
    tally.work += _ORBIT_WORK + order
    if not (usable or remember_unusable):
        return
    number_cosets(atlas.near.numbering, atlas.images, numbers)
    tally.work += (_WORD_WORK + _ENTRY_WORK) * order
    length = 0
    for element in range(order):
        place = np.uint64(_place(atlas, numbers[element]))
        if atlas.entries[place] == _UNSEEN:
            atlas.entries[place] = _FIRST_ORBIT + tally.count if usable else _UNUSABLE
            if len(atlas.keys):
                atlas.keys[place] = numbers[element]
            length += 1
    if usable and length:
        store(atlas.words, LANES * tally.count, load16(word, 0))
        if len(atlas.near.bits) == 0:
            write_row(atlas.table, tally.count, _as_measured(atlas, word))
        atlas.lengths[tally.count] = length
        tally.count += 1


@inlined
def _is_entered(atlas: Atlas, word: Word) -> bool:
    store(atlas.batch, 0, load16(word, 0))
    number_cosets(atlas.near.numbering, atlas.batch[:1], atlas.numbers)
    return bool(atlas.entries[_place(atlas, atlas.numbers[0])] != _UNSEEN)


@kernel
def admit_words(atlas: Atlas, words: Words) -> None:
    """Enter the usable orbits of these words, as far as there is room."""
    for row in range(len(words)):
        if atlas.tally.count < len(atlas.lengths) and not _is_entered(atlas, words[row]):
            _admit(atlas, words[row], False)


@kernel
def survey(atlas: Atlas, complete: bool, rng: Rng, until: int) -> bool:
    """Enter the orbit of each coset in turn if `complete`, and otherwise those of random words.

    Return True if it stopped because the work reached `until`, and False if it has finished or the
    atlas is full.
    """
    tally, numbering, word = atlas.tally, atlas.near.numbering, atlas.words[len(atlas.lengths)]
    while tally.count < len(atlas.lengths) and tally.surveyed < numbering.cosets:
        if tally.work >= until:
            return True
        if not complete:
            random_word(rng, word[: len(numbering.order)])
            _admit(atlas, word, False)
        elif atlas.entries[tally.surveyed] == _UNSEEN:
            write_leader(numbering, tally.surveyed, word)
            _admit(atlas, word, True)
        tally.surveyed += 1
    return False


@kernel
def atlas_row(atlas: Atlas, orbit: int, row: Integers) -> int:
    """Set the bits in `row` of the orbits that clash with this one. Return the work done.

    The three branches use the near set, compare pairs in a rank metric, and compare pairs of
    cosets. The near set is used if it is listed and its estimated work is the lower.
    """
    began, word, near, count = atlas.tally.work, atlas.words[orbit], atlas.near, atlas.tally.count
    for chunk in range(len(row)):
        row[chunk] = 0
    row[orbit >> 6] = 1 << (orbit & 63)
    pair_work = _WORD_WORK * count * len(atlas.images)
    if len(near.bits) == 0:
        tile_work = _TILE_WORK + atlas.table.tiles.shape[1] // 2
        pair_work = (count // _TILE + 1) * tile_work * len(atlas.images)
    if 0 < _WORD_WORK * len(near.leaders) < pair_work:
        for start in range(0, len(near.leaders), _BATCH):
            batch = _multiply(atlas, word, near.leaders[start : start + _BATCH])
            number_cosets(near.numbering, batch, atlas.numbers)
            # The look-ups have a loop of their own, so that their cache misses overlap.
            for place in range(len(batch)):
                atlas.numbers[place] = atlas.entries[np.uint64(_place(atlas, atlas.numbers[place]))]
            for place in range(len(batch)):
                other = atlas.numbers[place] - _FIRST_ORBIT
                row[np.uint64(max(0, other) >> 6)] |= (other >= 0) << (other & 63)
    elif len(near.bits) == 0:
        _write_images(atlas, word)
        for element in range(len(atlas.images)):
            measure(_as_measured(atlas, atlas.images[element]), atlas.table, count, 0)
            for first in range(0, count, _TILE):
                distances = load32(atlas.table.distances, first)
                close = less(distances, spread(near.d, distances))
                close &= (1 << min(count - first, _TILE)) - 1
                row[np.uint64(first >> 6)] |= close << (first & 63)
        atlas.tally.work += pair_work + 2 * _WORD_WORK * len(atlas.images)
    else:
        _write_images(atlas, word)
        for start in range(0, count, _BATCH):
            others = atlas.words[start : min(count, start + _BATCH)]
            for element in range(len(atlas.images)):
                if _mark_near(atlas, atlas.images[element], others):
                    for place in range(len(others)):
                        row[np.uint64(start + place >> 6)] |= atlas.numbers[place] << (place & 63)
    return int(atlas.tally.work - began) + len(row)
