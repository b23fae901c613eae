"""Extending a code whose words must all stay, as the first rows and in their order.

A tabu search adds words, and takes turns with a systematic job. At first the search is that of
`walker.py`, and the job lists the words that fit the code. If that list is completed, the search of
`listed.py` goes on among those words. If they are few, the job is then to find the largest
extension exactly.

The turns are set by counts and never by the clock. A turn of the job counts as one evaluation.
"""

from dataclasses import replace

import numpy as np

from patui.arrays import Words
from patui.codes.code import Code
from patui.codes.codebook import ABSENT
from patui.kernels.tally import new_tally, restore_tally, save_tally
from patui.search.clique import exact
from patui.search.clique.conflicts import graph_of_words
from patui.search.engine_tools import found_code
from patui.search.protocol import Panel, Problem, State
from patui.search.tabu.fitting import Listing, new_listing
from patui.search.tabu.listed import ListedTabu
from patui.search.tabu.walker import UnlistedTabu

_TURN_WORK = 10_000_000  # for a turn of the job, in units of about a nanosecond
# A job that ends at all tends to end soon. So the search's turns start short and keep growing, and
# after this many they are as long as the job's.
_TURNS_TO_PARITY = 200
_EVALUATION_WORK = 200  # for one evaluation of the search, and a unit for each word it looks at
_RARE = 512  # choosing among so many listed words takes about a turn


class Extension:
    """The engine of a search with `keep`."""

    def __init__(self, problem: Problem, ready: Code | None = None) -> None:
        """`ready` is a code that patui has. If it holds the start, it is the extension to beat."""
        assert problem.start is not None  # `Run` has checked that
        self._problem, self._start = problem, problem.start
        self._kept = self._start.words
        self._tally = new_tally("turns", "due", "earlier", "from_ready")
        """The job has had `turns`, and has its next when the search has made `due` evaluations.
        `earlier` counts the evaluations of the first stage, once that is over."""
        self._added = self._kept[:0]
        """The best extension that has come from neither the present search nor the exact one."""
        self._ready = ready
        if ready and (rows := ready.codebook.find(self._kept)).min() != ABSENT:
            self._added, self._tally["from_ready"] = np.delete(ready.words, rows, axis=0), True
        self._search: UnlistedTabu | ListedTabu = UnlistedTabu(problem)
        self._listing: Listing | None = new_listing(self._kept, problem.instance)
        self._fitting: Words | None = None
        self._exact: exact.ExactSearch | None = None
        if self._listing:  # compile now, so that the search's time leaves it out
            self._listing.step(0)
            exact.ExactSearch(graph_of_words(self._kept[:1], problem.instance)).step(1)
            ListedTabu(problem, self._kept[:0])

    @property
    def evaluations(self) -> int:
        return int(self._tally["earlier"] + self._tally["turns"]) + self._search.evaluations

    @property
    def current(self) -> int:
        return self.best if self.proven else min(self.best, self._search.current)

    @property
    def best(self) -> int:
        return min(self._largest, max(self._problem.goal, len(self._kept)))

    @property
    def exhausted(self) -> bool:
        return self._search.exhausted

    @property
    def proven(self) -> bool:
        if self._fitting is None:
            return False
        all_fit = self._largest == len(self._kept) + len(self._fitting)
        return all_fit or (self._exact is not None and self._exact.complete)

    @property
    def _largest(self) -> int:
        exactly = int(self._exact.chosen.sum()) if self._exact else 0
        return max(self._search.best, len(self._kept) + max(len(self._added), exactly))

    def advance(self, limit: int, seconds: float) -> None:
        made, due = self._search.evaluations, int(self._tally["due"])
        end = made + limit - self.evaluations
        if end <= made or self.proven:
            return
        if not (self._listing or self._exact):
            self._search.advance(end, seconds)
        elif made < due:
            self._search.advance(min(end, due), seconds)
        else:
            self._take_turn()

    def _take_turn(self) -> None:
        tally = self._tally
        tally["turns"] += 1
        each = _EVALUATION_WORK + (
            self._search.best if self._fitting is None else len(self._fitting)
        )
        tally["due"] += 1 + _TURN_WORK * int(tally["turns"]) // (_TURNS_TO_PARITY * each)
        if self._exact and isinstance(self._search, ListedTabu):
            self._exact.offer(self._search.best_rows)
            self._exact.step(_TURN_WORK)
        elif listing := self._listing:
            before = len(listing.words)
            listing.step(_TURN_WORK)
            if listing.overflowed:
                self._listing = None
            elif listing.complete:
                self._added, tally["from_ready"] = self._extension()
                tally["earlier"], tally["turns"], tally["due"] = self.evaluations, 0, 0
                self._search_among(listing.words.copy())
            elif max(before, self._largest - len(self._kept)) < len(listing.words) <= _RARE:
                self._choose_among(listing.words)

    def _choose_among(self, some: Words) -> None:
        """Try the words that are listed so far, since the search may never meet such rare ones."""
        trial = exact.ExactSearch(graph_of_words(some, self._problem.instance))
        trial.step(_TURN_WORK)
        if trial.chosen.sum() > len(self._added):
            self._added, self._tally["from_ready"] = some[trial.chosen], False

    def _search_among(self, fitting: Words) -> None:
        """Begin the second stage, in which all the words that fit are known."""
        self._listing, self._fitting = None, fitting
        self._search = ListedTabu(self._problem, fitting)
        if 0 < len(fitting) <= exact.MAX_WORDS:
            self._exact = exact.ExactSearch(self._search.graph)

    def _extension(self) -> tuple[Words, bool]:
        """Return the most words that have been added, and whether the ready code gave them."""
        found = [self._added, self._search.code().words[len(self._kept) :]]
        if self._exact and self._fitting is not None:
            found.append(self._fitting[self._exact.chosen])
        most = max(found, key=len)
        return most, most is self._added and bool(self._tally["from_ready"])

    def code(self) -> Code:
        added, from_ready = self._extension()
        method = f"extension by search, seed {self._problem.seed}"
        if from_ready:
            method = f"extension within {self._ready.origin if self._ready else 'a ready code'}"
        words = np.vstack([self._kept, added])[: self.best]
        return found_code(words, method, self._start, self._problem.instance.metric)

    def panel(self) -> Panel:
        if self._fitting is not None:
            fitting = f"{len(self._fitting):,}"
        else:
            fitting = f"{len(self._listing.words):,} so far" if self._listing else "not listed"
        kept = len(self._kept)
        facts = ("kept", f"{kept:,}"), ("added", f"{self.best - kept:,}"), ("that fit", fitting)
        return replace(self._search.panel(), title="Extension", facts=facts)

    def save(self) -> State:
        own: State = {"turns": save_tally(self._tally), "added": self._added}
        state = self._search.save() | own
        if job := self._listing or self._exact:
            state |= job.save()
        return state if self._fitting is None else state | {"fitting": self._fitting}

    def restore(self, state: State) -> None:
        restore_tally(self._tally, state["turns"])
        self._added = state["added"]
        if "fitting" in state:
            self._search_among(state["fitting"])
        elif "listed" not in state:
            self._listing = None
        self._search.restore(state)
        if job := self._listing or self._exact:
            job.restore(state)

    def rest(self) -> None:
        """Do nothing, since this engine has no work in the background to stop."""
