"""The decorators that mark a function as a fitness, a mutation, a crossover or a policy.

A decorator checks the function's arguments and returns the function itself, so Python can still
call it. Nothing is registered or compiled until a search is given the function.
"""

import inspect
from collections.abc import Callable
from enum import StrEnum
from types import FunctionType
from typing import Any, TypeVar

from patui.errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])

_MARK = "__patui_kind__"


class Kind(StrEnum):
    """What a function does in the genetic algorithm."""

    FITNESS = "fitness"
    MUTATION = "mutation"
    CROSSOVER = "crossover"
    POLICY = "policy"

    @property
    def parameters(self) -> tuple[str, ...]:
        return {
            Kind.FITNESS: ("word", "code", "distances", "d"),
            Kind.MUTATION: ("word", "rng"),
            Kind.CROSSOVER: ("first", "second", "child", "rng"),
            Kind.POLICY: ("code", "best", "distances", "d", "evaluations", "rng"),
        }[self]


def fitness(function: Function) -> Function:
    """Mark `function(word, code, distances, d)` as a fitness: it returns a number to maximise.

    `code` has a word in each row, and `distances[i]` is the distance from `word` to `code[i]` in
    the search's metric. The arrays are int64 and read-only. Give the function to `build` as
    `fitness`, or put it in a file for `--plugin`. numba compiles it.

    Examples
    --------
    >>> @patui.fitness
    ... def conflicts(word, code, distances, d):
    ...     return -(distances < d).sum()
    >>> patui.build(6, 6, fitness=conflicts, seed=1).size
    6
    """
    return _marked(function, Kind.FITNESS)


def mutation(function: Function) -> Function:
    """Mark `function(word, rng)` as a mutation: it changes the permutation `word` in place.

    `rng` is the search's own generator, with NumPy's `integers`, `random` and `shuffle`. Give the
    function to `build` among the `operators`, or put it in a file for `--plugin`.

    Examples
    --------
    >>> @patui.mutation
    ... def neighbours(word, rng):
    ...     at = rng.integers(len(word) - 1)
    ...     word[at], word[at + 1] = word[at + 1], word[at]
    >>> patui.build(6, 6, operators=["pmx", neighbours], seed=1).size
    6
    """
    return _marked(function, Kind.MUTATION)


def crossover(function: Function) -> Function:
    """Mark `function(first, second, child, rng)` as a crossover: it fills `child`.

    The parents `first` and `second` are read-only, and `child` must become a permutation. Give the
    function to `build` among the `operators`, or put it in a file for `--plugin`.

    Examples
    --------
    >>> @patui.crossover
    ... def compose(first, second, child, rng):
    ...     for place in range(len(child)):
    ...         child[place] = first[second[place]]
    >>> patui.build(6, 6, operators=[compose], seed=1).size
    6
    """
    return _marked(function, Kind.CROSSOVER)


def policy(function: Function) -> Function:
    """Mark `function(code, best, distances, d, evaluations, rng)` as a policy for a stuck search.

    `best` is the fittest individual, and `distances` are its own. The function returns an array of
    rows, which leave the code. `best` then joins if it fits, and a new population starts. Give the
    function to `build` as `policy`, or put it in a file for `--plugin`.

    Examples
    --------
    >>> @patui.policy
    ... def evict(code, best, distances, d, evaluations, rng):
    ...     return (distances < d).nonzero()[0]
    >>> patui.build(6, 6, policy=evict, seed=1).size
    6
    """
    return _marked(function, Kind.POLICY)


def python_function(value: object) -> FunctionType | None:
    """Return the function itself, or the one that `numba.njit` was given, or else None."""
    inner = getattr(value, "py_func", value) if callable(value) else None
    return inner if isinstance(inner, FunctionType) else None


def kind_of(value: object) -> Kind | None:
    """Return what a function is marked as, or None for anything else."""
    return getattr(python_function(value), _MARK, None)


def _marked(function: Function, kind: Kind) -> Function:
    plain = python_function(function)
    if plain is None or not plain.__name__.isidentifier():
        raise InputError(f"@patui.{kind} needs a function that is made with def, not {function!r}.")
    code = plain.__code__
    starred = code.co_flags & (inspect.CO_VARARGS | inspect.CO_VARKEYWORDS)
    if code.co_argcount != len(kind.parameters) or code.co_kwonlyargcount or starred:
        raise InputError(
            f"The {kind} {plain.__name__!r} ({code.co_filename}, line {code.co_firstlineno}) must "
            f"take ({', '.join(kind.parameters)}), not {inspect.signature(plain)}."
        )
    if kind_of(plain) not in (None, kind):
        raise InputError(f"{plain.__name__!r} cannot be both a {kind_of(plain)} and a {kind}.")
    setattr(plain, _MARK, kind)
    return function
