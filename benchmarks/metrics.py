"""Evaluations a second of `ea` in each distance, against a fixed code of random words."""

import time

import machine
import numpy as np

from patui import Code
from patui.codes.instance import Instance
from patui.metrics import METRICS
from patui.search.paper import EA
from patui.search.protocol import Problem

CELLS = ((8, 100), (8, 1000), (16, 1000), (64, 1000), (256, 1000))
SECONDS = 0.3


def rate(metric, n, size):
    """At the largest d no word can join, so the code stays as it is."""
    words = np.random.default_rng(1).random((size, n)).argsort()
    instance = Instance(n, metric.diameter(n), metric=metric)
    options = {option.name: option.default for option in EA.options} | {"policy": "plain"}
    engine = EA.engine(Problem(instance, 1, None, 2 * size, options, Code(words)))
    began = time.process_time()
    while (elapsed := time.process_time() - began) < SECONDS:
        engine.advance(10**18, 0.02)
    return engine.evaluations / elapsed


def main():
    labels = [metric.label for metric in METRICS.values()]
    print(f"| n | Words | {' | '.join(labels)} |\n{'|--:' * (len(labels) + 2)}|")
    for n, size in CELLS:
        hamming, *others = (rate(metric, n, size) for metric in METRICS.values())
        shares = " | ".join(f"{other / hamming:.2g}" for other in others)
        print(f"| {n} | {size:,} | {hamming / 1e6:.2g} M/s | {shares} |", flush=True)


if __name__ == "__main__":
    machine.describe()
    main()
