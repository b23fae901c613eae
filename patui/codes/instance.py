"""Which codes are wanted."""

from dataclasses import dataclass

from patui.errors import InputError
from patui.limits import MAX_LENGTH
from patui.metrics import HAMMING, Metric


@dataclass(frozen=True, order=True)
class Instance:
    """Words of length n, any two at distance d or more, or exactly d if they are equidistant."""

    n: int
    d: int
    equidistant: bool = False
    metric: Metric = HAMMING

    def __post_init__(self) -> None:
        if not 2 <= self.n <= MAX_LENGTH:
            raise InputError(f"n must be between 2 and {MAX_LENGTH}, not {self.n}.")
        if self.d < 1:
            raise InputError(f"d must be at least 1, not {self.d}.")
        if self.d > (diameter := self.metric.diameter(self.n)):
            raise InputError(
                f"d cannot exceed {diameter}: no words of length {self.n} are {self.d} apart."
            )

    def __str__(self) -> str:
        return f"({self.n},{self.d})"
