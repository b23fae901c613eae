"""A code as the Code tab shows it, and the facts that it states about it."""

from collections.abc import Iterator
from dataclasses import dataclass

from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.formats.reading import Reading
from patui.known.bounds import bounds
from patui.known.standing import standing
from patui.quantities import format_size
from patui.tui.widgets.facts import Fact
from patui.tui.wording import naming_fields


@dataclass(frozen=True)
class Shown:
    code: Code
    name: str
    """That of its session, or else of its file."""
    d: int | None = None
    """The distance that its session asked for."""
    equidistant: bool = False
    notes: tuple[str, ...] = ()
    reading: Reading | None = None

    @property
    def saved(self) -> bool:
        return self.reading is None

    def plain_facts(self) -> Iterator[Fact]:
        """What can be said before the code is checked."""
        yield "size", f"{format_size(len(self.code))} words of length {self.code.n}"
        yield "distance", "verifying…"
        yield from self._provenance()

    def verified_facts(self) -> list[Fact]:
        """Measures the minimum distance, which takes seconds for a million words."""
        size, _, *provenance = self.plain_facts()
        return [size, *self._measurements(), *provenance]

    def _measurements(self) -> Iterator[Fact]:
        code, least = self.code, self.code.min_distance
        if least is None or code.closest_pair is None:
            yield "distance", "none, with one word"
            return
        pair = "words {:,} and {:,}".format(*sorted(code.closest_pair))
        if self.reading:
            pair = self.reading.places(*code.closest_pair)
        if least == 0:
            yield "distance", f"0 ✗ {pair} are the same"
            if self.reading:
                repeats = _some(len(self.reading.repeats), "row")
                yield "repeats", f"{repeats}. Open it with Distinct to leave them out."
            return
        verdict = "✓ verified" if least >= (self.d or 0) else f"✗ less than d = {self.d}"
        yield "distance", f"{'exactly' if code.equidistant else 'minimum'} {least} {verdict}"
        yield "closest", pair
        yield "corrects", f"{_some((least - 1) // 2, 'error')} or {_some(least - 1, 'erasure')}"
        d = min(least, self.d or least)
        known = bounds(Instance(code.n, d, self.equidistant, code.metric))
        yield "standing", str(standing(len(code), known))

    def _provenance(self) -> Iterator[Fact]:
        yield "origin", self.code.origin
        if symmetry := self.code.symmetry:
            orbits = _some(len(symmetry.representatives), "orbit")
            yield "group", f"order {format_size(symmetry.order)}, {orbits}"
        if self.notes:
            yield "notes", naming_fields("\n".join(self.notes))


def _some(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"
