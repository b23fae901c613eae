"""How long the verifier takes to find the exact minimum distance of large codes.

Every code is shuffled and stripped of its origin first, as if read from a stranger's file. The
last column is how many times longer comparing all pairs in NumPy would take, from a sample of rows.
"""

import time

import numpy as np

from patui.algebra.words import first_occurrences
from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.known.available import best_available
from patui.known.constructions.linear import linear

MILLION = 1_000_000


def available(n: int, d: int, limit: int = MILLION) -> Code:
    return best_available(Instance(n, d)).make(limit)


def twice_contracted(q: int) -> Code:
    group = next(recipe for recipe in linear(q) if recipe.n == q + 1)
    recipe = group.contracted().contracted()
    return Code(recipe.words(MILLION), f"part of {recipe.origin(recipe.n)}")


def random_words(n: int) -> Code:
    words = np.tile(np.arange(n, dtype=np.uint8), (MILLION, 1))
    words = np.random.default_rng(0).permuted(words, axis=1)
    return Code(words[first_occurrences(words)], "random words")


CODES = [
    lambda: available(10, 4, 200_000),
    lambda: available(10, 3),
    lambda: available(12, 5),
    lambda: available(20, 14),
    lambda: available(24, 16),
    lambda: available(32, 27),
    lambda: available(64, 60),
    lambda: available(100, 3),
    lambda: available(102, 100, 2 * MILLION),
    lambda: available(101, 98),
    lambda: twice_contracted(101),
    lambda: available(256, 250),
    lambda: random_words(24),
]


def measure(code: Code) -> tuple[int | None, float, float]:
    shuffled = Code(np.random.default_rng(0).permutation(code.words))
    began = time.process_time()
    distance = shuffled.min_distance
    seconds = time.process_time() - began
    began = time.process_time()
    for word in shuffled[:4]:
        code.metric.distances(shuffled.words, word)
    all_pairs = (time.process_time() - began) / 4 * len(code) / 2
    return distance, seconds, all_pairs / seconds


def main() -> None:
    measure(available(60, 57, 200_000))  # compiles one kernel
    measure(available(9, 3, 20_000))  # and the other
    print("| Code | n | Words | Distance | CPU seconds | Against all pairs |")
    print("|---|--:|--:|--:|--:|--:|")
    for make in CODES:
        code = make()
        distance, seconds, ratio = measure(code)
        cells = (
            code.origin,
            code.n,
            f"{len(code):,}",
            distance,
            f"{seconds:.2f}",
            f"{ratio:,.0f}x",
        )
        print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()
