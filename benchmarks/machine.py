"""Names the processor and the software, which every benchmark prints first."""

import platform
import re
from pathlib import Path

import llvmlite.binding as llvm
import numba

from patui.executors import core_count


def describe():
    info = Path("/proc/cpuinfo")
    named = info.exists() and re.search(r"model name\s*: (.*)", info.read_text())
    processor = named[1] if named else platform.processor()
    target = numba.config.CPU_NAME or llvm.get_host_cpu_name()
    print(
        f"{processor}, {core_count()} cores, compiled for {target}; {platform.system()}, "
        f"Python {platform.python_version()}, numba {numba.__version__}\n"
    )
