"""The interleaved product of two Hamming codes.

A direct product keeps the first code's symbols in the first positions. Here they may be in any
subset of the positions from a constant-weight code. Two words with different subsets differ
wherever the subsets do, and two with the same subset differ as they did in the direct product. With
M for the largest permutation code and A for the largest constant-weight code, that shows

    M(a + b, d) >= A(a + b, d, a) * M(a, d) * M(b, d).
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Numbers, Words, number_type
from patui.codes.codebook import ABSENT, Codebook, Proof
from patui.codes.derived import Product
from patui.codes.subsets import Masks, Subsets
from patui.codes.verifier import prove, with_witness
from patui.errors import InputError
from patui.metrics import Metric


class InterleavedProduct(Codebook):
    """Each word of a direct product, with its first `subsets.weight` entries moved to a subset.

    The entries keep their order inside the subset, and outside it. As the row number rises, the
    word of the product changes faster than the subset.
    """

    kind = "interleaved product"

    def __init__(self, product: Product, subsets: Subsets) -> None:
        assert (subsets.n, subsets.weight) == (product.n, product.factors[0].n)
        if not subsets.size:
            raise InputError("No subset of the positions meets the conditions given for them.")
        self._product, self._subsets = product, subsets
        self.n, self.size = product.n, product.size * subsets.size
        self.lookups_per_word = product.lookups_per_word

    def definition(self) -> dict[str, Any]:
        positions = self._subsets.definition()
        return self._product.definition() | {"kind": self.kind, "positions": positions}

    def take(self, rows: Numbers) -> Words:
        size = self._product.size
        side_by_side = self._product.take((rows % size).astype(number_type(size)))
        distinct, which = np.unique((rows // size).astype(np.int64), return_inverse=True)
        words = np.empty_like(side_by_side)
        np.put_along_axis(words, _places(self._subsets.take(distinct))[which], side_by_side, axis=1)
        return words

    def find(self, words: NDArray[Any]) -> Numbers:
        found: Numbers = np.full(len(words), ABSENT, number_type(self.size))
        masks = words < self._subsets.weight
        subsets = np.full(len(words), ABSENT)
        weighty = masks.sum(axis=1) == self._subsets.weight
        subsets[weighty] = self._subsets.find(masks[weighty])
        valid = subsets != ABSENT
        rows = self._product.find(np.take_along_axis(words[valid], _places(masks[valid]), axis=1))
        numbers = subsets[valid].astype(found.dtype) * self._product.size + rows.astype(found.dtype)
        found[valid] = np.where(rows == ABSENT, ABSENT, numbers)
        return found

    def prove(self, metric: Metric, below: int) -> Proof:
        if not metric.counts_places:
            return with_witness(self, metric, below, 0)
        proof = prove(self._product, metric, below)  # its rows are those of the first subset
        if proof.floor <= self._subsets.distance or self._subsets.size == 1:
            return proof
        floor, pair = with_witness(self, metric, proof.floor, self._subsets.distance)
        return Proof(floor, pair or proof.pair)

    def has_repeats(self) -> bool | None:
        return self._product.has_repeats()


def _places(masks: Masks) -> NDArray[np.intp]:
    """Return, for each subset, the positions in it and then those outside it, both ascending."""
    return np.argsort(~masks, axis=1, kind="stable")
