from threading import Event, Thread

import pytest

from patui.codes.instance import Instance
from patui.errors import InputError
from patui.known.available import best_available, best_construction
from patui.known.constructions.products import Products
from patui.metrics import KENDALL
from tests.oracles import is_code


@pytest.mark.parametrize("equidistant", [False, True])
@pytest.mark.parametrize("n", [*range(2, 17), 22, 35])
def test_every_instance_has_a_valid_offer(n, equidistant):
    for d in range(1, n + 1):
        available = best_available(Instance(n, d, equidistant=equidistant))
        code = available.make(25)
        assert len(code) == min(25, available.size)
        assert is_code(code, n, d, equidistant), available.origin


@pytest.mark.parametrize("n", [64, 95, 120, 209, 255, 256])
def test_long_codes_make_only_the_words_asked_for(n):
    for d in (2, 3, n // 2, *range(n - 12, n + 1)):
        available = best_available(Instance(n, d))
        code = available.make(256)
        assert (code.n, len(code)) == (n, min(256, available.size))
        code.verify(d)


@pytest.mark.parametrize(
    ("n", "d", "size", "origin"),
    [
        (6, 6, 6, "cyclic Latin square of order 6"),
        (9, 8, 72, "affine group AGL(1,9)"),
        (10, 8, 720, "projective group PGL(2,9)"),
        (9, 6, 1512, "semilinear group PΓL(2,8)"),
        (12, 8, 95_040, "Mathieu group M12"),
        (13, 10, 1320, "projective group PGL(2,11), lengthened"),
        (17, 14, 4896, "projective group PGL(2,17), contracted"),
        (22, 16, 443_520, "Mathieu group M23, shortened"),
        (63, 62, 378, "6 MOLS of order 63 (product of 9 and 7)"),
    ],
)
def test_the_origin_names_the_construction_and_its_steps(n, d, size, origin):
    available = best_construction(Instance(n, d))
    assert (available.size, available.origin) == (size, origin)
    assert available.make(5).origin == f"part of {origin}"


@pytest.mark.parametrize(("n", "d"), [(5, 2), (7, 5), (8, 4), (13, 10), (16, 13), (33, 33)])
def test_a_whole_group_code_carries_its_symmetry(n, d):
    available = best_construction(Instance(n, d))
    code = available.make()
    assert code.origin == available.origin
    assert sorted(map(bytes, code.symmetry.expand())) == sorted(map(bytes, code))
    assert available.make(available.size - 1).symmetry is None


@pytest.mark.parametrize("d", [4, 5, 8, 20])
def test_no_direct_product_is_larger_than_what_is_available(d):
    sizes = {n: best_available(Instance(n, d)).size for n in range(d, 61)}
    for n in range(2 * d, 61):
        assert sizes[n] >= max(sizes[a] * sizes[n - a] for a in range(d, n - d + 1))


def test_an_impossible_distance_is_refused():
    with pytest.raises(InputError, match="cannot exceed"):
        best_available(Instance(5, 6))


@pytest.mark.parametrize(
    ("n", "d", "origin"),
    [(6, 10, "catalogue entry (6,10)"), (18, 84, "catalogue entry (9,21), stretched to 18")],
)
def test_a_newer_code_of_the_same_size_does_not_replace_that_of_release_1_1(n, d, origin):
    assert best_available(Instance(n, d, metric=KENDALL)).origin == origin


def test_a_thread_that_is_overtaken_does_not_spoil_the_products():
    def single(n):
        if n == 12 and not overtaken.is_set():
            overtaken.set()
            other.start()
            other.join(0.2)
        return recipes[n]

    recipes = {n: best_available(Instance(n, 7)).recipe for n in range(7, 25)}
    overtaken, products = Event(), Products(7, single, interleave=False)
    other = Thread(target=products.best, args=[24])
    products.best(14)
    other.join()
    alone = Products(7, single, interleave=False)
    assert all(products.best(n).size == alone.best(n).size for n in recipes)
