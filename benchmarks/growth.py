"""How the EA's speed grows with n and with the code, and that a long run's footprint stays flat."""

import random
import resource
import sys
import tempfile
from pathlib import Path

import machine
import numpy as np
from deap_ratio import patui_stepper, rate

from patui.search.settings import Settings
from patui.sessions.saved_run import SavedRun
from patui.sessions.store import Store

LENGTHS = (8, 12, 16, 32, 256)
SIZES = (100, 1000, 10_000)


def speeds():
    print(
        f"| n | {' | '.join(f'{size:,} words' for size in SIZES)} |\n{'|---' * (len(SIZES) + 1)}|"
    )
    for n in LENGTHS:
        rates = []
        for size in SIZES:
            words = np.array([random.sample(range(n), n) for _ in range(size)], np.uint8)
            step = patui_stepper(words, "fit3")
            rates.append(max(rate(step) for _ in range(3)))
        print(f"| {n} | {' | '.join(f'{each / 1e6:.3g} M/s' for each in rates)} |", flush=True)


def footprint():
    print("\n| evaluations | peak memory | database |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "long.db"
        with Store(path) as store:
            SavedRun.start(store, Settings.create(7, 5, searcher="ea", seed=1), "long").close()
        for budget in (10**7, 10**8, 10**9):
            with Store(path) as store, SavedRun.resume(store, "long", budget=budget) as run:
                run.run()
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
            megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
            print(f"| {budget:.0e} | {megabytes:.0f} MB | {path.stat().st_size / 1e3:.0f} kB |")


if __name__ == "__main__":
    machine.describe()
    random.seed(1)
    footprint() if "--long" in sys.argv else speeds()
