"""Bounds as they are cited. The app's first paint imports this, so it loads no NumPy."""

from typing import TYPE_CHECKING, NamedTuple

from patui.quantities import format_size

if TYPE_CHECKING:
    from patui.known.bounds import Bounds
    from patui.known.bounds.evidence import Evidence


class Citation(NamedTuple):
    size: int
    source: str
    evidence: "Evidence"

    def __str__(self) -> str:
        return f"{format_size(self.size)}: {self.source} [{self.evidence}]"

    def sourced(self, digits: int = 12) -> tuple[str, str]:
        return format_size(self.size, digits), f"{self.source} ({self.evidence})"

    def marked(self, digits: int) -> str:
        """The size alone, with a question mark unless it is proven."""
        return format_size(self.size, digits) + ("" if self.evidence.proven else "?")


def cite_lower(known: "Bounds") -> Citation:
    return Citation(known.lower, known.lower_source, known.lower_evidence)


def cite_upper(known: "Bounds") -> Citation:
    return Citation(known.upper, known.upper_source, known.upper_evidence)


def cite_literature(known: "Bounds") -> Citation | None:
    size, source, evidence = known.literature, known.literature_source, known.literature_evidence
    return Citation(size, source, evidence) if size and source and evidence else None


def formula_bounds(known: "Bounds") -> dict[str, int]:
    """The textbook bounds that hold for the instance, by name."""
    sizes = {
        "Gilbert-Varshamov": known.gilbert_varshamov,
        "sphere packing": known.sphere_packing,
        known.metric.anticode_name: known.deza_frankl,
    }
    return {name: size for name, size in sizes.items() if size is not None}
