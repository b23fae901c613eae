"""Decides where the search's time goes, from what earlier tasks gave and cost.

A *family* is a base group, whose cosets a small group permutes, or else no base group. Within a
family, an *arm* is a source of groups and a *scale*: the base-2 logarithm of the order wanted.
"""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from patui.arrays import Floats, Integers
from patui.codes.instance import Instance
from patui.metrics import HAMMING
from patui.search.orbit.bases import MAX_ORDER, bases
from patui.search.orbit.chance import Chance
from patui.search.orbit.task import NO_BASE, Packing

_SCALES = MAX_ORDER.bit_length() - 1
_COSET_SCALES = 12
_FIRST_ALLOWANCE, _MOST_ALLOWANCE = 100_000_000, 3_000_000_000


class Source(IntEnum):
    RANDOM = 0
    OVERGROUP = 1
    MUTATION = 2
    DESCENT = 3
    START = 4


_TIME_SHARES = {Source.RANDOM: 3, Source.OVERGROUP: 2, Source.MUTATION: 3, Source.DESCENT: 2}


class Arm(NamedTuple):
    base: int
    source: Source
    scale: int


class Experience(NamedTuple):
    """By family: first the base groups, and last `NO_BASE`."""

    tries: Integers
    """And by source and scale."""
    work: Integers
    repeats: Integers
    """And by scale: tries of a group met before, which ended with work to spare."""
    records: Integers
    """And by the scale of a group's order: the largest code that such a group gave from nothing."""


class Allocator:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._ranks = instance, instance.metric != HAMMING
        self._orders = [base.group.order for base in bases(instance)]
        families = len(self._orders) + 1
        arms = (families, len(_TIME_SHARES), _SCALES)
        shapes = (arms, arms, (families, _SCALES), (families, _SCALES + 1))
        self.experience = Experience(*(np.zeros(shape, np.int64) for shape in shapes))
        self._likely_costs = np.empty(arms, np.int64)
        self._likely_costs[NO_BASE] = _FIRST_ALLOWANCE * (30 if self._orders else 1) // 10
        for base in range(len(self._orders)):
            self._likely_costs[base] = min(4 * _FIRST_ALLOWANCE, 400 * self._cosets(base))

    def choose(self, chance: Chance, with_elites: set[int]) -> Arm:
        """An arm is drawn less often the dearer it is, so that its share is one of *time*."""
        cost = (self.experience.work + self._likely_costs) / (self.experience.tries + 1)
        shares, due = np.zeros(cost.shape), np.zeros(len(cost))
        for base in range(0 if self._ranks else NO_BASE, len(self._orders)):
            shares[base] = self._arm_shares(base, base in with_elites)
            due[base] = self._family_share(base)
        shares *= self._making_up(due / due.sum())[:, None, None]
        arms = np.flatnonzero(shares).tolist()
        arm = chance.weighted(arms, (shares / cost).flat[arms].tolist())
        family, source, scale = map(int, np.unravel_index(arm, shares.shape))
        return Arm(family if family < len(self._orders) else NO_BASE, Source(source), scale)

    def allowance(self, empty: Packing) -> int:
        """A task's work: more as the run goes on, and more where every clash row is dear."""
        spent = int(self.experience.work.sum())
        basic = _FIRST_ALLOWANCE + spent // 2000
        dearness = empty.order // 4000
        if empty.base != NO_BASE:
            cosets = self._cosets(empty.base)
            every_row = max(2000, 20 * min(cosets, self._ball()) // empty.order) * cosets
            dearness = min(15, every_row // _FIRST_ALLOWANCE, spent // 15 // basic)
            dearness += 3 * self._ranks
        return min(_MOST_ALLOWANCE, basic * (1 + dearness))

    def _making_up(self, due: Floats) -> Floats:
        """Costs are guesses at first, so a family that has had less than its due gets more."""
        spent = self.experience.work.sum(axis=(1, 2))
        owed = (due * spent.sum() + _FIRST_ALLOWANCE) / (spent + _FIRST_ALLOWANCE)
        return np.asarray(due * np.clip(owed, 0.2, 5) ** 2)

    def _family_share(self, base: int) -> float:
        """An untried family is hoped to lead. A larger base group has quicker tasks."""
        tries, work, repeats, records = self.experience
        merit = float(records[base].max() / max(1, records.max())) ** 4
        place = len(self._orders) if base == NO_BASE else base
        hope = 1 / (1 + place) / (1 + work[base].sum() / 1e9) ** 2
        novelty = max(0.1, 1 - repeats[base].sum() / (tries[base].sum() + 20))
        speed = 1 if base == NO_BASE else (self._orders[base] / self._orders[0]) ** 0.25
        return float((merit + hope + 0.03) * novelty * speed)

    def _arm_shares(self, base: int, has_elites: bool) -> Floats:
        """Scales that have done well, and their neighbours, get most."""
        records, scales = self.experience.records[base], self._scales(base)
        sharpness = 6 if base == NO_BASE or self._ranks else 3
        merit = (records[:_SCALES] / max(1, records.max())) ** sharpness
        promise = np.zeros(_SCALES)
        promise[scales] = (np.convolve(merit, [0.3, 1, 0.3])[1:-1] + 0.06)[scales]
        promise[0] *= 0.3
        if base != NO_BASE:
            promise *= self._freshness(base)
        shares = np.outer(list(_TIME_SHARES.values()), promise / promise.sum())
        shares[Source.DESCENT] = np.eye(_SCALES)[0] * _TIME_SHARES[Source.DESCENT]
        if not has_elites:
            shares[[Source.MUTATION, Source.DESCENT]] = 0
        return np.asarray(shares / shares.sum())

    def _freshness(self, base: int) -> Floats:
        """Groups of the symbols alone are few. The cheap ones come first, until they run out."""
        tries, work = (each[base, : Source.DESCENT].sum(axis=0) for each in self.experience[:2])
        novelty = np.maximum(0.05, 1 - self.experience.repeats[base] / (tries + 20))
        cost = np.maximum(_FIRST_ALLOWANCE // 2, work / (tries + 1))
        return np.asarray(novelty if self._ranks else novelty / np.sqrt(cost))

    def _scales(self, base: int) -> slice:
        """No group is much larger than a code, nor so small that the code has too many orbits."""
        if base == NO_BASE:
            most = 4 * self._instance.metric.anticode_bound(self._instance.n, self._instance.d)
            return slice(min(_SCALES, most.bit_length()))
        likely = 12 * self._cosets(base) // self._ball()  # cosets in a good code
        largest = min(_COSET_SCALES, max(6, (8 * likely).bit_length()))
        return slice(min(largest - 3, (likely // 4000).bit_length()), largest)

    def _cosets(self, base: int) -> int:
        return math.factorial(self._instance.n) // self._orders[base]

    def _ball(self) -> int:
        return self._instance.metric.ball_size(self._instance.n, self._instance.d - 1)
