"""One code of the catalogue, and its file."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from patui.codes.code import Code
from patui.codes.codebook import Codebook
from patui.codes.instance import Instance
from patui.codes.symmetry import Symmetry
from patui.errors import PatuiError
from patui.known.constructions.recipe import Numbered
from patui.metrics import HAMMING, find_metric

FORMAT = 2
"""It adds the other metrics. A Hamming entry is still written as format 1."""


@dataclass(frozen=True, kw_only=True)
class Entry(Numbered):
    """A code that a search found, kept as a group and one word from each orbit.

    A generator is its images with spaces between. A word is in hexadecimal: one digit a symbol up
    to n = 16, and two beyond. A code with no symmetry has no generators, and all its words listed.
    """

    equidistant: bool
    command: str
    revision: int
    """That of the searcher in the command. Under another one, it gives another code."""
    order: int
    generators: tuple[str, ...] = field(repr=False, hash=False)
    representatives: tuple[str, ...] = field(repr=False, hash=False)

    @classmethod
    def of(
        cls, orbits: Symmetry, instance: Instance, size: int, command: str, revision: int
    ) -> "Entry":
        digits = "{:x}" if orbits.n <= 16 else "{:02x}"
        return cls._from_json(
            {
                **instance.to_json(),
                "size": size,
                "command": command,
                "revision": revision,
                "order": int(orbits.order),
                "generators": [" ".join(map(str, images)) for images in orbits.generators],
                "representatives": [
                    (digits * orbits.n).format(*word) for word in orbits.representatives.tolist()
                ],
            }
        )

    @classmethod
    def read(cls, path: Path) -> "Entry":
        try:
            stored = json.loads(path.read_text(encoding="utf-8"))
            if stored["format"] > FORMAT:
                raise PatuiError(f"The catalogue file {path} is from a newer version of patui.")
            return cls._from_json(stored)
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise PatuiError(f"The catalogue file {path} is damaged ({error}).") from error

    @classmethod
    def _from_json(cls, stored: dict[str, Any]) -> "Entry":
        n, d, equidistant = int(stored["n"]), int(stored["d"]), bool(stored["equidistant"])
        return cls(
            n=n,
            d=d,
            metric=find_metric(stored.get("metric", HAMMING)),
            size=int(stored["size"]),
            name=f"catalogue entry ({n},{d}{', equidistant' if equidistant else ''})",
            equidistant=equidistant,
            command=str(stored["command"]),
            revision=int(stored.get("revision", 1)),
            order=int(stored["order"]),
            generators=tuple(stored["generators"]),
            representatives=tuple(stored["representatives"]),
        )

    @property
    def instance(self) -> Instance:
        return Instance(self.n, self.d, self.equidistant, self.metric)

    @property
    def file_name(self) -> str:
        """Release 1.0 reads every file that starts with "n" as a Hamming code, and no other."""
        metric = f"{self.metric}-" * (self.metric != HAMMING)
        return f"{metric}n{self.n:02}-d{self.d:02}{'-equidistant' * self.equidistant}.json"

    def summary(self) -> dict[str, Any]:
        """The entry without its group and words."""
        keys = ("n", "d", "equidistant", "metric", "size", "command", "revision", "order")
        return {key: getattr(self, key) for key in keys}

    def text(self) -> str:
        """The content of the entry's file."""
        orbits = {"generators": self.generators, "representatives": self.representatives}
        version = 1 if self.metric == HAMMING else FORMAT
        return json.dumps({"format": version} | self.summary() | orbits, indent=1) + "\n"

    def codebook(self) -> Codebook:
        orbits = self.orbits()
        code = Code.from_symmetry(orbits) if self.generators else Code(orbits.representatives)
        if code.size != self.size:
            raise PatuiError(f"The {self.name} has {code.size:,} words, not {self.size:,}.")
        return code.codebook

    def symmetry(self) -> Symmetry | None:
        return self.orbits() if self.generators else None

    def orbits(self) -> Symmetry:
        """The stored group, even if it is trivial, and the stored words."""
        digits = "".join(self.representatives)
        packed = bytes.fromhex("0" + "0".join(digits) if self.n <= 16 else digits)
        words = np.frombuffer(packed, np.uint8).reshape(-1, self.n).copy()
        generators = np.array([images.split() for images in self.generators], np.int16)
        return Symmetry(generators.reshape(-1, 2 * self.n), words, self.order)
