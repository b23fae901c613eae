"""A session in words: what it found, and how that compares with the bounds."""

from datetime import datetime

from patui.cli.output import print_facts, print_json
from patui.codes.symmetry import Symmetry
from patui.known.bounds import Bounds
from patui.known.standing import standing
from patui.quantities import format_count, format_duration, format_size
from patui.search.settings import Settings
from patui.sessions.session import Session

Facts = list[tuple[str, str]]

MAX_REPRESENTATIVES = 100

_OUTDATED = "{} has improved since, so this command now gives another code."


def report_session(session: Session, as_json: bool) -> None:
    """Print the result of a command that made or continued a session."""
    if as_json:
        print_json(session.to_json())
    else:
        print_facts(_main_facts(session))


def detailed_facts(session: Session) -> Facts:
    settings = [("Settings", _settings(session.settings))] if session.settings else []
    return [
        *_main_facts(session),
        *settings,
        ("Command", session.command()),
        *([("", _OUTDATED.format(session.searcher))] if session.outdated else []),
        ("Created", local_time(session.created)),
        ("Updated", local_time(session.updated)),
    ]


def bound_facts(size: int, known: Bounds) -> Facts:
    """The bounds with their evidence marks, and where a code of this size stands."""
    return [*cited_bounds(known), ("Standing", str(standing(size, known)))]


def cited_bounds(known: Bounds) -> Facts:
    facts = [
        ("Lower bound", _cited(known.lower, known.lower_source, known.lower_evidence)),
        ("Upper bound", _cited(known.upper, known.upper_source, known.upper_evidence)),
    ]
    listed = (known.literature, known.literature_source, known.literature_evidence)
    if listed[0] and listed[1] and listed[2] and listed[1] != known.lower_source:
        facts.append(("Listed value", _cited(listed[0], listed[1], listed[2])))
    return facts


def symmetry_facts(symmetry: Symmetry) -> Facts:
    orbits = len(symmetry.representatives)
    words = [" ".join(map(str, w)) for w in symmetry.representatives[:MAX_REPRESENTATIVES]]
    if orbits > len(words):
        words.append(f"and {orbits - len(words):,} more, which --json lists")
    return [
        ("Group", f"order {format_size(symmetry.order)}, with {_counted(orbits, 'orbit')}"),
        *_under("Generators", symmetry.describe()),
        *_under("Representatives", words),
    ]


def local_time(moment: datetime, brief: bool = False) -> str:
    return moment.astimezone().strftime("%m-%d %H:%M" if brief else "%Y-%m-%d %H:%M:%S")


def _main_facts(session: Session) -> Facts:
    apart = "exactly" if session.instance.equidistant else "at least"
    words = _counted(session.size, "word")
    facts = [
        ("Session", session.name),
        (
            "Code",
            f"{words} of length {session.instance.n}, at distance {apart} {session.instance.d}",
        ),
        ("Origin", session.origin or "none yet"),
    ]
    if session.settings is not None:
        effort = f"{format_count(session.evaluations)} evaluations"
        effort += f" in {format_duration(session.seconds)}"
        facts.append(("Search", f"{session.searcher}, seed {session.seed}: {effort}"))
        facts.append(("Status", session.status_meaning))
    return [*facts, *bound_facts(session.size, session.bounds)]


def _cited(size: int, source: str, evidence: str) -> str:
    return f"{format_size(size)}: {source} [{evidence}]"


def _settings(settings: Settings) -> str:
    limits = {
        "budget": settings.budget and format_count(settings.budget),
        "time": format_duration(settings.time) if settings.time else None,
        "target": settings.target,
    }
    values = {**settings.options, **limits}.items()
    return ", ".join(f"{name.replace('_', ' ')} {v}" for name, v in values if v is not None)


def _under(label: str, lines: list[str]) -> Facts:
    return [("" if index else label, line) for index, line in enumerate(lines)]


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")
