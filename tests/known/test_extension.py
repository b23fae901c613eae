from itertools import product
from random import Random

import numpy as np
import pytest

import patui
from patui.codes.code import Code
from patui.known.constructions.extension import Partitions, Ring, extensions
from tests.oracles import is_code

STORED = [recipe for n in range(257) for recipe in extensions(n)]


def cell(recipe):
    return f"{recipe.n},{recipe.d}"


@pytest.mark.parametrize("order", [7, 9, 12, 20])
def test_a_product_of_fields_is_a_ring(order):
    ring = Ring(order)
    add, times = ring.add.tolist(), ring.multiply.tolist()
    for a, b, c in product(range(order), repeat=3):
        assert times[a][add[b][c]] == add[times[a][b]][times[a][c]]
        assert add[ring.subtract[a, b]][b] == times[1][a] == a


@pytest.mark.parametrize(("steps", "agreements"), [(1, 1), (2, 1), (3, 1), (2, 2), (3, 2), (4, 2)])
@pytest.mark.parametrize("q", [13, 16, 27])
def test_any_partitions_and_slopes_give_a_code(q, steps, agreements):
    random = Random(q * steps)
    cuts = [[0, *(k * q // 5 + random.randrange(2) for k in range(1, 5)), q] for _ in range(2)]
    units = [(random.randrange(1, q), random.randrange(1, q)) for _ in range(steps)]
    partitions = Partitions(Ring(q), *cuts, units, agreements)
    slopes = random.sample(range(1, q), min(q - 1, partitions.class_count**agreements))
    words = np.concatenate([partitions.extended(*block) for block in enumerate(slopes)])
    assert len(words) > 1
    assert is_code(words, q + steps, q + steps - agreements)


@pytest.mark.parametrize("recipe", [r for r in STORED if r.size < 400], ids=cell)
def test_the_small_stored_codes_pass_the_oracle(recipe):
    assert is_code(recipe.words(recipe.size), recipe.n, recipe.d)


@pytest.mark.parametrize("recipe", STORED, ids=cell)
def test_every_stored_code_has_its_size_and_distance(recipe):
    code = Code(recipe.words(recipe.size + 1))
    assert (code.n, len(code)) == (recipe.n, recipe.size)
    assert np.array_equal(recipe.words(recipe.n + 2), code.words[: recipe.n + 2])
    # Of a large code, some neighbouring blocks and some words of every block.
    Code(np.vstack((code[:1000], code[1000 :: 1 + len(code) // 3000]))).verify(recipe.d)


@pytest.mark.parametrize(
    ("n", "d", "size"),
    [
        *[(18, 17, 83), (20, 19, 95), (24, 23, 125), (26, 25, 150), (30, 29, 171)],
        *[(36, 34, 684), (38, 37, 242), (42, 41, 276), (50, 49, 392)],
    ],
)
def test_auto_hands_over_an_optimised_code_at_once(n, d, size):
    result = patui.build(n, d)
    assert len(result.code) >= size
    assert result.evaluations == 0


@pytest.mark.parametrize(
    ("n", "d", "origin"),
    [
        (38, 37, "partition and extension of AGL(1,37)"),
        (39, 37, "partition and extension of AGL(1,37) by 2 symbols"),
        (78, 77, "partition and extension of MOLS of order 77"),
        (36, 34, "an independent set in AGL(1,37), contracted"),
    ],
)
def test_the_origin_names_the_construction(n, d, origin):
    assert patui.bounds(n, d).available_source == origin
