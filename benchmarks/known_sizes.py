"""How long `orbit` takes, from nothing and on all cores, to reach given sizes.

Prints the median of five seeds beside the time allowed. Name cells or metrics to run only those:
8,6 10,7 kendall
"""

import statistics
import sys

import machine

import patui

SEEDS = range(1, 6)
GOALS = {
    ("hamming", 5): [
        *((6, 4, 120), (6, 5, 18), (7, 5, 78), (7, 6, 42), (8, 4, 2688), (8, 5, 616)),
        *((8, 6, 336), (8, 7, 56), (9, 7, 504), (9, 8, 72), (10, 8, 720)),
    ],
    ("hamming", 15): [(10, 9, 49), (12, 5, 2_376_000)],
    ("hamming", 30): [(9, 6, 1512), (10, 6, 8640), (12, 4, 20_908_800), (13, 7, 380_160)],
    ("hamming", 120): [
        *((9, 4, 18_576), (10, 4, 150_480), (10, 5, 20_160), (10, 7, 1400)),
        *((12, 6, 335_280), (13, 6, 2_376_000)),
    ],
    ("kendall", 5): [
        *((5, 3, 20), (5, 4, 12), (5, 5, 6), (5, 6, 5), (6, 4, 64), (6, 5, 26), (6, 6, 20)),
        *((6, 7, 11), (6, 8, 7), (6, 9, 4), (6, 10, 4)),
    ],
    ("kendall", 30): [
        *((6, 3, 104), (7, 3, 609), (7, 4, 360), (7, 5, 132)),
        *((8, 3, 4200), (8, 4, 2366), (8, 5, 714), (8, 8, 140)),
    ],
    ("chebyshev", 30): [(7, 3, 105), (7, 4, 35), (8, 3, 511), (8, 4, 70)],
    ("ulam", 30): [(7, 3, 74), (7, 4, 12), (8, 3, 336), (8, 4, 49)],
}


def seconds_to(metric, n, d, size, seed, allowed):
    result = patui.build(
        n, d, metric=metric, searcher="orbit", target=size, time=allowed, seed=seed
    )
    return result.seconds if result.size >= size else float("inf")


def is_wanted(metric, n, d):
    cells = [word for word in sys.argv[1:] if "," in word]
    metrics = [word for word in sys.argv[1:] if "," not in word] or ["hamming"] * bool(cells)
    return metric in (metrics or [metric]) and f"{n},{d}" in (cells or [f"{n},{d}"])


def main():
    print("| Metric | (n,d) | Size | Median | Fastest | Slowest | Allowed |\n" + "|---" * 7 + "|")
    for (metric, allowed), cells in GOALS.items():
        for n, d, size in (cell for cell in cells if is_wanted(metric, *cell[:2])):
            times = [seconds_to(metric, n, d, size, seed, allowed) for seed in SEEDS]
            figures = (statistics.median(times), min(times), max(times))
            shown = " | ".join(f"{t:.2f} s" if t < 2 * allowed else "not reached" for t in figures)
            print(f"| {metric} | ({n},{d}) | {size:,} | {shown} | {allowed} s |", flush=True)


if __name__ == "__main__":
    machine.describe()
    main()
