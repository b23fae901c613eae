"""The database's schema, as a series of migrations that each bring it to the next format.

A released migration never changes: to alter the tables, add a new one. docs/database.md describes
the columns.
"""

from sqlite_utils import Database, Migrations

APPLICATION_ID = int.from_bytes(b"PAtu")
"""Stored in the file's header, to tell a patui database from any other SQLite file."""

FORMAT_VERSION = 3
"""The `user_version` that the last migration sets."""

MIGRATIONS = Migrations("patui")

_SESSION_TABLES = """
CREATE TABLE sessions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    kind TEXT NOT NULL,
    n INTEGER NOT NULL,
    d INTEGER NOT NULL,
    equidistant INTEGER NOT NULL,
    searcher TEXT,
    seed INTEGER,
    budget INTEGER,
    time REAL,
    target INTEGER,
    options TEXT,
    fitness TEXT AS (json_extract(options, '$.fitness')),
    policy TEXT AS (json_extract(options, '$.policy')),
    population INTEGER AS (json_extract(options, '$.population')),
    tournament INTEGER AS (json_extract(options, '$.tournament')),
    mutation_rate REAL AS (json_extract(options, '$.mutation_rate')),
    operators TEXT AS (json_extract(options, '$.operators')),
    stagnation AS (json_extract(options, '$.stagnation')),
    start_name TEXT,
    status TEXT NOT NULL,
    size INTEGER NOT NULL DEFAULT 0,
    origin TEXT NOT NULL DEFAULT '',
    evaluations INTEGER NOT NULL DEFAULT 0,
    seconds REAL NOT NULL DEFAULT 0,
    state_checksum TEXT,
    created TEXT NOT NULL,
    updated TEXT NOT NULL
);
CREATE TABLE bounds (
    session_id INTEGER PRIMARY KEY REFERENCES sessions ON DELETE CASCADE,
    gilbert_varshamov TEXT,
    sphere_packing TEXT,
    deza_frankl TEXT,
    lower TEXT NOT NULL,
    lower_source TEXT NOT NULL,
    lower_evidence TEXT NOT NULL,
    upper TEXT NOT NULL,
    upper_source TEXT NOT NULL,
    upper_evidence TEXT NOT NULL,
    exact INTEGER NOT NULL
);
CREATE TABLE history (
    session_id INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    evaluations INTEGER NOT NULL,
    seconds REAL NOT NULL,
    current INTEGER NOT NULL,
    best INTEGER NOT NULL,
    PRIMARY KEY (session_id, evaluations)
) WITHOUT ROWID;
CREATE TABLE codes (
    session_id INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    role TEXT NOT NULL,
    size INTEGER NOT NULL,
    origin TEXT NOT NULL,
    checksum TEXT NOT NULL,
    symmetry TEXT,
    words BLOB NOT NULL,
    PRIMARY KEY (session_id, role)
);
CREATE TABLE state (
    session_id INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    name TEXT NOT NULL,
    dtype TEXT NOT NULL,
    shape TEXT NOT NULL,
    checksum TEXT NOT NULL,
    data BLOB NOT NULL,
    PRIMARY KEY (session_id, name)
);
"""

_STUDY_TABLES = """
CREATE TABLE studies (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    status TEXT NOT NULL,
    seed INTEGER NOT NULL,
    repetitions INTEGER NOT NULL,
    created TEXT NOT NULL,
    updated TEXT NOT NULL,
    cells TEXT NOT NULL
);
CREATE TABLE study_runs (
    study_id INTEGER NOT NULL REFERENCES studies ON DELETE CASCADE,
    number INTEGER NOT NULL,
    n INTEGER NOT NULL,
    d INTEGER NOT NULL,
    variant TEXT NOT NULL,
    repetition INTEGER NOT NULL,
    seed INTEGER NOT NULL,
    size INTEGER NOT NULL,
    evaluations INTEGER NOT NULL,
    seconds REAL NOT NULL,
    status TEXT NOT NULL,
    PRIMARY KEY (study_id, number)
) WITHOUT ROWID;
"""

_FORMAT_3 = """
CREATE INDEX sessions_by_update ON sessions (updated);
CREATE INDEX sessions_by_instance ON sessions (n, d, equidistant, metric);

ALTER TABLE codes ADD COLUMN same_as TEXT;
-- The words themselves are compared, so that a damaged copy never takes the place of a sound one.
UPDATE codes SET words = x'', same_as = 'best' WHERE role != 'best' AND length(words) AND EXISTS (
    SELECT * FROM codes AS best
    WHERE best.session_id = codes.session_id AND best.role = 'best'
    AND best.checksum = codes.checksum AND best.words = codes.words
);

ALTER TABLE studies ADD COLUMN stages TEXT NOT NULL DEFAULT '[]';
CREATE TABLE study_histories (
    study_id INTEGER NOT NULL REFERENCES studies ON DELETE CASCADE,
    number INTEGER NOT NULL,
    gains TEXT NOT NULL,
    PRIMARY KEY (study_id, number)
);
CREATE TABLE study_codes (
    study_id INTEGER NOT NULL REFERENCES studies ON DELETE CASCADE,
    n INTEGER NOT NULL,
    d INTEGER NOT NULL,
    number INTEGER NOT NULL,
    size INTEGER NOT NULL,
    origin TEXT NOT NULL,
    checksum TEXT NOT NULL,
    symmetry TEXT,
    definition TEXT,
    words BLOB NOT NULL,
    PRIMARY KEY (study_id, n, d)
);
"""


@MIGRATIONS()
def format_1(db: Database) -> None:
    db.executescript(_SESSION_TABLES + _STUDY_TABLES)
    db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    db.execute("PRAGMA user_version = 1")


@MIGRATIONS()
def format_2(db: Database) -> None:
    for table, column in (
        ("sessions", "revision INTEGER NOT NULL DEFAULT 1"),
        ("sessions", "metric TEXT NOT NULL DEFAULT 'hamming'"),
        ("codes", "definition TEXT"),
        ("study_runs", "revision INTEGER NOT NULL DEFAULT 1"),
    ):
        db.execute(f"ALTER TABLE {table} ADD COLUMN {column}")
    db.execute("PRAGMA user_version = 2")


@MIGRATIONS()
def format_3(db: Database) -> None:
    db.executescript(_FORMAT_3)
    db.execute("PRAGMA user_version = 3")
