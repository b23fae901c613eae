"""Reading and writing large files: CPU seconds for a million rows, and growth from a tenth."""

import itertools
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import machine
import numpy as np

from patui.codes.code import Code
from patui.formats.reader import read_code
from patui.formats.writer import export_code

N = 12
SIZES = (100_000, 1_000_000)

RESAVED: dict[str, Callable[[str], bytes]] = {
    "quoted cells": lambda text: ('"' + text.replace(",", '","').replace("\n", '"\n"'))[
        :-1
    ].encode(),
    "semicolons, CRLF": lambda text: text.replace(",", ";").replace("\n", "\r\n").encode(),
    "header, index column": lambda text: "".join(
        itertools.chain(
            ["," + ",".join(map(str, range(N))) + "\n"],
            (f"{index},{line}\n" for index, line in enumerate(text.split())),
        )
    ).encode(),
    "3.0": lambda text: text.replace(",", ".0,").replace("\n", ".0\n").encode(),
    "UTF-16, tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
}


def seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def seconds_to_read(path: Path, code: Code) -> float:
    def read() -> None:
        assert read_code(path).code == code

    return seconds(read)


def measure(size: int, path: Path) -> dict[str, float]:
    code = Code(np.random.default_rng(0).permuted(np.tile(np.arange(N), (size, 1)), axis=1))
    write = partial(export_code, code, path, overwrite=True)
    times = {"write CSV": seconds(partial(write, format="csv"))}
    times["read CSV"] = seconds_to_read(path, code)
    times["numpy.loadtxt, for scale"] = seconds(partial(np.loadtxt, path, np.uint8, delimiter=","))
    clean = path.read_text()
    for name, resave in RESAVED.items():
        path.write_bytes(resave(clean))
        times[f"read CSV: {name}"] = seconds_to_read(path, code)
    _ = code.min_distance  # JSON states it, and benchmarks of the verifier time it
    for format in ("json", "npy"):
        times[f"write {format}"] = seconds(partial(write, format=format))
        times[f"read {format}"] = seconds_to_read(path, code)
    return times


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        small, large = (measure(size, Path(folder, "code")) for size in SIZES)
    print(f"| n = {N} | {SIZES[0]:,} rows | {SIZES[1]:,} rows | ratio |\n|---|--:|--:|--:|")
    for name in small:
        ratio = large[name] / small[name]
        print(f"| {name} | {small[name]:.3f} s | {large[name]:.2f} s | {ratio:.1f} |")


if __name__ == "__main__":
    machine.describe()
    main()
