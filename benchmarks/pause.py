"""How soon `patui run` has saved and gone after Ctrl-C, and the most memory that it held."""

import os
import signal
import subprocess
import sys
import tempfile
import time

import machine

RUNS = (
    "10 8 --searcher ea",
    "256 250 --searcher ea",
    "10 8 --searcher whole --target 720",
    "9 4 --searcher tabu",
    "16 12 --searcher tabu",
    "10 4 --searcher orbit",
    "24 23 --searcher orbit",
    "14 4 --searcher orbit",
    "15 4 --searcher orbit",
    "16 4 --searcher orbit",
    "16 8 --searcher orbit",
    "10 3 --searcher orbit --metric kendall",
    "11 4 --searcher auto",
    "12 5 --searcher orbit",
)
MOMENTS = (0.7, 2.3, 4.1)


def interrupted(arguments, seconds, folder):
    command = [sys.executable, "-m", "patui", "run", *arguments.split(), "--time", "1h"]
    process = subprocess.Popen(
        [*command, "--seed", "1", "--db", f"{folder}/pause.db"],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    )
    next(line for line in process.stderr if line.startswith("Searching"))
    time.sleep(seconds)
    began = time.perf_counter()
    process.send_signal(signal.SIGINT)
    _, status, usage = os.wait4(process.pid, 0)
    assert os.waitstatus_to_exitcode(status) == 130, process.stderr.read()
    return time.perf_counter() - began, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def main():
    print(f"| `patui run` | Ctrl-C to exit, worst of {len(MOMENTS)} | peak memory |\n|---|---|---|")
    for arguments in RUNS:
        with tempfile.TemporaryDirectory() as folder:
            figures = [interrupted(arguments, seconds, folder) for seconds in MOMENTS]
        wait, memory = map(max, zip(*figures, strict=True))
        print(f"| `{arguments}` | {wait:.2f} s | {memory:.0f} MB |", flush=True)


if __name__ == "__main__":
    machine.describe()
    main()
