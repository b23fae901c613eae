"""Words a second of `simulate` over FSK, beside a vectorised NumPy script, on 256 words of 10.

Both are timed by the processor, so the ratio is for one core. The scripts work in single precision,
in batches that fit the cache, and score all words with one matrix product.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # its idle threads would spin, and count as time

import time

import machine
import numpy as np

import patui

EBN0_DB, TRIALS, BATCH, REPEATS = 6, 400_000, 2000, 3


def gaussian_energies(random, tones, noise):
    """The model as it is stated: two normal numbers for every cell."""
    parts = random.standard_normal((2, *tones.shape), np.float32) * np.float32((noise / 2) ** 0.5)
    return (parts[0] + tones) ** 2 + parts[1] ** 2


def exponential_energies(random, tones, noise):
    """With patui's short cut: a cell without a tone needs only one exponential number."""
    energies = random.standard_exponential(tones.shape, np.float32) * np.float32(noise)
    cells = np.flatnonzero(tones > 0)
    energies.ravel()[cells] = gaussian_energies(random, np.ones(len(cells), np.float32), noise)
    return energies


def script(code, draw):
    random, errors = np.random.default_rng(0), 0
    cells = np.eye(code.n, dtype=np.float32)[code.words].reshape(code.size, -1)
    noise = code.n / np.log2(code.size) / 10 ** (EBN0_DB / 10)
    for _ in range(TRIALS // BATCH):
        sent = random.integers(code.size, size=BATCH)
        scores = np.minimum(draw(random, cells[sent], noise), 1) @ cells.T
        errors += np.count_nonzero(scores.argmax(axis=1) != sent)
    return errors / TRIALS


def main():
    code = patui.design(10, 256).code
    ways = {
        "patui": lambda: patui.simulate(code, ebn0=EBN0_DB, trials=TRIALS)[0].rate,
        "NumPy": lambda: script(code, gaussian_energies),
        "NumPy, with exponential noise": lambda: script(code, exponential_energies),
    }
    seconds, rates = dict.fromkeys(ways, np.inf), {}
    for name, way in [*ways.items()] * REPEATS:
        began = time.process_time()
        rates[name] = way()
        seconds[name] = min(seconds[name], time.process_time() - began)
    print("| | Words a second | patui's lead | Word error rate |\n|---|--:|--:|--:|")
    for name, taken in seconds.items():
        lead = taken / seconds["patui"]
        print(f"| {name} | {TRIALS / taken / 1e6:.2g} M | {lead:.1f} | {rates[name]:.4f} |")


if __name__ == "__main__":
    machine.describe()
    main()
