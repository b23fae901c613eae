"""What a distance between permutations must say about itself."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from patui.arrays import Integers, Words


class Metric(str, ABC):
    """A metric is also its own name, so it is stored, printed and compared as that."""

    meaning: str
    """What the distance of two words is, to follow "The distance is"."""
    least: int
    """The distance of the closest distinct words."""

    @abstractmethod
    def diameter(self, n: int) -> int:
        """The largest distance between words of length n."""

    def too_far(self, n: int, d: int) -> str:
        """Why a distance past the diameter is refused."""
        return f"d cannot exceed {self.diameter(n)}: no words of length {n} are {d} apart."

    @abstractmethod
    def ball_size(self, n: int, radius: int) -> int:
        """How many words lie within `radius` of a given one."""

    @abstractmethod
    def distances(self, first: "Words", second: "Words") -> "Integers":
        """Row for row, by the definition and in NumPy. One word stands for as many copies."""
