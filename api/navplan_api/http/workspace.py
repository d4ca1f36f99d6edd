"""Studies, their revisions and their jobs, in SQLite and in folders.

A folder is filled in `.scratch`, flushed to disk and moved into place whole; only then does a row name it. It never
changes afterwards, so a kill at any moment leaves each row with all of its files.
"""

import json
import os
import shutil
import sqlite3
import threading
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, TypeAlias

from navplan.errors import InputError
from navplan_api.http.confinement import STUDY, stored_files
from navplan_api.http.database import connect, stamp
from navplan_api.http.documents import Document
from navplan_api.http.problems import Problem, Refusal, is_disk_full
from navplan_api.http.settings import Settings
from navplan_api.http.uploads import check_room

Status: TypeAlias = Literal["queued", "running", "done", "failed"]

_JOB = "id, kind, study, revision, created, request, status, attempts, label, navplan, problem"


@dataclass(frozen=True)
class Revision:
    """Revisions with the same files share their `folder`."""

    study: str
    number: int
    created: str
    folder: Path
    document: Document

    @property
    def files(self) -> dict[str, Path]:
        return {name: file for name, file in stored_files(self.folder).items() if name != STUDY}


@dataclass(frozen=True)
class Job:
    """`navplan` is the version that ran it."""

    id: str
    kind: str
    study: str
    revision: int
    created: str
    request: dict[str, Any]
    status: Status
    attempts: int
    label: str | None
    navplan: str | None
    problem: Problem | None


class Workspace:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._root = settings.workspace.resolve()
        self._scratch = self._root / ".scratch"
        self._querying, self._editing = threading.Lock(), threading.Lock()
        self._unrecorded: dict[str, Problem] = {}
        try:
            for kind in ("studies", "designs"):
                (self._root / kind).mkdir(parents=True, exist_ok=True)
            self._connection = connect(self._root)
            shutil.rmtree(self._scratch, ignore_errors=True)
            self._scratch.mkdir(exist_ok=True)
        except OSError as error:
            found = f"cannot be written ({error.strerror})"
            raise InputError(settings.workspace, "", found, "Choose another workspace.") from error

    def close(self) -> None:
        for job, problem in list(self._unrecorded.items()):
            self.fail_job(job, problem)
        with self._querying:
            self._connection.close()

    def _query(self, statement: str, *values: Any) -> list[sqlite3.Row]:
        with self._querying, self._connection:
            return self._connection.execute(statement, values).fetchall()

    def scratch_path(self) -> Path:
        """What is left here goes at the next start."""
        return self._scratch / uuid.uuid4().hex

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        folder = self.scratch_path()
        folder.mkdir()
        try:
            yield folder
        finally:
            shutil.rmtree(folder, ignore_errors=True)

    def studies(self) -> list[sqlite3.Row]:
        """The latest changed first. SQLite takes the bare columns from the row with the greatest revision."""
        return self._query(
            "SELECT study AS id, max(revision) AS revision, name, created AS updated,"
            " (SELECT created FROM revisions WHERE study = latest.study AND revision = 1) AS created"
            " FROM revisions AS latest GROUP BY study ORDER BY updated DESC"
        )

    def revisions(self, study: str) -> list[sqlite3.Row]:
        found = self._query("SELECT revision, name, created FROM revisions WHERE study = ? ORDER BY revision", study)
        if not found:
            raise Refusal(404, "No study has that id.", field="study")
        return found

    def revision(self, study: str, number: int | None = None) -> Revision:
        """The latest, unless one is named."""
        found = self._query(
            "SELECT * FROM revisions WHERE study = ? AND revision = ifnull(?, revision) ORDER BY revision DESC LIMIT 1",
            study,
            number,
        )
        if not found:
            raise Refusal(404, f"The study has revisions 1 to {len(self.revisions(study))}.", field="revision")
        row = found[0]
        document = Document(row["toml"], json.loads(row["data"]))
        return Revision(study, row["revision"], row["created"], self._root / "studies" / row["folder"], document)

    def add_study(self, document: Document, files: Path) -> Revision:
        """`files` is a scratch folder, which is taken over."""
        folder = settle(files, self._root / "studies" / files.name)
        return self._insert(uuid.uuid4().hex, 1, document, folder)

    def latest(self, study: str, after: int | None) -> Revision:
        """The revision that a change follows. A change that names one in `after` can follow no other."""
        latest = self.revision(study)
        if after not in (None, latest.number):
            raise Refusal(412, f"The study has moved on to revision {latest.number}.", field="If-Match")
        return latest

    def revise(self, study: str, document: Document, after: int | None = None) -> Revision:
        with self._editing:
            latest = self.latest(study, after)
            if document.data == latest.document.data:  # An uploaded study keeps its comments until it is changed.
                return latest
            return self._insert(study, latest.number + 1, document, latest.folder)

    def change_file(self, study: str, name: str, content: Path | None, after: int | None = None) -> Revision:
        """Adds or replaces a file, or with no `content` removes it. Earlier revisions keep theirs."""
        with self._editing, self.scratch() as new:
            latest = self.latest(study, after)
            files = latest.files
            if files.pop(name, None) is None and content is None:
                raise Refusal(404, "The study has no such file.", field="name")
            if content:
                if twin := next((other for other in files if other.lower() == name.lower()), None):
                    raise Refusal(422, f"The study has '{twin}', which on Windows is the same file.", field="name")
                files[name] = flushed(content)
                check_room(len(files), sum(file.stat().st_size for file in files.values()), self._settings)
            _link(files, new)
            folder = settle(new, self._root / "studies" / new.name, flush=False)
            return self._insert(study, latest.number + 1, latest.document, folder)

    def _insert(self, study: str, number: int, document: Document, folder: Path) -> Revision:
        revision = Revision(study, number, stamp(), folder, document)
        row = (study, number, document.name, revision.created, folder.name, document.toml, json.dumps(document.data))
        self._query("INSERT INTO revisions VALUES (?, ?, ?, ?, ?, ?, ?)", *row)
        return revision

    def delete_study(self, study: str) -> None:
        with self._editing:
            folders = [self.outputs(job.id) for job in self.jobs(study=self.revision(study).study)]
            rows = self._query("SELECT DISTINCT folder FROM revisions WHERE study = ?", study)
            self._query("DELETE FROM revisions WHERE study = ?", study)
        for folder in (*folders, *(self._root / "studies" / row["folder"] for row in rows)):
            self.discard(folder)

    def discard(self, folder: Path) -> None:
        with suppress(OSError):  # Windows keeps a folder while a file in it is being read.
            folder = folder.rename(self.scratch_path())
        shutil.rmtree(folder, ignore_errors=True)

    def add_job(self, kind: str, revision: Revision, request: Mapping[str, Any]) -> Job:
        key = uuid.uuid4().hex
        try:
            self._query(
                "INSERT INTO jobs (id, kind, study, revision, created, request, status) VALUES (?, ?, ?, ?, ?, ?, ?)",
                *(key, kind, revision.study, revision.number, stamp(), json.dumps(request), "queued"),
            )
        except sqlite3.IntegrityError as error:
            raise Refusal(404, "The study has been deleted.", field="study") from error
        return self.job(key)

    def job(self, key: str, kind: str | None = None) -> Job:
        found = self.jobs(id=key, kind=kind)
        if not found:
            raise Refusal(404, f"No {kind or 'job'} has that id.", field=kind or "job")
        return found[0]

    def jobs(self, status: Status | None = None, **wanted: str | None) -> list[Job]:
        """Those whose columns hold these values, newest first."""
        given = {column: value for column, value in wanted.items() if value is not None}
        where = " AND ".join(f"{column} = ?" for column in given) or "1"
        rows = self._query(f"SELECT {_JOB} FROM jobs WHERE {where} ORDER BY rowid DESC", *given.values())
        found = [_job(dict(row)) for row in rows]
        lost = self._unrecorded
        found = [replace(job, status="failed", problem=lost[job.id]) if job.id in lost else job for job in found]
        return [job for job in found if status in (None, job.status)]

    def result(self, job: str) -> Any:
        found = self._query("SELECT result FROM jobs WHERE id = ? AND result IS NOT NULL", job)
        return json.loads(found[0]["result"]) if found else None

    def update_job(self, job: str, **columns: str | int | None) -> None:
        changes = ", ".join(f"{column} = ?" for column in columns)
        self._query(f"UPDATE jobs SET {changes} WHERE id = ?", *columns.values(), job)

    def fail_job(self, job: str, problem: Problem) -> None:
        """On a full disk it is kept in memory, or the job would seem to run for ever."""
        try:
            self.update_job(job, status="failed", problem=problem.model_dump_json())
        except sqlite3.Error:
            self._unrecorded[job] = problem

    def delete_job(self, job: str) -> None:
        self._query("DELETE FROM jobs WHERE id = ?", job)
        self.discard(self.outputs(job))

    def outputs(self, job: str) -> Path:
        return self._root / "designs" / job


def _job(row: dict[str, Any]) -> Job:
    row["problem"] = row["problem"] and Problem.model_validate_json(row["problem"])
    row["request"] = json.loads(row["request"])
    return Job(**row)


def _link(files: Mapping[str, Path], folder: Path) -> None:
    for name, file in files.items():
        try:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            try:
                (folder / name).hardlink_to(file)
            except OSError:  # A memory stick or a network drive may have no links.
                with file.open("rb") as source, (folder / name).open("xb") as copy:
                    shutil.copyfileobj(source, copy)
                flushed(folder / name)
        except OSError as error:
            if is_disk_full(error):
                raise
            raise Refusal(422, f"'{name}' clashes with another file or folder of the study.", field="name") from error


def flushed(path: Path) -> Path:
    if path.is_file() or os.name != "nt":  # Windows cannot open a folder.
        handle = os.open(path, os.O_RDWR if path.is_file() else os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
    return path


def settle(source: Path, target: Path, *, flush: bool = True) -> Path:
    """Moves a file or a folder into place, all at once and for good. Without `flush`, its files are on disk already."""
    for path in (*source.rglob("*"), source):
        if flush or path.is_dir():
            flushed(path)
    source.rename(target)
    flushed(target.parent)
    return target
