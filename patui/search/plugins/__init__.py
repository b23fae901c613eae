"""Plug-ins: a user's own fitness, crossover, mutation or policy for the searcher `ea`.

A plug-in is a decorated Python function, which numba compiles. docs/plug-ins.md is the manual.

- `decorators.py`, `part.py`, `source.py` and `files.py` declare, describe and load the functions.
  They import neither numba nor NumPy.
- `compiler.py` turns a function into machine code that the search calls by its address, with the
  arguments in a `frame.py`. So the search itself is compiled once, for all plug-ins.
- `checks.py` explains why a function cannot be compiled, and `faults.py` why a call has failed.
  `endless.py` gives up a call that never returns.
"""
