import numpy as np
import pytest
from sympy import factorint

from patui.algebra.fields import GaloisField, factorise


def test_factorise_matches_sympy():
    assert all(factorise(n) == factorint(n) for n in range(2, 257))


@pytest.mark.parametrize("q", [q for q in range(2, 257) if len(factorint(q)) == 1])
def test_the_tables_obey_the_field_axioms(q):
    field = GaloisField(q)
    add, times = field.add, field.multiply
    a, b, c = np.random.default_rng(q).integers(q, size=(3, 2000))
    for table in (add, times):
        assert (table[a, table[b, c]] == table[table[a, b], c]).all()
        assert (table == table.T).all()
    assert (times[a, add[b, c]] == add[times[a, b], times[a, c]]).all()
    assert (add[0] == field.elements).all() and (times[1] == field.elements).all()
    assert (add == 0).any(axis=1).all()
    assert (times[field.elements, field.power(-1)][1:] == 1).all()
