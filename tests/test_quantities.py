import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from patui.errors import InputError
from patui.quantities import (
    format_bytes,
    format_count,
    format_duration,
    format_size,
    parse_count,
    parse_duration,
    parse_fraction,
)


@pytest.mark.parametrize(
    "text", [10**7, 1e7, "10000000", "1e7", "10M", " 10 m", "10,000,000", ".01G"]
)
def test_counts_are_read_as_people_write_them(text):
    assert parse_count(text, "budget") == 10**7


@pytest.mark.parametrize("text", ["abc", "", "1.5", "0", "-3", "nan", "inf", "1e99", "1,5", True])
def test_a_bad_count_names_the_option(text):
    with pytest.raises(InputError, match=r"^budget must be"):
        parse_count(text, "budget")


def test_durations_and_fractions():
    assert [parse_duration(text) for text in (30, "30s", "5m", "2h", "0.5")] == [
        30,
        30,
        300,
        7200,
        0.5,
    ]
    assert [parse_fraction(text, "rate") for text in (0.3, "30%", "1")] == [0.3, 0.3, 1]


PIECES = [*"0159-+.,_ekmMsh% \n\0²٣é", "e-9999", "e999", "9" * 30, "nan", "inf"]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(PIECES), max_size=5).map("".join))
def test_any_text_gives_a_value_in_range_or_an_input_error(text):
    for parse, most in ((parse_count, 10**18), (parse_duration, 10**9), (parse_fraction, 1)):
        try:
            assert 0 <= parse(text, "it") <= most
        except InputError as error:
            assert str(error).startswith("it must be")


def test_numbers_are_readable():
    assert [format_count(c) for c in (950, 6_400_000, 999_999)] == ["950", "6.4M", "1M"]
    sizes = (18952, math.comb(120, 12), math.comb(720, 120), 10**20 - 1)
    assert [format_size(size) for size in sizes] == ["18,952", "1.05e16", "3.07e139", "1.00e20"]
    assert [format_duration(s) for s in (0.42, 245, 3723)] == ["0.42 s", "4:05", "1:02:03"]


def test_bytes_are_rounded_before_their_unit_is_chosen():
    sizes = (0, 999, 6_449_000, 999_499, 999_999, 10**21 - 1)
    shown = ["0 bytes", "999 bytes", "6.45 MB", "999 kB", "1 MB", "1.00e21 bytes"]
    assert [format_bytes(size) for size in sizes] == shown
