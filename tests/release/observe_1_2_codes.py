"""The codes that release 1.2 gave: its ready codes, designs, searches and simulations.

`python -m tests.release.observe_1_2_codes > tests/release/1.2-codes.json`, with that release
installed, recorded the pins. They are never edited: a later release is pinned in a file of its own.
"""

import contextlib
import json
import os
import sys
import tempfile
from pathlib import Path

import patui
from patui.codes.instance import Instance
from patui.known.available import best_available, familiar
from patui.metrics import METRICS
from tests.release import observe_1_1
from tests.release.observe import command, digest, outcome
from tests.release.observe_1_1 import numbering, pairs

FIRST_WORDS = 30
CATALOGUE_ENDS = {"hamming": 32, "equidistant": 16, "kendall": 16, "chebyshev": 16, "ulam": 16}
LONG_CODES = {
    "hamming": "37,32 40,8 48,16 49,44 64,6 64,59 100,9 128,125 256,255",
    "kendall": "20,110 24,165 33,300 40,9 64,600",
    "chebyshev": "20,8 32,9 64,33",
    "ulam": "20,9 32,18",
}
# These take seconds each to make, from entries whose own instances are pinned.
SLOW = {
    *(f"kendall {n},{d}" for n in (15, 16) for d in (9, 10, 11)),
    *(f"ulam {pair}" for pair in ("14,3", "15,3", "15,4", "16,4")),
}

# Those with a budget are cut short, since a whole search takes 3 s.
DESIGNS = [
    *(f"hamming {request}" for request in ("7,20", "9,64", "10,256", "16,4096", "20,1000")),
    *("hamming 24,1e9", "hamming 6,6 neighbours=1", "hamming 7,21 neighbours=1"),
    *(f"hamming {request} seed=5" for request in ("8,16", "11,300", "6,12 neighbours=1")),
    "hamming 15,64 budget=200k",
    *(f"{metric} 9,64" for metric in ("kendall", "chebyshev", "ulam")),
    *(f"{metric} 8,32 seed=5" for metric in ("kendall", "chebyshev", "ulam")),
    *(f"{metric} 20,64 budget=200k" for metric in ("kendall", "chebyshev", "ulam")),
    *(f"{metric} 14,500 budget=0" for metric in ("kendall", "chebyshev", "ulam")),
    *("kendall 16,256", "chebyshev 16,256", "ulam 12,64"),
]

SEARCHES = [
    "9 6 --searcher orbit --budget 3M",
    "7 4 --searcher orbit --metric kendall --budget 1M",
    "7 5 --searcher orbit --equidistant --budget 1M",
    "13 11 --searcher auto --budget 1M",
    *(f"{rank} --searcher repair --budget 200k" for rank in ("12 10", "12 25 --metric kendall")),
    *(f"12 6 --metric {m} --searcher repair --budget 200k" for m in ("chebyshev", "ulam")),
    "20 12 --metric ulam --searcher auto --budget 200k",
]

SIMULATIONS = [
    "plain",
    "plain --noise impulse,fading --seed 3",
    *(f"{metric} --seed 3" for metric in ("kendall", "chebyshev", "ulam")),
    "systematic:12 --noise drift",
]


def instance(name):
    kind, pair = name.split()
    ((n, d),) = pairs(pair)
    return Instance(n, d, True) if kind == "equidistant" else Instance(n, d, metric=METRICS[kind])


def order(available):
    """The size of a code that patui has ready, and the order of its words."""
    return {"size": available.size} | numbering(available.make())


def first_words(available):
    return f"{available.size} {digest(available.make(FIRST_WORDS).words.tobytes().hex())}"


def serving(name, size):
    """The code that `design` draws on for `size` words, which is the oldest that has so many."""
    return familiar(instance(name), size)


def ready_names():
    for kind, longest in CATALOGUE_ENDS.items():
        metric = METRICS.get(kind, METRICS["hamming"])
        for n in range(3, longest + 1):
            names = (f"{kind} {n},{d}" for d in range(metric.least, metric.diameter(n) + 1))
            yield from (name for name in names if name not in SLOW)
    yield from (f"{kind} {pair}" for kind, text in LONG_CODES.items() for pair in text.split())


def ready_codes():
    return {name: first_words(best_available(instance(name))) for name in ready_names()}


def replaced_codes():
    """The first words of each code of release 1.1 that a larger one has replaced."""
    older = {name: serving(name, 1) for name in ready_names()}
    larger = (name for name in older if best_available(instance(name)).size > older[name].size)
    return {name: first_words(older[name]) for name in larger}


def constructions():
    """The instances that release 1.1 pinned, with the codes that 1.2 has for them."""
    texts = observe_1_1.CONSTRUCTIONS.items()
    names = [f"{kind} {pair}" for kind, text in texts for pair in text.split()]
    earlier = json.loads(Path(__file__).with_name("1.1.json").read_text())["constructions"]
    ready = {name: best_available(instance(name)) for name in names}
    return {name: order(code) for name, code in ready.items() if code.size > earlier[name]["size"]}


def design(name):
    metric, request, *options = name.split()
    ((n, size),) = pairs(request)
    chosen = patui.design(n, size, metric=metric, **dict(text.split("=") for text in options))
    fewest, most = chosen.neighbours or (0, 0)
    words = digest(chosen.code.words.tobytes().hex()) if chosen.code.listable else None
    unevenness = (chosen.most or 0) - (chosen.fewest or 0)
    quality = [chosen.distance, fewest - most, -unevenness]
    return {"quality": quality, "all words": words} | numbering(chosen.code)


def designs():
    return {name: design(name) for name in DESIGNS}


def search(line):
    found = outcome(f"run {line} --seed 7 --name pinned")
    revision = json.loads(command("show pinned --json"))["revision"]
    command("delete pinned --yes")
    return found | {"revision": revision}


def searches():
    return {line: search(line) for line in SEARCHES}


def simulations():
    command("run 7 5 --searcher random --budget 2k --seed 1 --name plain")
    for metric in ("kendall", "chebyshev", "ulam"):
        command(f"run 7 3 --metric {metric} --searcher random --budget 2k --seed 1 --name {metric}")

    def rates(line):
        rows = json.loads(command(f"simulate {line} --trials 500 --levels 0.05,0.2 --json"))
        return [[row[key] for key in ("noise", "level", "errors", "ties")] for row in rows]

    return {line: rates(line) for line in SIMULATIONS}


if __name__ == "__main__":
    pins = {}
    for look in (ready_codes, replaced_codes, constructions, designs, searches, simulations):
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            os.environ["PATUI_DB"] = str(Path(folder, "patui.db"))
            pins[look.__name__] = look()
    json.dump(pins, sys.stdout, indent=1)
    print()
