"""The physical channel, and the receivers on measured energies."""

import math
import tracemalloc

import numpy as np
import pytest

import patui
from patui import executors
from patui.channel import fsk, fsk_kernels
from patui.channel.rates import nothing_sent, with_words
from tests.channel.test_nearest import affine

CODE = affine(7).head(32)
RECEIVERS = {
    "energy": lambda energies: energies,
    "clipped": lambda energies: np.minimum(energies, 1),
    "threshold": lambda energies: energies > 0.36,
}


def measured(code, count, ebn0, narrowband=0, impulse=0, fading=0, power=100):
    """The model as it is stated, in complex numbers. Returns the rows sent and their energies."""
    random, n = np.random.default_rng(1), code.n
    sent = random.integers(code.size, size=count)

    def gaussian(variance):
        return random.normal(0, math.sqrt(variance / 2), (count, n, n, 2)) @ [1, 1j]

    cells = np.eye(n)[code.words[sent]] * (random.random((count, 1, n)) >= fading)
    cells = cells + gaussian(n / math.log2(code.size) / 10 ** (ebn0 / 10))
    cells += gaussian(power) * (random.random((count, n, 1)) < impulse)
    phases = np.exp(2j * np.pi * random.random(cells.shape))
    cells += math.sqrt(power) * phases * (random.random((count, 1, n)) < narrowband)
    return sent, np.abs(cells) ** 2


def chosen(code, scores):
    sums = scores[:, np.arange(code.n), code.words].sum(axis=2)
    best = sums == sums.max(axis=1, keepdims=True)
    return np.where(best.sum(axis=1) == 1, best.argmax(axis=1), -1)


def assert_agrees(point, rate, trials=math.inf):
    """Within four standard deviations, if `rate` was itself estimated from so many trials."""
    assert abs(point.rate - rate) <= 4 * math.sqrt(
        rate * (1 - rate) * (1 / point.trials + 1 / trials)
    )


@pytest.mark.parametrize(("n", "apart", "ebn0"), [(4, 4, 6), (4, 4, 9), (2, 2, 12), (9, 3, 13)])
def test_two_words_are_confused_as_the_textbook_says(n, apart, ebn0):
    code = patui.Code([range(n), [*range(1, apart), 0, *range(apart, n)]])
    g = apart / n * 10 ** (ebn0 / 10) / 2
    terms = (
        g**k / math.factorial(k) * math.comb(2 * apart - 1, j)
        for k in range(apart)
        for j in range(apart - k)
    )
    [point] = patui.simulate(code, ebn0=ebn0, receiver="energy", trials="200k")
    assert_agrees(point, 2 ** (1 - 2 * apart) * math.exp(-g) * sum(terms))
    assert point.bit_error_rate == point.rate


@pytest.mark.parametrize("tones", [2, 16])
def test_plain_fsk_has_its_textbook_rates(tones):
    snr = math.log2(tones) * 10**0.4
    exact = sum(
        (-1) ** (k + 1) * math.comb(tones - 1, k) / (k + 1) * math.exp(-snr * k / (k + 1))
        for k in range(1, tones)
    )
    [point] = patui.simulate(f"uncoded:{tones}", ebn0=4, trials="200k")
    assert_agrees(point, exact)
    assert point.bit_error_rate == pytest.approx(point.rate * tones / 2 / (tones - 1), rel=0.02)


@pytest.mark.parametrize(
    ("chance", "ebn0", "rates"),
    [
        (0, 4, (0.17, 0.29, 0.77)),
        (0, 6, (0.013, 0.021, 0.26)),
        (0, 8, (0.00006, 0.00009, 0.011)),
        (0.05, 6, (0.54, 0.043, 0.35)),
        (0.05, 8, (0.52, 0.00084, 0.031)),
    ],
)
def test_the_modem_has_the_rates_of_an_independent_simulation(modem, chance, ebn0, rates):
    """Those are from 100,000 words a point, and are rounded to two digits."""
    interference = {"narrowband": chance, "impulse": chance}
    options = {"receiver": list(RECEIVERS), "errors": 1000, "trials": "50k"}
    points = patui.simulate(modem, ebn0=ebn0, interference=interference, **options)
    for point, rate in zip(points, rates, strict=True):
        assert_agrees(point, rate, 100_000)


@pytest.fixture(scope="module")
def modem():
    return patui.design(10, 256).code


@pytest.mark.parametrize("chances", [{"narrowband": 0.4}, {"impulse": 0.2}, {"fading": 0.2}])
def test_each_interferer_acts_as_in_complex_arithmetic(chances):
    sent, energies = measured(CODE, 8000, 8, power=10**0.1, **chances)
    options = {"interference": chances, "interference_db": 1, "trials": "30k"}
    for point in patui.simulate(CODE, ebn0=8, receiver=list(RECEIVERS), **options):
        found = chosen(CODE, RECEIVERS[point.receiver](energies))
        assert_agrees(point, np.mean(found != sent), len(sent))


def test_a_seed_fixes_a_point_on_any_cores_and_errors_only_cut_it_short(monkeypatch):
    monkeypatch.setattr(fsk, "_MOST_WORDS_IN_A_TASK", 64)
    results = []
    for cores in (1, 5):
        monkeypatch.setattr(executors, "core_count", lambda cores=cores: cores)
        results.append(patui.simulate(CODE, ebn0=[4, 5], errors=150, seed=3))
    assert results[0] == results[1] != patui.simulate(CODE, ebn0=[4, 5], errors=150, seed=4)
    point = results[0][1]
    assert patui.simulate(CODE, ebn0=5, trials=point.trials, seed=3) == [point]
    assert patui.simulate(CODE, ebn0=5, trials=point.trials - 1, seed=3)[0].errors == 149


def test_a_code_is_tried_a_block_at_a_time_with_the_same_result(monkeypatch):
    energies = np.round(measured(CODE, 100, 3)[1])

    def results():
        points = patui.simulate(CODE, ebn0=3, receiver="threshold", trials=100)
        return points, patui.nearest(CODE, energies, signal=1).rows.tolist()

    monkeypatch.setattr(fsk, "_MOST_WORDS_IN_A_TASK", 1)
    whole = results()
    monkeypatch.setattr(fsk_kernels, "SYMBOLS_IN_A_BLOCK", 5 * CODE.n)
    assert results() == whole


def test_memory_does_not_grow_with_the_trials(monkeypatch):
    monkeypatch.setattr(fsk, "_MOST_WORDS_IN_A_TASK", 2048)
    monkeypatch.setattr(executors, "core_count", lambda: 2)
    patui.simulate("uncoded:2", ebn0=0, trials=1)
    tracemalloc.start()
    patui.simulate("uncoded:2", ebn0=0, trials="1M")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10**6


@pytest.mark.parametrize("bits", [4, 70])
def test_wrong_bits_are_counted_at_any_size(bits):
    sent, found = np.array([[0, 5, 2**bits - 1, 3], [0, 6, 0, -1]], object if bits > 62 else int)
    count = with_words(nothing_sent(2**bits, 0.1, None, None), sent, found, 10)
    assert (count.trials, count.errors, count.ties) == (4, 3, 1)
    assert count.bit_error_rate == pytest.approx((2 + bits + bits / 2) / (4 * bits))


def test_the_interval_of_the_bits_allows_for_their_failing_together():
    random, covered = np.random.default_rng(0), 0
    for _ in range(400):
        found = random.integers(256, size=1000) * (random.random(1000) < 0.02)
        count = with_words(nothing_sent(256, 0.1, None, None), found * 0, found, 1000)
        covered += count.bit_interval[0] < 0.01 < count.bit_interval[1]
    assert 370 <= covered < 400


def test_a_range_holds_both_its_ends():
    points = patui.simulate("uncoded:2", ebn0="0:0.3:0.1,2:-2:-4,0.2", trials=1)
    assert [point.ebn0_db for point in points] == [0, 0.1, 0.2, 0.3, 2, -2]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"ebn0": "4:2:1"}, "range"),
        ({"ebn0": "2:4:0"}, "range"),
        ({"ebn0": "2:4:1e-320"}, "range"),
        ({"ebn0": math.nan}, "number"),
        ({"ebn0": []}, "at least one"),
        ({"receiver": "best"}, "`receiver`"),
        ({"interference": "impulse"}, "probability"),
        ({"interference": {"impulse": 2}}, "between 0 and 1"),
        ({"interference": "impulse=0.1,impulse=0.2"}, "twice"),
        ({"interference_db": 3}, "`interference`"),
        ({"errors": 0}, "at least 1"),
    ],
)
def test_bad_settings(options, cause):
    with pytest.raises(patui.InputError, match=cause):
        patui.simulate(CODE, **{"ebn0": 4} | options)


@pytest.mark.parametrize("receiver", RECEIVERS)
@pytest.mark.parametrize("unit", [1, 2.0**-300, 2.0**300])
def test_measured_energies_go_to_the_best_word_in_any_unit(receiver, unit):
    energies = np.round(measured(CODE, 301, 3, narrowband=0.1)[1] * 4) / 4  # so that some tie
    found = patui.nearest(CODE, energies * unit, receiver=receiver, signal=unit)
    assert found.rows.tolist() == chosen(CODE, RECEIVERS[receiver](energies)).tolist()
    assert len(found.ties)


@pytest.mark.parametrize(("ebn0", "chance"), [(5, 0), (40, 0), (8, 0.05), (10, 0.2)])
def test_the_energy_of_a_tone_is_estimated_despite_interferers(ebn0, chance):
    energies = measured(CODE, 500, ebn0, narrowband=chance, impulse=chance / 2)[1]
    assert patui.nearest(CODE, energies * 1e-9).signal == pytest.approx(1e-9, rel=0.25)


def test_silence_is_a_tie_and_no_words_are_none():
    assert patui.nearest(CODE, np.zeros((2, 7, 7))).rows.tolist() == [-1, -1]
    assert patui.nearest(CODE, np.zeros((0, 7, 7))).rows.tolist() == []


@pytest.mark.parametrize(
    ("value", "cause"), [(-1, "negative"), (np.nan, "NaN"), (np.inf, "infinite")]
)
def test_a_bad_energy_is_named_with_its_place(value, cause):
    energies = np.ones((3, 7, 7))
    energies[2, 4, 5] = value
    with pytest.raises(patui.InputError, match=f"word 2, slot 4, tone 5 .* {cause}"):
        patui.decode(CODE, energies)


def test_energies_of_a_wrong_shape_or_type_are_refused():
    for shape in ((3, 7, 6), (7, 7), (1, 3, 7, 7)):
        with pytest.raises(patui.InputError, match=r"\(words, 7, 7\)"):
            patui.nearest(CODE, np.full(shape, 0.5))
    with pytest.raises(patui.InputError, match="squared magnitude"):
        patui.nearest(CODE, np.ones((1, 7, 7), complex))
    with pytest.raises(patui.InputError, match="same shape"):
        patui.nearest(CODE, [[[1, 2], [3]]])
