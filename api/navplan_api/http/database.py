"""The workspace's SQLite file: opening it, and bringing an earlier one up to date."""

import json
import re
import sqlite3
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path

from navplan.errors import InputError
from navplan_api.http.confinement import STUDY
from navplan_api.http.documents import Document
from navplan_api.http.problems import Refusal

FILE = "navplan.sqlite"
STOPPED = "The service stopped during this run. Start it again."

_TABLES = (
    """CREATE TABLE revisions (
        study TEXT NOT NULL, revision INTEGER NOT NULL, name TEXT NOT NULL, created TEXT NOT NULL,
        folder TEXT NOT NULL, toml BLOB NOT NULL, data TEXT NOT NULL,
        PRIMARY KEY (study, revision))""",
    """CREATE TABLE jobs (
        id TEXT PRIMARY KEY, kind TEXT NOT NULL, study TEXT NOT NULL, revision INTEGER NOT NULL,
        created TEXT NOT NULL, request TEXT NOT NULL, status TEXT NOT NULL, attempts INTEGER NOT NULL DEFAULT 0,
        label TEXT, navplan TEXT, problem TEXT, result TEXT,
        FOREIGN KEY (study, revision) REFERENCES revisions ON DELETE CASCADE)""",
    "CREATE INDEX jobs_of_a_revision ON jobs (study, revision)",
)


def stamp(moment: float | None = None) -> str:
    time = datetime.now(UTC) if moment is None else datetime.fromtimestamp(moment, UTC)
    return time.isoformat(timespec="milliseconds")


def _from_folders(connection: sqlite3.Connection, root: Path) -> None:
    """Version 0 has no database: a folder for each study, and one for each design with its `run.json`."""
    for statement in _TABLES:
        connection.execute(statement)
    # Any other folder is the user's own, and deleting a study would remove it.
    studies = {file.parent.name: file for file in sorted(root.glob(f"studies/{'[0-9a-f]' * 32}/{STUDY}"))}
    for key, file in studies.items():
        document = Document.read(file.parent)
        row = (key, document.name, stamp(file.stat().st_mtime), key, document.toml, json.dumps(document.data))
        connection.execute("INSERT INTO revisions VALUES (?, 1, ?, ?, ?, ?, ?)", row)
    for file in sorted(root.glob("designs/*/run.json"), key=lambda file: file.stat().st_mtime):
        run, lang, problem, result = json.loads(file.read_bytes()), "en", None, None
        if run["study"] not in studies:
            continue
        if run["status"] == "done":
            out = next(folder for folder in file.parent.iterdir() if (folder / "design.json").is_file())
            lang = "pt" if re.search(rb'<html lang="pt"', (out / "map.html").read_bytes()) else "en"
            result = json.dumps({lang: json.loads((out / "design.json").read_bytes())["findings"]})
            out.rename(out.with_name(f"all-{lang}"))
        else:
            problem = Refusal(422, run.get("error") or STOPPED).problem.model_dump_json()
        request, status = json.dumps({"lang": lang, "quick": False}), "failed" if problem else "done"
        connection.execute(
            "INSERT INTO jobs VALUES (?, 'design', ?, 1, ?, ?, ?, 1, NULL, NULL, ?, ?)",
            (file.parent.name, run["study"], stamp(file.stat().st_mtime), request, status, problem, result),
        )


# Step n takes a workspace from version n to n + 1, in one transaction. Add steps; never change one.
MIGRATIONS: tuple[Callable[[sqlite3.Connection, Path], None], ...] = (_from_folders,)


def connect(root: Path) -> sqlite3.Connection:
    """It keeps the file locked until it closes or its process dies, so that a workspace has one service."""
    try:
        connection = sqlite3.connect(root / FILE, timeout=0, check_same_thread=False)
        try:
            _prepare(connection, root)
        except BaseException:
            connection.close()
            raise
    except sqlite3.Error as error:
        if error.sqlite_errorname == "SQLITE_BUSY":
            raise InputError(root, "", "another service is using it", "Stop that, or choose another.") from error
        raise InputError(root / FILE, "", f"cannot be opened ({error})", "Choose another workspace.") from error
    return connection


def _prepare(connection: sqlite3.Connection, root: Path) -> None:
    connection.row_factory = sqlite3.Row
    connection.execute("PRAGMA locking_mode = EXCLUSIVE")
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    if version > len(MIGRATIONS):
        found = f"its schema is version {version}, and this navplan reads up to {len(MIGRATIONS)}"
        raise InputError(root, "", found, "A later workspace needs a later navplan.")
    for setting in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {setting}")
    with connection:
        connection.execute("BEGIN EXCLUSIVE")
        for reached, migrate in enumerate(MIGRATIONS[version:], start=version + 1):
            migrate(connection, root)
            connection.execute(f"PRAGMA user_version = {reached}")
