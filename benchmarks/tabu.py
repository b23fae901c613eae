"""`tabu` against the paper's best variants, given the same time on one core."""

import statistics

import machine

import patui

CELLS = ((7, 5), (8, 6), (9, 7), (10, 8))
VARIANTS = {"ea, fit3, reset": "ea", "random, reset": "random", "tabu": "tabu"}
SEEDS = range(1, 6)
SECONDS = 1


def main():
    print(f"| (n,d) | {' | '.join(VARIANTS)} |\n{'|---' * (len(VARIANTS) + 1)}|")
    for n, d in CELLS:
        cells = []
        for searcher in VARIANTS.values():
            sizes = [patui.build(n, d, searcher=searcher, time=SECONDS, seed=s).size for s in SEEDS]
            cells.append(f"{statistics.median(sizes)} ({min(sizes)} to {max(sizes)})")
        print(f"| ({n},{d}) | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    machine.describe()
    main()
