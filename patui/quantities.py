"""Reading and formatting counts, durations and sizes, in forms such as 10M, 1e7 and 5m.

The `parse_` functions take a Python value or typed text. Their argument `what` is the name by which
an error refers to the value.
"""

import math
import re
from decimal import Decimal
from fractions import Fraction

from patui.errors import InputError

MAX_COUNT = 10**18  # leaves room in the signed 64-bit counters of the kernels and of SQLite

_ENORMOUS: int = 10**600  # 256!, the largest size, has 507 digits; `str` may refuse more than 640
_MAX_LENGTH = 1000  # characters of a typed number: those digits, with separators between them
_MAX_SECONDS = 1e9  # a little over 30 years

_NUMBER = r"([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,5})?)"
_THOUSANDS = re.compile(r"\d{1,3}(,\d{3})+")
_MULTIPLES = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9, "b": 10**9, "t": 10**12}
_YES, _NO = ("true", "yes", "on", "1"), ("false", "no", "off", "0", "none", "")
_BYTE_UNITS = ("bytes", "kB", "MB", "GB", "TB", "PB", "EB")
_SECONDS = {"": 1, "ms": 0.001, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}


def as_text(value: object) -> str:
    """Like `str`, but it rounds a number with so many digits that `str` would raise an error."""
    if isinstance(value, int | Fraction) and is_enormous(value):
        log10 = math.log10(abs(value.numerator)) - math.log10(value.denominator)
        return "-" * (value < 0) + format_power(log10)
    return str(value)


def is_enormous(value: object) -> bool:
    """Whether this is a number with more digits than any count, size or limit can have."""
    if not isinstance(value, int | Fraction):
        return False
    return max(abs(value.numerator), value.denominator) >= _ENORMOUS


def _split(value: object) -> tuple[Decimal, str] | None:
    """Split a quantity into its number and its lower-case unit. Return None if it is malformed."""
    text = as_text(value).strip().lower().replace("_", "")
    if _THOUSANDS.fullmatch(text):
        text = text.replace(",", "")
    match = re.fullmatch(_NUMBER + r"\s*([a-z]*)", text) if len(text) <= _MAX_LENGTH else None
    return (Decimal(match[1]), match[2]) if match else None


def parse_count(value: object, what: str, low: int = 1, high: int = MAX_COUNT) -> int:
    """Read a whole number from `low` to `high`, written as 10000000, 1e7 or 10M."""
    value = as_text(value)
    parts = _split(value)
    if parts is None or parts[1] not in _MULTIPLES:
        examples = ", such as 5000, 1e7 or 10M" if high >= 10**7 else ""
        raise InputError(f"{what} must be a whole number{examples}, not {value!r}.")
    number = Fraction(parts[0]) * _MULTIPLES[parts[1]]
    if number.denominator > 1:
        raise InputError(f"{what} must be a whole number, not {value}.")
    if number < low:
        raise InputError(f"{what} must be at least {low:,}, not {value}.")
    if number > high:
        raise InputError(f"{what} must be at most {format_size(high)}, not {value}.")
    return int(number)


def parse_duration(value: object, what: str = "time") -> float:
    """Read a duration written as 30, 30s, 5m or 2h, in seconds."""
    value = as_text(value)
    parts = _split(value)
    if parts is None or parts[1] not in _SECONDS:
        raise InputError(f"{what} must be a duration such as 30s, 5m or 2h, not {value!r}.")
    seconds = float(parts[0]) * _SECONDS[parts[1]]
    if not 0 < seconds < _MAX_SECONDS:
        raise InputError(f"{what} must be more than 0 s and less than 30 years, not {value}.")
    return seconds


def parse_fraction(value: object, what: str) -> float:
    """Read a probability written as 0.3 or 30%."""
    text = as_text(value).strip()
    parts = _split(text.removesuffix("%"))
    if parts and not parts[1]:
        fraction = float(parts[0] / (100 if text.endswith("%") else 1))
        if 0 <= fraction <= 1:
            return fraction
    raise InputError(f"{what} must be between 0 and 1, such as 0.3 or 30%, not {text!r}.")


def parse_real(value: object, what: object, low: float, high: float) -> float:
    """Read a finite number from `low` to `high`, written as -2.5 or 1e-9."""
    parts = _split(value)
    number = float(parts[0]) if parts and not parts[1] else math.nan
    if not (low <= number <= high and math.isfinite(number)):
        span = f"from {low:g} " + (f"to {high:g}" if math.isfinite(high) else "up")
        raise InputError(what, f" must be a number {span}, not {as_text(value)!r}.")
    return number


def parse_flag(value: object, what: str) -> bool:
    """Read a yes or a no. The text "false" is a no, though Python would take it for true."""
    text = as_text(value).strip().lower()
    if text not in (*_YES, *_NO):
        raise InputError(f"{what} must be true or false, not {as_text(value)!r}.")
    return text in _YES


def format_count(count: float) -> str:
    """Format a count or a rate to three significant digits: 950, 6.4M, 10M."""
    count = float(f"{count:.3g}")
    for unit, multiple in (("T", 1e12), ("G", 1e9), ("M", 1e6), ("k", 1e3)):
        if count >= multiple:
            return f"{count / multiple:g}{unit}"
    return f"{count:g}"


def format_bytes(size: int) -> str:
    """Format an amount of storage to three significant digits: 950 bytes, 6.4 MB, 80 PB."""
    rounded = round(size, 3 - len(str(size)))  # first, since it may reach the next unit
    if rounded >= 1000 ** len(_BYTE_UNITS):
        return f"{format_size(size)} bytes"
    power = (len(str(rounded)) - 1) // 3
    return f"{rounded / 1000**power:g} {_BYTE_UNITS[power]}"


def format_size(size: int, digits: int = 12) -> str:
    """Format a code size exactly up to `digits` digits (18,952), and round it beyond (1.05e16)."""
    return f"{size:,}" if size < 10**digits else format_power(math.log10(size))


def format_power(log10: float) -> str:
    """Format the number that has this base-10 logarithm, to three digits: 3.07e139."""
    exponent = math.floor(log10)
    mantissa = round(10 ** (log10 - exponent), 2)
    if mantissa >= 10:
        mantissa, exponent = 1, exponent + 1
    return f"{mantissa:.2f}e{exponent}"


def format_duration(seconds: float) -> str:
    """Format a duration as 0.42 s, 12.3 s, 4:05 or 1:02:03."""
    if seconds < 60:
        return f"{seconds:.2f} s" if seconds < 10 else f"{seconds:.1f} s"
    minutes, rest = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{rest:02}" if hours else f"{minutes}:{rest:02}"


def format_limits(budget: int | None, seconds: float | None) -> str:
    """Format the limits that stop a search, as in "10M evaluations or 5:00"."""
    limits = [f"{format_count(budget)} evaluation{'s' * (budget > 1)}"] if budget else []
    return " or ".join(limits + ([] if seconds is None else [format_duration(seconds)]))


def counted(count: int, noun: str, plural: str = "") -> str:
    """Format a number with its noun in the singular or plural: 1 word, 18,952 words."""
    return f"{format_size(count, 30)} {noun if count == 1 else plural or noun + 's'}"
