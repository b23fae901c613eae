import itertools
from threading import Event

import numpy as np
import pytest

from patui import ErrorRate, simulate
from patui.channel.conditions import Conditions
from patui.channel.curves import Comparison, Curve
from patui.channel.nearest import Matcher
from patui.channel.outcomes import TIE
from patui.channel.plot import plot
from patui.channel.power_line import NOISES, demodulate, disturb, modulate
from patui.codes.code import Code
from patui.errors import InputError
from tests.channel.test_nearest import affine, cyclic


def after_events(word, count):
    """The word's tones after every choice of so many events, of any kinds."""
    n = len(word)
    events = [(np.s_[tone, :], heard) for tone in range(n) for heard in (False, True)]
    events += [(np.s_[:, slot], True) for slot in range(n)]
    events += [((tone, slot), word[slot] != tone) for tone in range(n) for slot in range(n)]
    choices = list(itertools.combinations(events, count))
    tones = modulate(np.tile(word, (len(choices), 1)))
    for matrix, choice in zip(tones, choices, strict=True):
        for cells, heard in choice:
            matrix[cells] = heard
    return tones


def test_any_d_minus_one_events_are_corrected_and_d_are_not():
    code = affine(5)
    matcher = Matcher(code)
    assert set(demodulate(matcher, after_events(code[7], 3))) == {7}
    assert TIE in demodulate(matcher, after_events(code[7], 4))


def test_a_word_is_a_permutation_matrix():
    assert modulate(np.array([[1, 2, 0]])).tolist() == [[[0, 0, 1], [1, 0, 0], [0, 1, 0]]]


@pytest.mark.parametrize(
    ("kind", "axis", "heard"), [("narrowband", 2, True), ("impulse", 1, True), ("fading", 2, False)]
)
def test_each_noise_strikes_whole_rows_or_columns(kind, axis, heard):
    clean = modulate(np.tile(np.arange(5), (2000, 1)))
    tones = clean.copy()
    disturb(tones, [kind], 0.2, np.random.default_rng(0))
    struck = (tones == heard).all(axis=axis, keepdims=True)
    assert (tones == np.where(struck, heard, clean)).all()
    assert struck.mean() == pytest.approx(0.2, abs=0.02)


@pytest.mark.parametrize("kind", NOISES)
def test_rates_agree_with_the_exact_ones(kind):
    """Two words of length 2 fail if both tones or slots are hit, or 2 of the 4 cells flip."""
    p = 0.3
    exact = 1 - (1 - p) ** 4 - 4 * p * (1 - p) ** 3 if kind == "background" else p**2
    [result] = simulate(Code([[0, 1], [1, 0]]), noise=kind, levels=[p], trials=40_000)
    assert result.rate == pytest.approx(exact, abs=0.01)
    assert (result.ties == result.errors) == (kind != "background")


def test_the_seed_fixes_each_level_whatever_the_others():
    both = simulate(cyclic(5), levels=[0.1, 0.2], trials=2000, seed=1)
    assert simulate(cyclic(5), levels=[0.2], trials=2000, seed=1) == both[1:]
    assert simulate(cyclic(5), levels=[0.1, 0.2], trials=2000, seed=2) != both


def test_a_stop_returns_the_finished_levels():
    stop = Event()
    rates = simulate(cyclic(5), trials=10, stop=stop, progress=lambda fraction: stop.set())
    assert [rate.level for rate in rates] == [0.01]


@pytest.mark.parametrize("errors", [0, 1, 37, 100])
def test_intervals_agree_with_scipy(errors):
    stats = pytest.importorskip("scipy.stats")
    expected = stats.binomtest(errors, 100).proportion_ci(method="wilson")
    assert ErrorRate(0.1, 100, errors, 0).interval == pytest.approx(tuple(expected))


@pytest.mark.parametrize(
    "options", [{"noise": "hum"}, {"levels": [1.5]}, {"trials": 0}, {"seed": -1}]
)
def test_bad_settings(options):
    with pytest.raises(InputError, match="must be"):
        simulate(cyclic(3), **options)


def comparison(*curves, **settings):
    named = [Curve(f"code{i}", cyclic(4), None, rates) for i, rates in enumerate(curves)]
    return Comparison(Conditions.parse([cyclic(4)], **settings), named)


def test_the_plot_puts_each_rate_on_its_row_and_no_errors_at_their_limit():
    first = [ErrorRate(0.01, 3840, 0, 0), ErrorRate(0.1, 100, 100, 0)]
    second = [ErrorRate(0.01, 100, 1, 0), ErrorRate(0.1, 100, 100, 0)]
    both = comparison(first, second, levels=[0.01, 0.1])
    lines = [line for line in plot(both, width=40) if line[5:6] == "|"]
    marks = {line[:4].strip(): line[6:].strip(" .") for line in lines}
    assert (marks["1"], marks["1e-2"], marks["1e-3"]) == ("*", "x", "o")
    assert [line[8] for line in lines if line[8:9] in ("o", "v")] == ["o", "v"]
    assert ["0.01", "0.1"] in [line.split() for line in plot(both, width=40)]
    assert max(map(len, lines)) <= 40
    assert both.table()[1][0] == ["0.01", "code0", "< 1.0e-3", "0", "3,840"]


def test_a_crossing_is_interpolated_on_the_logarithmic_axis_but_not_to_a_limit():
    def crossing(*errors):
        rates = [ErrorRate(None, 10**6, count, 0, db) for db, count in enumerate(errors)]
        curves = comparison(rates, ebn0="0:2")
        return curves.crossing(curves.curves[0])

    assert crossing(10**4, 1000, 10) == "1e-4 at 1.5 dB"
    assert crossing(10**4, 1000, 0) == crossing(10**4, 1000, 2) == ""
