"""The states of the Search tab, and the moves between them."""

from enum import Enum, auto


class State(Enum):
    OPENING = auto()
    """The app has just started, and is looking for the latest run."""
    EMPTY = auto()
    """No run is on the screen."""
    RESTING = auto()
    """A saved run is on the screen, and nothing is searching."""
    LOADING = auto()
    """A search has been asked for, but has no progress yet. An earlier run may still be shown."""
    SEARCHING = auto()
    """The run on the screen is searching."""

    @property
    def busy(self) -> bool:
        return self in (State.LOADING, State.SEARCHING)

    def after(self, event: "Event") -> "State":
        """Return the next state. An event that has no move from this one changes nothing."""
        return _MOVES[event].get(self, self)


class Event(Enum):
    ASKED = auto()
    """A search was started or resumed. It takes the place of any other."""
    BEGAN = auto()
    """That search has progress to show."""
    ENDED = auto()
    """That search has paused, finished or failed."""
    SHOWN = auto()
    """A saved run was put on the screen."""
    CLEARED = auto()
    """There is no run to show: none is saved, or the first search failed to start."""


_MOVES = {
    Event.ASKED: dict.fromkeys(State, State.LOADING),
    Event.BEGAN: {State.LOADING: State.SEARCHING},
    Event.ENDED: {State.LOADING: State.RESTING, State.SEARCHING: State.RESTING},
    Event.SHOWN: {State.OPENING: State.RESTING, State.EMPTY: State.RESTING},
    Event.CLEARED: {State.OPENING: State.EMPTY, State.RESTING: State.EMPTY},
}
