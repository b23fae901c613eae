"""Rebuilding a code from its definition.

A code that is too large to list is stored and exported as a definition: a JSON object whose `kind`
names a `Codebook` class, and whose other keys are that class's parameters. Those may be definitions
in turn. A definition may come from any file, so each kind checks everything that it is given.
"""

import operator
from collections.abc import Callable
from typing import Any

from patui.codes.code import Code
from patui.codes.codebook import Codebook, ListedCodebook
from patui.codes.derived import Contracted, Head, Inverted, Lengthened, Product
from patui.codes.formulas import FORMULAS, Formula, stretched
from patui.codes.formulas.formula import Stretched
from patui.codes.interleaved import InterleavedProduct
from patui.codes.orbits import OrbitCodebook
from patui.codes.subsets import LinearSubsets, PowerSumSubsets, Subsets
from patui.codes.symmetry import Symmetry
from patui.errors import InputError
from patui.known.constructions.linear import FieldMaps
from patui.limits import MAX_LENGTH, check_length
from patui.metrics import find_metric

Definition = dict[str, Any]


def read_definition(definition: Any) -> Codebook:
    """Return the codebook that a definition describes, or raise `PatuiError` if it is invalid.

    This does not verify the code's distance, which is left to the caller.
    """
    try:
        return _read(definition)
    except KeyError as error:
        raise InputError(f"The code's definition has no {error}.") from None
    except InputError:
        raise
    except (OverflowError, RecursionError, TypeError, ValueError) as error:
        raise InputError(f"The code's definition is damaged: {error}.") from None


def _integer(definition: Definition, key: str) -> int:
    if type(value := definition[key]) is not int:
        raise ValueError(f"its {key} is not a whole number")
    return value


def _read(definition: Any) -> Codebook:
    if not isinstance(definition, dict):
        raise TypeError("it is not a JSON object")
    if (kind := str(definition["kind"])) not in _KINDS:
        raise InputError(f"This version of patui knows no code of the kind {kind[:40]!r}.")
    return _KINDS[kind](definition)


def _product(definition: Definition) -> Product:
    times = [_integer(factor, "times") for factor in definition["factors"]]
    if not times or min(times) < 1 or sum(times) > MAX_LENGTH:
        raise ValueError("it has too few or too many factors")
    books: list[Codebook] = []
    for factor, count in zip(definition["factors"], times, strict=True):
        books += [_read(factor["of"])] * count
        check_length(sum(book.n for book in books))  # as it goes, since each factor may be large
    return Product(books)


def _interleaved_product(definition: Definition) -> Codebook:
    product, positions = _product(definition), definition["positions"]
    shape = product.n, product.factors[0].n
    subsets: Subsets
    if len(product.factors) != 2:
        raise ValueError("an interleaved product must have two factors")
    if positions["kind"] == PowerSumSubsets.kind:
        sums = list(map(operator.index, positions["sums"]))
        subsets = PowerSumSubsets(*shape, _integer(positions, "modulus"), sums)
    elif positions["kind"] == LinearSubsets.kind:
        basis = [int(word, 16) for word in positions["basis"]]
        subsets = LinearSubsets(*shape, basis, int(positions["offset"], 16))
    else:
        raise ValueError("its positions are of an unknown kind")
    return InterleavedProduct(product, subsets)


def _field_maps(definition: Definition) -> Codebook:
    q, infinity = _integer(definition, "q"), _integer(definition, "infinity")
    degree = _integer(definition, "degree") if "degree" in definition else None
    return FieldMaps(q, infinity, definition["steps"], degree)


def _formula(definition: Definition) -> Formula:
    if not isinstance(definition, dict) or definition["kind"] not in FORMULAS:
        raise ValueError("one of its parts is not a formula code")
    readers: dict[str, Callable[[Any], object]] = {
        "metric": find_metric,
        "of": _read,
        "part": _formula,
        "parts": lambda parts: list(map(_formula, parts)),
        "lengths": lambda lengths: list(map(operator.index, lengths)),
    }
    formula = FORMULAS[definition["kind"]]
    values = (
        readers[name](definition[name]) if name in readers else _integer(definition, name)
        for name in formula.parameters
    )
    make: Callable[..., Formula] = stretched if issubclass(formula, Stretched) else formula
    return make(*values)


_KINDS: dict[str, Callable[[Definition], Codebook]] = {
    ListedCodebook.kind: lambda d: Code(d["words"]).codebook,
    OrbitCodebook.kind: lambda d: OrbitCodebook(Symmetry.from_json(d)),
    Head.kind: lambda d: Head(_read(d["of"]), _integer(d, "size")),
    Lengthened.kind: lambda d: Lengthened(_read(d["of"]), _integer(d, "n")),
    Contracted.kind: lambda d: Contracted(_read(d["of"])),
    Inverted.kind: lambda d: Inverted(_read(d["of"])),
    Product.kind: _product,
    InterleavedProduct.kind: _interleaved_product,
    FieldMaps.kind: _field_maps,
    **dict.fromkeys(FORMULAS, _formula),
}
