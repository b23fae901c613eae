import numpy as np
import pytest

from patui.codes import codebook
from patui.codes.code import Code
from patui.codes.derived import Contracted, Head, Lengthened, Product
from patui.errors import InputError
from tests.codes.large import cosets

SHIFTS = Code([[0, 1, 2], [1, 2, 0]]).codebook
BOOKS = [
    SHIFTS,
    cosets([[1, 2, 0]], [[0, 1, 2]]).codebook,
    Head(Code([[0, 1, 2], [0, 2, 1]]).codebook, 1),
    Lengthened(Code([[1, 0]]).codebook, 3),
    Contracted(Lengthened(SHIFTS, 4)),
    Product([SHIFTS]),
]


@pytest.mark.parametrize("word", [[0, 2, 1], [0, 1], [0, 0, 1], [0, 1, 258], "012", None])
@pytest.mark.parametrize("code", [*map(Code, BOOKS)])
def test_what_is_not_a_word_of_the_code_has_no_index(code, word):
    assert word not in code
    with pytest.raises(InputError):
        code.index(word)


def test_a_list_gives_the_first_row_of_a_word_even_if_fingerprints_collide(monkeypatch):
    monkeypatch.setattr(codebook, "fingerprints", lambda words: words[:, 0].astype(np.uint64))
    words = [[0, 1, 2], [1, 0, 2], [0, 2, 1], [1, 0, 2]]
    assert [Code(words).index(word) for word in words] == [0, 1, 2, 1]
    assert [1, 2, 0] not in Code(words)
