"""Input past each stated limit, and a database of many sessions."""

import json
import resource
from pathlib import Path

from patui.limits import MAX_CODE_BYTES, MAX_FILE_BYTES, MAX_LENGTH, MAX_WORDS
from patui.search.registry import SEARCHERS
from patui.search.settings import Settings
from patui.sessions.database import transaction
from patui.sessions.store import Store
from tools.drills.harness import capped, patui, require

MEMORY_BYTES = 2 * 10**9
PROMPT_SECONDS = 2
SESSIONS = 10_000


def limits(folder: Path) -> str:
    db, slowest = folder / "limits.db", 0.0
    requests = [*_too_long(folder), *_too_many(folder), *_absurd()]
    for request in requests:
        outcome = patui(db, *request, preexec_fn=capped(resource.RLIMIT_AS, MEMORY_BYTES))
        outcome.expect((1, 2), "Error: ")
        require("memory" not in outcome.messages, f"`{outcome.command}` ran out of memory")
        require(outcome.seconds < PROMPT_SECONDS, f"`{outcome.command}`: {outcome.seconds:.1f} s")
        slowest = max(slowest, outcome.seconds)
    with Store(db) as store:
        require(not store.names(), f"refused requests left the sessions {store.names()}")
    return f"{len(requests)} requests refused under a 2 GB cap, the slowest in {slowest:.2f} s"


def _too_long(folder: Path) -> list[tuple[object, ...]]:
    n, wide = MAX_LENGTH + 1, folder / "wide.csv"
    wide.write_text(",".join(map(str, range(n))) + "\n")
    return [
        ("bounds", n, 3),
        ("design", n, "--size", 10),
        ("verify", wide),
        *(
            ("run", searcher.max_length + 1, 3, "--searcher", name, "--target", 10)
            for name, searcher in SEARCHERS.items()
        ),
    ]


def _too_many(folder: Path) -> list[tuple[object, ...]]:
    tall, huge = folder / "tall.csv", folder / "huge.csv"
    tall.write_text("0,1,2\n" * (MAX_WORDS + 1))
    with huge.open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)  # sparse, so it takes no room
    too_heavy = MAX_CODE_BYTES // MAX_LENGTH + 1
    return [
        ("run", 12, 2, "--searcher", "tabu", "--target", MAX_WORDS + 1),
        ("run", MAX_LENGTH, 2, "--searcher", "tabu", "--target", too_heavy),
        ("verify", tall),
        ("verify", huge),
        ("import", huge),
        ("run", 7, 5, "--from", huge),
    ]


def _absurd() -> list[tuple[object, ...]]:
    options = ("--budget", "--time", "--seed", "--population", "--workers")
    return [
        ("run", "9" * 5000, 3),
        ("run", 7, 5, "--name", "x" * 100_000),
        *(("run", 7, 5, option, "1e999") for option in options),
    ]


def many_sessions(folder: Path) -> str:
    db = folder / "many.db"
    with Store(db) as store, transaction(store.db):
        for number in range(SESSIONS):
            n = 6 + number % 7
            settings = Settings.create(n, n - number % 3, searcher="ea", seed=number)
            session = store.add_search(settings, f"session {number}", None)
            if number % 100:  # the others are left as a kill would leave them
                store.update(session.id, status="finished")
    table, array = patui(db, "list").expect(0), patui(db, "list", "--json").expect(0)
    require(len(table.output.splitlines()) == SESSIONS + 1, "the table is incomplete")
    require(len(json.loads(array.output)) == SESSIONS, "the JSON is incomplete")
    require(table.seconds < PROMPT_SECONDS, f"the list took {table.seconds:.1f} s")
    return (
        f"{SESSIONS:,} sessions are listed in {table.seconds:.2f} s, "
        f"and as JSON in {array.seconds:.2f} s, start-up included"
    )
