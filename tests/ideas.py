"""A plug-in file for the tests. They share its functions, since each takes a second to compile."""

import numpy as np

import patui

ONE = 1


def conflicts_of(distances, d):
    return np.flatnonzero(distances < d)


@patui.fitness
def least(word, code, distances, d):
    """fit3 again."""
    return distances.min()


@patui.policy
def replace_one(code, best, distances, d, evaluations, rng):
    rows = conflicts_of(distances, d)
    return rows if len(rows) == ONE else np.array([rng.integers(len(code))] * 2)


@patui.mutation
def Exchange(word, rng):  # noqa: N802 (a name keeps its case)
    """The built-in swap again."""
    one, other = rng.integers(len(word)), rng.integers(0, len(word) - 1)
    other += other >= one
    word[one], word[other] = word[other], word[one]


@patui.crossover
def compose(first, second, child, rng):
    for place in range(len(child)):
        child[place] = first[second[place]]


@patui.fitness
def faulty(word, code, distances, d):
    """Makes a mistake that d selects, once the code has five words."""
    if len(code) >= 5:
        if d == 2:
            raise ValueError("[b]too many[/b]")  # raises
        if d == 3:
            return word[len(word)]  # past the end
        if d == 4:
            return np.nan
        if d == 5:
            return d // (word[0] - word[0])  # divides
        if d == 6:
            return None
        while word[0] >= 0:
            pass
    return distances.min()
