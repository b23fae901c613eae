"""How long `orbit` takes, from nothing and on all cores, to reach given sizes.

Prints the median of five seeds beside the time allowed. Name cells to run only those: 8,6 10,7
"""

import statistics
import sys

import patui

SEEDS = range(1, 6)
GOALS = {
    5: [
        *((6, 4, 120), (6, 5, 18), (7, 5, 78), (7, 6, 42), (8, 4, 2688), (8, 5, 616)),
        *((8, 6, 336), (8, 7, 56), (9, 7, 504), (9, 8, 72), (10, 8, 720)),
    ],
    30: [(9, 6, 1512), (10, 6, 8640)],
    120: [(9, 4, 18576), (10, 4, 150480), (10, 5, 20160), (10, 7, 1400), (10, 9, 49)],
}


def seconds_to(n, d, size, seed, allowed):
    result = patui.build(n, d, searcher="orbit", target=size, time=allowed, seed=seed)
    return result.seconds if result.size >= size else float("inf")


def main():
    print("| (n,d) | size | median | fastest | slowest | allowed |\n|---|---|---|---|---|---|")
    for allowed, cells in GOALS.items():
        for n, d, size in cells:
            if sys.argv[1:] and f"{n},{d}" not in sys.argv[1:]:
                continue
            times = [seconds_to(n, d, size, seed, allowed) for seed in SEEDS]
            figures = (statistics.median(times), min(times), max(times))
            shown = " | ".join(f"{t:.2f} s" if t < 2 * allowed else "not reached" for t in figures)
            print(f"| ({n},{d}) | {size:,} | {shown} | {allowed} s |", flush=True)


if __name__ == "__main__":
    main()
