"""How long the verifier takes to find the exact minimum distance of large codes.

Every code is shuffled and stripped of its origin first, as if read from a stranger's file. The
last column is how many times longer comparing all pairs in NumPy would take, from a sample of rows.
Before that, a code of 10^9 words is saved, reopened, verified afresh and indexed.
"""

import resource
import sys
import tempfile
import time
from pathlib import Path

import machine
import numpy as np

from patui.algebra import named
from patui.algebra.words import first_occurrences, lengthen
from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.codes.symmetry import Symmetry
from patui.known.available import best_available
from patui.known.constructions.linear import linear
from patui.sessions.store import Store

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


def billion() -> Symmetry:
    """At (23,4): M12 on the symbols, a shift of the positions, and 460 random representatives."""
    m12 = lengthen(named.generators_of(named.MATHIEU[1].chain()), 23)
    generators = [[*range(23), *(g + 23)] for g in m12] + [[*range(1, 23), 0, *range(23, 46)]]
    words = np.random.default_rng(0).permuted(
        np.tile(np.arange(23, dtype=np.uint8), (460, 1)), axis=1
    )
    return Symmetry(np.array(generators, np.int16), words, 95_040 * 23)


def unlisted() -> None:
    times = [time.process_time()]
    with tempfile.TemporaryDirectory() as folder:
        with Store(Path(folder, "patui.db")) as store:
            store.add_code(Code.from_symmetry(billion()), 4, "large")
        times.append(time.process_time())
        with Store(Path(folder, "patui.db")) as store:
            code = store.code("large")
        times.append(time.process_time())
    code.verify(4)
    times.append(time.process_time())
    for row in range(0, code.size, code.size // 1000):
        assert code.index(code[row]) == row
    times.append(time.process_time())
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )
    print(f"| {code.size:,} words | CPU seconds |\n|---|--:|")
    steps = ("Make, verify and save", "Reopen", "Verify", "1,000 words, and their rows")
    for step, seconds in zip(steps, np.diff(times), strict=True):
        print(f"| {step} | {seconds:.2f} |")
    print(f"\nPeak memory of the process: {peak / 1e6:.0f} MB\n", flush=True)


def main() -> None:
    unlisted()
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
    machine.describe()
    main()
