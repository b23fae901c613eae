"""The public Python functions. None of them touches a database.

The layers below also serve the commands and the app. This module adapts them to Python: it takes a
code in any of its forms, and words errors in terms of keyword arguments instead of flags.
"""

import functools
import inspect
import warnings
from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from pathlib import Path
from threading import Event
from typing import Any, ParamSpec, TypeVar

from numpy.typing import ArrayLike

from patui.arrays import Words
from patui.channel import coding, simulation
from patui.channel.conditions import Conditions
from patui.channel.fsk import Uncoded
from patui.channel.nearest import nearest as nearest_codewords
from patui.channel.outcomes import Nearest
from patui.channel.rates import ErrorRate
from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.codes.isometries.equivalence import Isometry, compare
from patui.deadline import time_limit
from patui.errors import InputError, PatuiError, Setting, worded
from patui.formats.reader import read_code
from patui.formats.writer import export_code
from patui.known.bounds import Bounds
from patui.known.bounds import bounds as known_bounds
from patui.known.design import Design
from patui.known.named import construct as named_code
from patui.quantities import as_text, is_enormous, parse_count, parse_duration, parse_flag
from patui.search.callback import Moment, run_with_callback
from patui.search.design.designer import design as make_design
from patui.search.design.request import Request
from patui.search.runner import Result, Run
from patui.search.settings import Settings

File = str | PathLike[str]
CodeLike = Code | Result | Design | ArrayLike

P = ParamSpec("P")
T = TypeVar("T")


def _public(function: Callable[P, T]) -> Callable[P, T]:
    """Make a function's errors name keywords, and refuse numbers too long to print in one."""
    names = list(inspect.signature(function).parameters)

    @functools.wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> T:
        try:
            for name, value in (*zip(names, args, strict=False), *kwargs.items()):
                for number in value if isinstance(value, list | tuple) else [value]:
                    if is_enormous(number):
                        raise InputError(Setting(name), f" is out of range: {as_text(number)}.")
            return function(*args, **kwargs)
        except PatuiError as error:
            error.args = (worded(error, Setting.as_keyword),)
            raise

    return call


@_public
def build(
    n: int,
    d: int,
    *,
    start: CodeLike | File | None = None,
    keep: bool = False,
    group: object = None,
    on_progress: Callable[[Moment], object] | None = None,
    **options: object,
) -> Result:
    """Search for a large code of length n and minimum distance d, and return it verified.

    Parameters
    ----------
    n : int
        The length of a word, from 2 to 256. A word is a permutation of 0..n-1.
    d : int
        Every two words will be at least this far apart.
    start : Code, Result, array_like or path, optional
        A code to build on. Without `keep`, the search may remove some of its words.
    keep : bool, default False
        Only add words: those of `start` stay, as the first rows and in their order. The status is
        "largest" if no larger code has them all.
    group : path, array_like, group or Code, optional
        Search only codes that this group preserves. Give a file or a list of generators, which act
        on the symbols if they have n points and as in a JSON export if they have 2n. An object
        with `generators` will do too, and a code gives the group that it is stored with.
    on_progress : callable, optional
        Called several times a second, and at the end, with an object that has the `size`,
        `evaluations` and `seconds` so far. If it returns True, the search stops there.
    **options
        The options of the command `patui run`, with `_` for `-`, as values or as text:

        metric : {"hamming", "kendall", "chebyshev", "ulam"}
            The distance. By default that of `start`, or else Hamming.
        searcher : str
            The algorithm, such as "ea", "tabu" or "orbit". The default, "auto", starts from the
            largest code that patui has, and returns that at once if a search is unlikely to help.
        budget : int or str
            Stop after this many evaluations, such as 5000 or "10M".
        time : float or str
            Stop after this many seconds, or after a duration such as "5m".
        target : int
            Stop as soon as the code has this many words.
        seed : int
            The same seed and budget give the same code. By default one is drawn at random.
        equidistant : bool
            Put every two words at exactly distance d.
        fitness, policy : str or function
            For "ea": a built-in name, or a function decorated with `patui.fitness` or
            `patui.policy`.
        operators : str or list
            For "ea": names of crossovers and mutations, and functions decorated as such.
        plugin : path or list of paths
            Python files whose decorated functions may then be chosen by name.

        `patui run --help` lists the options of each searcher, such as `mutation_rate`.

    Returns
    -------
    Result
        The code, the reason why the search stopped, the effort that it took, and its history.

    Raises
    ------
    InputError
        If an option is unknown or out of range, `start` is not a code for this n and d, or a
        function of yours does not compile.
    PatuiError
        If the request cannot be met, such as a `target` too large for the searcher to hold, a
        `group` has no valid orbit, or a function of yours fails during the search.

    Warns
    -----
    UserWarning
        For an option that has no effect, and for each guess made in reading a `start` file.

    Examples
    --------
    >>> result = patui.build(8, 6)
    >>> print(result.size, result.status)
    336 optimal
    >>> patui.build(7, 5, searcher="random", target=20, seed=1).size
    20
    >>> patui.build(7, 5, searcher="ea", on_progress=lambda now: now.size >= 40).size >= 40
    True
    """
    if not (on_progress is None or callable(on_progress)):
        raise InputError(Setting("on_progress"), f" must be a function, not {on_progress!r}.")
    metric = options.pop("metric", None)
    if isinstance(start, str | PathLike):
        reading = read_code(start, metric=None if metric is None else str(metric))
        _warn(reading.doubts)
        start = reading.code
    code = None if start is None else _as_code(start)
    if metric is None and code is not None:
        metric = code.metric
    run = Run(Settings.create(n, d, metric=metric, keep=keep, group=group, **options), code)
    _warn(run.notes)
    run_with_callback(run, on_progress or (lambda now: None))
    return run.result()


@_public
def bounds(n: int, d: int, *, equidistant: bool = False, metric: str = "hamming") -> Bounds:
    """Look up how large a code of length n and minimum distance d can be.

    Parameters
    ----------
    n : int
        The length of a word, from 2 to 256.
    d : int
        The minimum distance.
    equidistant : bool, default False
        Whether every two words must be at exactly distance d. For the Hamming distance only.
    metric : {"hamming", "kendall", "chebyshev", "ulam"}, default "hamming"
        The distance.

    Returns
    -------
    Bounds
        The best `lower` and `upper` bounds that patui knows, each with its source, and the size
        that is `available` from `build` without a search.

    Raises
    ------
    InputError
        If n is out of range, or no two words of length n are d apart.

    Examples
    --------
    >>> known = patui.bounds(8, 6)
    >>> known.lower, known.upper, known.exact
    (336, 336, True)
    """
    return known_bounds(Instance.parse(n, d, equidistant, metric))


@_public
def construct(name: str) -> Code:
    """Make a code that encodes and decodes by a formula, however many words it has.

    Parameters
    ----------
    name : str
        One of these, with numbers in place of the length N and the distance D:

        - "systematic:N" has Kendall distance 3. N - 1 or N - 2 must be a prime.
        - "residue:N,D" has Chebyshev distance D.
        - "levenshtein:N" has Ulam distance 2.

    Returns
    -------
    Code
        The code in its own metric. Its words are computed when they are asked for.

    Raises
    ------
    InputError
        If the name has none of these forms, or there is no such code of that length.

    Examples
    --------
    >>> code = patui.construct("residue:12,3")
    >>> print(code.size, code.metric, code.min_distance)
    13824 chebyshev 3
    """
    return named_code(name)


@_public
def design(
    n: int,
    size: int,
    *,
    metric: str = "hamming",
    time: float | str | None = None,
    budget: int | str | None = None,
    seed: int | None = None,
    neighbours: bool = False,
    derangements: bool = False,
) -> Design:
    """Return exactly `size` words of length n, as far apart as patui can make them.

    In the Hamming distance the symbols are also spread evenly over the positions. Where a search
    can beat the codes that patui has ready, it runs for about 3 s. Its work is counted and not
    timed, so the same request always gives the same words.

    Parameters
    ----------
    n : int
        The length of a word, from 2 to 256.
    size : int
        The number of words.
    metric : {"hamming", "kendall", "chebyshev", "ulam"}, default "hamming"
        The distance between words.
    time : float or str, optional
        How long to search for a larger distance: seconds, or text such as "5m".
    budget : int or str, optional
        The same in evaluations, such as "50M". With 0 the code is only looked up.
    seed : int, optional
        Gives another design of the same quality, in which the words are not rotations of each
        other where that can be avoided.
    neighbours : bool, default False
        Also even out how often each symbol directly follows each other one. Hamming only.
    derangements : bool, default False
        Let no word leave a symbol in its own place.

    Returns
    -------
    Design
        The verified `code`, its `distance`, and how good that is.

    Raises
    ------
    InputError
        If a setting is out of range, or does not go with the metric.
    PatuiError
        If there are fewer than `size` permutations, or derangements, of length n.

    Examples
    --------
    >>> chosen = patui.design(6, 6, neighbours=True)
    >>> chosen.distance, chosen.neighbours
    (6, (1, 1))
    """
    return make_design(Request.parse(n, size, metric, time, budget, seed, neighbours, derangements))


@_public
def equivalent(
    a: CodeLike, b: CodeLike, *, metric: str | None = None, time: float | str | None = None
) -> Isometry | None:
    """Find an isometry that maps the words of one code onto those of another, in any order.

    Parameters
    ----------
    a, b : Code, Result or array_like
        Each a code, a result of `build` or `design`, or an array with one word in each row.
    metric : {"hamming", "kendall", "chebyshev", "ulam"}, optional
        The distance whose isometries are meant. By default that of the codes.
    time : float or str, optional
        Give up after this many seconds, or after a duration such as "5m".

    Returns
    -------
    Isometry or None
        A map that has been checked to take `a` onto `b`, or None if there is certainly none.

    Raises
    ------
    InputError
        If the codes have different metrics, and `metric` is not given.
    PatuiError
        If there is no answer: the time ran out, the codes are too large to list, or they are in
        the Hamming distance and igraph, from the extra `symmetry`, is not installed.

    Examples
    --------
    >>> code = patui.build(5, 3, metric="kendall").code
    >>> backwards = code.words[:, ::-1]
    >>> isometry = patui.equivalent(code, backwards, metric="kendall")
    >>> sorted(isometry(code).words.tolist()) == sorted(backwards.tolist())
    True
    >>> print(patui.equivalent(code, code.head(3)))
    None
    """
    codes = (code.measured_in(metric or code.metric) for code in map(_as_code, (a, b)))
    with time_limit(None if time is None else parse_duration(time)):
        return compare(*codes).isometry


@_public
def load(path: File, *, mols: bool = False, **options: Any) -> Code:
    """Read a code from a file, in any notation that the command `patui verify` reads.

    The layout is detected. The options are needed only where a file can be read in several ways.

    Parameters
    ----------
    path : str or path
        A text file, workbook, NumPy array or JSON file, which may be compressed.
    mols : bool, default False
        The file holds mutually orthogonal Latin squares, which are to be converted to a code.
    **options
        notation : {"rows", "cycles", "triples"}
            How the words are written.
        base : {0, 1}
            The first symbol in the file.
        index : bool
            Whether each row starts with a number or label that is not part of the word.
        length : int
            n, where cycles do not show it.
        skip : int
            How many lines to ignore at the top.
        lines : str or iterable of int
            The lines to read, counted from 1, such as "5-16" or "5-".
        columns : str or iterable of int
            The columns that hold a word, counted from 1, such as "2-6".
        transpose : bool
            Whether the words stand in columns.
        metric : {"hamming", "kendall", "chebyshev", "ulam"}
            The distance. By default the one that a JSON file states, or else Hamming.
        inverse : bool
            Invert each permutation, which turns rank vectors into orderings and back.

    Returns
    -------
    Code
        The words in the file's order, over the symbols 0..n-1.

    Raises
    ------
    InputError
        If the file cannot be read as a code. The message says where, and what to try.
    PatuiError
        If the file fails a check, as when its Latin squares are not orthogonal.

    Warns
    -----
    UserWarning
        For each guess that would give another code if it were wrong.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("shifts.txt").write_text("2 3 1\\n3 1 2\\n1 2 3\\n")
    >>> patui.load("shifts.txt").words.tolist()
    [[1, 2, 0], [2, 0, 1], [0, 1, 2]]
    """
    for name in ("index", "transpose", "inverse"):
        if options.get(name) is not None:
            options[name] = parse_flag(options[name], name)
    for name in ("base", "length", "skip"):
        if options.get(name) is not None:
            options[name] = parse_count(options[name], name, low=0)
    reading = read_code(path, **options)
    _warn(reading.doubts)
    return (reading.as_mols() if parse_flag(mols, "mols") else reading).code


@_public
def save(
    code: CodeLike,
    path: File,
    *,
    format: str | None = None,
    base: int | None = None,
    header: bool = False,
    overwrite: bool = False,
    size: int | None = None,
    decoder: bool = False,
    compact: bool = False,
) -> None:
    """Write a code to a file, which appears either complete or not at all.

    Parameters
    ----------
    code : Code, Result or array_like
        The code, a result of `build` or `design`, or an array with one word in each row.
    path : str or path
        The file to write.
    format : {"csv", "text", "json", "npy", "c", "verilog", "gap"}, optional
        By default the format that the file's extension stands for.
    base : {0, 1}, optional
        The first symbol. By default 0, but 1 for GAP.
    header : bool, default False
        Begin a CSV or text file with a line that names the columns.
    overwrite : bool, default False
        Replace the file if it exists.
    size : int, optional
        Write only the first `size` words. Without it, a code too large to list can be saved only
        as JSON, which then holds the code's definition in place of its words.
    decoder : bool, default False
        Add a decoder and a self-test to a C header.
    compact : bool, default False
        For JSON and GAP: write a group and one word of each orbit in place of the words.

    Raises
    ------
    InputError
        If the format or the base is unknown, or the rows are not permutations.
    PatuiError
        If the file exists, cannot be written or would not fit in the free space on its disk.

    Examples
    --------
    >>> result = patui.build(8, 6)
    >>> patui.save(result, "code.csv")
    >>> patui.load("code.csv") == result.code
    True
    """
    settings = code.settings if isinstance(code, Result) else None
    export_code(
        _as_code(code),
        Path(path),
        format=format,
        base=base,
        size=size,
        compact=parse_flag(compact, "compact"),
        header=parse_flag(header, "header"),
        decoder=parse_flag(decoder, "decoder"),
        overwrite=parse_flag(overwrite, "overwrite"),
        distance=settings.d if settings else None,
        settings=settings.to_json() if settings else None,
    )


@_public
def encode(code: CodeLike, data: bytes) -> Words:
    """Turn bytes into a sequence of codewords, from which `decode` recovers them.

    Parameters
    ----------
    code : Code, Result or array_like
        The code, a result of `build` or `design`, or an array with one word in each row.
    data : bytes-like
        The message. Its length and a CRC-32 checksum are sent with it.

    Returns
    -------
    numpy.ndarray
        The codewords, one in each row, as uint8.

    Raises
    ------
    PatuiError
        If the code has only one word or repeats a word, or the message is too long to hold.

    Examples
    --------
    >>> result = patui.build(8, 6)
    >>> sent = patui.encode(result, b"hello")
    >>> sent.shape
    (13, 8)
    >>> patui.decode(result, sent)
    b'hello'
    """
    return coding.encode(_as_code(code), data)


@_public
def decode(
    code: CodeLike,
    received: ArrayLike,
    *,
    charges: bool = False,
    receiver: str | None = None,
    signal: float | None = None,
) -> bytes:
    """Recover the bytes that `encode` was given, correcting errors and erasures.

    Parameters
    ----------
    code : Code, Result or array_like
        The code that the message was encoded with.
    received : array_like
        The received words, one in each row, with -1 for an erased symbol, or their energies.
    charges, receiver, signal : optional
        How to read measured charges or energies, as described for `nearest`.

    Returns
    -------
    bytes
        The message, which has passed its checksum.

    Raises
    ------
    InputError
        If the rows do not have the code's length, or hold something other than its symbols.
    PatuiError
        If words are missing, or are damaged beyond what the code can correct.

    Examples
    --------
    >>> code = patui.build(8, 6).code
    >>> received = patui.encode(code, b"hello").astype(int)
    >>> received[1, :5] = -1  # distance 6 corrects five erasures in a word
    >>> patui.decode(code, received)
    b'hello'
    """
    return coding.decode(
        _as_code(code), received, charges=charges, receiver=receiver, signal=signal
    )


@_public
def nearest(
    code: CodeLike,
    received: ArrayLike,
    *,
    charges: bool = False,
    receiver: str | None = None,
    signal: float | None = None,
) -> Nearest:
    """Find the codeword nearest to each received word, in the code's metric.

    It is the word that was sent whenever 2 * errors + erasures < d. The one exception is a code too
    large to list, whose decoder may report such a word as uncorrectable.

    Parameters
    ----------
    code : Code, Result or array_like
        The code, a result of `build` or `design`, or an array with one word in each row.
    received : array_like
        One received word, or one in each row, with -1 for an erased symbol. For a Hamming code,
        an array of the shape (words, slots, tones) holds the energies that FSK detectors measured.
    charges : bool, default False
        For a Kendall, Chebyshev or Ulam code: the rows are the measured charges of flash cells,
        with NaN for a lost cell. Rows that hold fractions are always taken for charges.
    receiver : {"clipped", "energy", "threshold"}, default "clipped"
        For energies: the word whose cells score highest is chosen. A cell scores its energy up to
        that of a tone, or all its energy, or 1 if the energy passes 0.36 of a tone's.
    signal : float, optional
        The energy of a tone. By default it is estimated from the words.

    Returns
    -------
    Nearest
        Arrays with an entry for each received word. `rows` holds the row of the nearest codeword,
        -1 if several are equally near, or -2 if the word is uncorrectable. `errors` and `erasures`
        count the damage. `ties` and `uncorrectable` are the indices of the undecided words.

    Raises
    ------
    InputError
        If the rows do not have the code's length, or hold something other than its symbols, or if
        an energy is negative or not finite.

    Examples
    --------
    >>> code = patui.Code([[0, 1, 2], [1, 2, 0], [2, 0, 1]])
    >>> found = patui.nearest(code, [[1, 2, 2], [-1, -1, 1], [0, 2, 1]])
    >>> found.rows.tolist(), found.errors.tolist(), found.ties.tolist()
    ([1, 2, -1], [1, 0, 0], [2])
    >>> jammed = [[90, 1, 0], [90, 0, 1], [91, 0, 0]]  # an interferer holds tone 0
    >>> patui.nearest(code, [jammed], signal=1).rows.tolist()
    [1]
    """
    return nearest_codewords(
        _as_code(code), received, charges=charges, receiver=receiver, signal=signal
    )


@_public
def simulate(
    code: CodeLike | str,
    *,
    noise: str | Iterable[str] | None = None,
    levels: Iterable[float] | None = None,
    ebn0: float | str | Iterable[float] | None = None,
    receiver: str | Iterable[str] | None = None,
    interference: str | Mapping[str, float] | None = None,
    interference_db: float | None = None,
    trials: int | str | None = None,
    errors: int | str | None = None,
    seed: int = 0,
    stop: Event | None = None,
    progress: Callable[[float], None] = lambda fraction: None,
) -> list[ErrorRate]:
    """Estimate a code's error rates, by sending random words through a noisy channel.

    With `ebn0`, the channel is non-coherent FSK in white noise, and all cores are used. Otherwise
    each kind of `noise` strikes with the probabilities in `levels`.

    Parameters
    ----------
    code : Code, Result, array_like or str
        The code, a result of `build` or `design`, or an array with one word in each row. With
        `ebn0`, "uncoded:N" stands for plain FSK with N tones.
    noise : str or iterable of str, optional
        Kinds of noise from one channel. A power line has "narrowband", "impulse", "fading" and
        "background". Flash memory has "drift" and "drop". The default is all those of the power
        line for a Hamming code, and all those of flash memory for any other.
    levels : iterable of float, optional
        The probabilities with which each kind of noise strikes. By default nine, from 0.01 to 0.3.
    ebn0 : float, iterable of float or str, optional
        The values of Eb/N0 in dB. A text such as "4:10:2" is a range with both its ends.
    receiver : str or iterable of str, optional
        Any of "clipped", "energy" and "threshold", as described for `nearest`. The default is
        "clipped" for a code, and "energy" for plain FSK.
    interference : mapping or str, optional
        The probability of "narrowband" or "fading" for each tone, and of "impulse" for each slot,
        as in {"impulse": 0.05} or "impulse=0.05".
    interference_db : float, default 20
        The power of an interferer over that of a tone.
    trials : int, optional
        How many words to send at each point. By default 10,000, or a million with `errors`.
    errors : int, optional
        End a point as soon as this many words are wrong.
    seed : int, default 0
        The same seed gives the same rates, on any number of cores.
    stop : threading.Event, optional
        Once it is set, the points that are finished are returned.
    progress : callable, optional
        Called now and then with the fraction of the work that is done.

    Returns
    -------
    list of ErrorRate
        One for each `level`, or for each `receiver` and `ebn0_db`. It has the word error `rate` and
        the `bit_error_rate`, with their 95 % confidence intervals.

    Raises
    ------
    InputError
        If a setting is unknown or out of range, or settings of both channels are given.
    PatuiError
        If the code has only one word or repeats a word, or is too large to decode in full.

    Examples
    --------
    >>> quiet, noisy = patui.simulate(patui.build(8, 6), levels=[0, 0.3], trials=1000)
    >>> quiet.rate, noisy.rate > 0.5
    (0.0, True)
    >>> [point.errors for point in patui.simulate(patui.build(8, 6), ebn0="4:6:1", errors=50)]
    [50, 50, 50]
    """
    subject = Uncoded.parse(code) if isinstance(code, str) else _as_code(code)
    conditions = Conditions.parse(
        [subject],
        noise=noise,
        levels=levels,
        ebn0=ebn0,
        receiver=receiver,
        interference=interference,
        interference_db=interference_db,
        trials=trials,
        errors=errors,
        seed=seed,
    )
    return list(simulation.sweep(subject, conditions, stop, progress))


def _warn(notes: Iterable[str]) -> None:
    for note in notes:
        # Level 4 skips this function, the public one and its wrapper, to name the caller's line.
        warnings.warn(worded(note, Setting.as_keyword), stacklevel=4)


def _as_code(code: CodeLike) -> Code:
    if isinstance(code, Result | Design):
        return code.code
    return code if isinstance(code, Code) else Code(code)
