"""How large a problem, a code and a file may be."""

import math

from patui.errors import InputError, PatuiError
from patui.quantities import format_size, parse_count

MAX_LENGTH = 256  # a symbol fits one byte
MAX_SIZE = math.factorial(MAX_LENGTH)
MAX_WORDS = 5_000_000
MAX_CODE_BYTES = 256_000_000
MAX_FILE_BYTES = 1_000_000_000


def check_length(n: int) -> None:
    if not 2 <= n <= MAX_LENGTH:
        raise InputError(f"n must be between 2 and {MAX_LENGTH}, not {n}.")


def parse_size(size: object) -> int:
    """A number of words as Python's own integer, which cannot overflow as NumPy's do."""
    return parse_count(size, "The size", high=MAX_SIZE)


def max_words(n: int) -> int:
    """The most words of length n that may be listed."""
    return min(MAX_WORDS, MAX_CODE_BYTES // n)


def check_size(n: int, size: int, *way_round: object) -> None:
    """Refuse a code past the size limit. `way_round` is a sentence, in parts, on what to do."""
    if size > max_words(n):
        raise PatuiError(
            f"A code of {format_size(size)} words is past the limit of {max_words(n):,} at n = {n} "
            f"({MAX_WORDS // 10**6} million words and {MAX_CODE_BYTES // 10**6} MB). ",
            *way_round,
        )
