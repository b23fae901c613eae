"""Choose binary linear codes for the interleaved product: `python tools/make_binary_codes.py`.

It tries every cyclic code of odd length up to 63, shortened to each dimension and extended by a
parity bit. That covers the Golay code, and the BCH and quadratic residue codes of those lengths.
The shortest for each distance and dimension go to patui/known/constructions/binary_codes.csv.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import sympy

from patui.codes.subsets import MAX_DIMENSION, MAX_POSITIONS, span
from patui.known.constructions.constant_weight import shifts

TABLE = Path(__file__).resolve().parents[1] / "patui/known/constructions/binary_codes.csv"
DISTANCES = range(6, MAX_POSITIONS // 2 + 1, 2)  # each of two factors must be at least d long


def times(first: int, second: int) -> int:
    """Return the product of two polynomials over GF(2), whose coefficients are the bits."""
    product = 0
    for shift in range(second.bit_length()):
        product ^= first * (second >> shift & 1) << shift
    return product


def generator_polynomials(length: int) -> Iterator[int]:
    """Yield each divisor of x^length - 1 over GF(2)."""
    x, divisors = sympy.Symbol("x"), [1]
    for factor, _ in sympy.Poly(x**length - 1, modulus=2).factor_list()[1]:
        bits = int("".join(str(c % 2) for c in factor.all_coeffs()), 2)
        divisors += [times(divisor, bits) for divisor in divisors]
    yield from divisors


def main() -> None:
    shortest: dict[tuple[int, int], int] = {}  # the least polynomial, by distance and dimension
    for polynomial in sorted(
        {g for m in range(3, MAX_POSITIONS, 2) for g in generator_polynomials(m)}
    ):
        most = min(MAX_DIMENSION, MAX_POSITIONS - polynomial.bit_length())
        least_weights = np.minimum.accumulate(np.bitwise_count(span(shifts(polynomial, most))[1:]))
        for dimension in range(1, most + 1):
            for distance in range(DISTANCES[0], least_weights[2**dimension - 2] + 1, 2):
                shortest.setdefault((distance, dimension), polynomial)
    lines = ["distance,dimension,polynomial"]
    for (distance, dimension), polynomial in sorted(shortest.items()):
        if distance in DISTANCES and polynomial.bit_length() + dimension >= 2 * distance - 2:
            lines.append(f"{distance},{dimension},{polynomial:x}")
    TABLE.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
