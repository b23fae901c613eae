"""Kendall codes of any distance, from the Lee-metric BCH codes of Roth and Siegel.

Give p - 1 digits of the inversion vector the locators 1..p-1 modulo a prime p > 2r. If the sums of
digit * locator^j vanish for all j < r, the vectors are 2r apart. The top r digits are the checks,
and the digits too low to have a locator are multiples of 2r. For a larger distance, each symbol
then becomes a run of `width` symbols, which multiplies it by the square of that.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from patui.algebra.digits import inversion_vectors, join, orderings, split
from patui.algebra.fields import is_prime
from patui.algebra.words import lengthen
from patui.arrays import Integers, Numbers, Words
from patui.codes.formulas.formula import Formula
from patui.metrics import KENDALL


def lee_radices(runs: int, checks: int) -> list[int]:
    """How many values each digit may take, or nothing if there is no such code."""
    if not (prime := _prime(runs, checks)):
        return []
    low = runs - prime + 1
    return [k // (2 * checks) + 1 if k < low else k + 1 for k in range(runs - checks)]


def _prime(runs: int, checks: int) -> int:
    """The largest whose residues all fit the check digits."""
    return next(filter(is_prime, range(runs - checks + 1, 2 * checks, -1)), 0)


class Lee(Formula):
    kind, parameters, metric = "lee", ("n", "checks", "width"), KENDALL

    def __init__(self, n: int, checks: int, width: int) -> None:
        self.set_length(n, 3)
        self.require(min(checks, width) > 0, "a positive width and number of checks")
        self.checks, self.width, self._runs = checks, width, n // width
        self._prime, self._radices = _prime(self._runs, checks), lee_radices(self._runs, checks)
        self.require(self._prime > 0, "fewer checks, or a smaller width")
        self._low, self._locators = self._runs - self._prime + 1, np.arange(1, self._prime)
        self.size, self.d, self.attempts = math.prod(self._radices), 2 * checks * width**2, width**2

    def take(self, rows: Numbers) -> Words:
        digits = np.array(split(rows, self._radices))
        digits[: self._low] *= 2 * self.checks
        digits = np.vstack((digits, -self._lagrange @ digits[self._low :] % self._prime))
        return lengthen(orderings(digits.repeat(self.width, axis=0) * self.width), self.n)

    def guess(self, words: NDArray[Any], radius: int, attempt: int) -> Numbers:
        unit = self.width**2
        by_run = inversion_vectors(words)[: self._runs * self.width]
        sums = by_run.reshape(self._runs, self.width, -1).sum(axis=1)
        # Over all the ways to round, the errors add up to those of the sums, so one has few.
        digits = (sums + (attempt + unit // 2) % unit) // unit
        digits[: self._low] = (sums[: self._low] + self.d // 2) // self.d
        syndromes = self._powers @ digits[self._low :] % self._prime
        for index in np.flatnonzero(syndromes.any(axis=0)) if radius else ():
            digits[self._low :, index] -= self._error(syndromes[:, index])
        return join(digits[: -self.checks], self._radices)

    @cached_property
    def _powers(self) -> Integers:
        locators = self._locators.tolist()
        return np.array([[pow(a, j, self._prime) for a in locators] for j in range(self.checks)])

    @cached_property
    def _lagrange(self) -> Integers:
        """For each check, the polynomial that is 1 at it and 0 at the others, at each locator."""
        nodes = self._locators[-self.checks :]
        values = np.ones((self.checks, len(self._locators)), np.int64)
        for node in nodes:
            values[nodes != node] = values[nodes != node] * (self._locators - node) % self._prime
        scales = [[pow(int(v), -1, self._prime)] for v in values[:, -self.checks :].diagonal()]
        return np.asarray(values[:, : -self.checks] * np.array(scales) % self._prime)

    def _error(self, syndrome: Integers) -> Integers:
        """The error of L1 norm under r that has this syndrome, if there is one.

        The product of (1 - locator * x)^error is known modulo x^r from Newton's identities, and
        the first sum says by how much its numerator's degree exceeds its denominator's. Euclid's
        algorithm finds the two. Polynomials start with their constant term.
        """
        p, r = self._prime, self.checks
        before, rest = np.zeros((2, 2, r + 1), np.int64)  # each a remainder and its cofactor
        before[0, r] = rest[0, 0] = rest[1, 0] = 1
        for j in range(1, r):
            rest[0, j] = -(syndrome[j:0:-1] @ rest[0, :j]) * pow(j, -1, p) % p
        excess = (int(syndrome[0]) + p // 2) % p - p // 2
        while rest[0].any() and (degree := _degree(rest[0])) - _degree(rest[1]) > excess:
            while (shift := _degree(before[0]) - degree) >= 0:
                factor = before[0, degree + shift] * pow(int(rest[0, degree]), -1, p)
                before = (before - factor * np.roll(rest, shift, axis=1)) % p
            before, rest = rest, before
        return self._multiplicities(rest[0]) - self._multiplicities(rest[1])

    def _multiplicities(self, polynomial: Integers) -> Integers:
        """How often 1 - locator * x divides it, for each locator."""
        counts = np.zeros(len(self._locators), np.int64)
        mirrored = polynomial[: min(_degree(polynomial) + 1, self.checks)][::-1]  # roots: locators
        dividing = np.ones(len(counts), np.bool_)
        while len(mirrored) and dividing.any():
            dividing &= mirrored @ self._powers[: len(mirrored)] % self._prime == 0
            counts += dividing
            mirrored = mirrored[1:] * np.arange(1, len(mirrored)) % self._prime
        return counts


def _degree(polynomial: Integers) -> int:
    return int(np.flatnonzero(polynomial).max(initial=-1))
