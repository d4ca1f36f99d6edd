"""Jobs, from the queue to their results. All of this runs on the event loop, so no two steps interleave unawaited."""

import asyncio
import hashlib
import json
import logging
import sqlite3
import time
import uuid
from collections.abc import Callable, Coroutine, Iterator, Mapping
from contextlib import contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Annotated, Any

from fastapi import Depends, Request

from navplan.errors import InputError
from navplan_api.http import tasks
from navplan_api.http.database import STOPPED, stamp
from navplan_api.http.problems import Refusal, as_refusal, is_disk_full, refusal
from navplan_api.http.settings import Settings
from navplan_api.http.workers import Result, Workers, in_thread, log
from navplan_api.http.workspace import Job, Revision, Workspace, settle
from navplan_maps.text import Language

VERSION = version("navplan")
# Each kind of job takes its revision, a folder for any files, and its request. What it returns is kept as JSON.
_JOBS = {"design": tasks.design, "alignment": tasks.align, "suggestion": tasks.suggest}

# A job that was running when the service died is run once more: it may have been the cause.
_ATTEMPTS = 2
# Of the jobs that the workbench starts by itself, a study keeps so many of each kind and outcome.
_PASSING_KEPT = 10


class Service:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.workspace = Workspace(settings)
        self.workers = Workers(settings)
        self.progress: dict[str, tuple[str, float]] = {}
        self._tasks: dict[tuple[str, str], asyncio.Task[None]] = {}  # By job, and the folder being written later.
        self._calls = 0
        self._reused: dict[str, str] = {}  # When a passing job was last given in place of a new one.
        self._life = uuid.uuid4().bytes

    @property
    def load(self) -> int:
        """The work that runs or waits."""
        return len(self._tasks) + self._calls

    def resume(self) -> None:
        for job in reversed([*self.workspace.jobs(status="queued"), *self.workspace.jobs(status="running")]):
            self.workspace.discard(self.workspace.outputs(job.id))
            if job.attempts < _ATTEMPTS:
                self.workspace.update_job(job.id, status="queued")
                self._spawn((job.id, ""), self._run(job))
            else:
                self._fail(job, Refusal(500, STOPPED))

    async def close(self) -> None:
        """Unfinished jobs stay queued for the next start."""
        for job in self.workspace.jobs(status="running"):
            self.workspace.update_job(job.id, status="queued", attempts=job.attempts - 1)
        await self._stop(list(self._tasks))
        for job in self.workspace.jobs(status="queued"):
            log.info("%s %s is unfinished: it has no outputs, and will run at the next start", job.kind, job.id)
        self.workers.close()
        self.workspace.close()

    async def call(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """Runs a function in a worker, within the limits on the queue and on time."""
        self.check_queue()
        self._calls += 1
        try:
            return await self.workers.run(function, *arguments)
        finally:
            self._calls -= 1

    async def on_study(self, study: str, function: Callable[..., Result], *arguments: Any, sent: Any = None) -> Result:
        """Likewise, with the folder of a study's files first. An error's field is one of `sent`, or of the study."""
        revision = self.workspace.revision(study)
        with naming_fields(revision.document.data if sent is None else sent, revision.folder):
            return await self.call(function, revision.folder, *arguments)

    async def start(self, kind: str, revision: Revision, request: Mapping[str, Any]) -> Job:
        self.check_queue()
        await in_thread(revision.document.check, revision.folder)
        self.check_queue()
        job = self.workspace.add_job(kind, revision, request)
        self._spawn((job.id, ""), self._run(job))
        return job

    async def start_passing(self, kind: str, revision: Revision, request: Mapping[str, Any]) -> Job:
        """A job that is kept only for a while, unless it is labelled or `issued`. It ends those of earlier revisions.

        One on the same inputs will do, but not from before this start: navplan may have changed with no new version.
        """
        asked = {**request, "lang": None} if kind == "design" else request  # A design is shown in either language.
        given = json.dumps([kind, asked, revision.folder.name]).encode() + revision.document.toml
        inputs = hashlib.sha256(self._life + given).hexdigest()
        earlier = [job for job in self.workspace.jobs(study=revision.study, kind=kind) if "passing" in job.request]
        same = next((job for job in earlier if job.request["passing"] == inputs and job.status != "failed"), None)
        for job in filter(_is_passing, earlier):
            if job is not same and job.status in ("queued", "running") and job.revision < revision.number:
                self.cancel(job.id)
        if same:
            self._reused[same.id] = stamp()
            return same
        started = await self.start(kind, revision, {**request, "passing": inputs})
        self._prune(revision.study, kind)
        return started

    def _prune(self, study: str, kind: str) -> None:
        """Awaits nothing, so that no job is labelled or reused between its being chosen and its being deleted."""
        busy = {job for job, _ in self._tasks}
        jobs = self.workspace.jobs(study=study, kind=kind)
        for status in ("done", "failed"):
            idle = [job for job in jobs if job.status == status and _is_passing(job) and job.id not in busy]
            idle.sort(key=lambda job: self._reused.get(job.id, job.created), reverse=True)
            for job in idle[_PASSING_KEPT:]:
                self._reused.pop(job.id, None)
                self.workspace.delete_job(job.id)

    async def wait(self, job: str, seconds: float) -> None:
        if seconds and (task := self._tasks.get((job, ""))):
            await asyncio.wait([task], timeout=seconds)

    def cancel(self, key: str) -> None:
        job = self.workspace.job(key)
        if job.status in ("queued", "running"):
            self._fail(job, Refusal(409, "It was cancelled."))
            self._tasks[key, ""].cancel()

    async def delete_job(self, job: str) -> None:
        self.cancel(job)
        await self._stop([key for key in self._tasks if key[0] == job])
        await in_thread(self.workspace.delete_job, job)

    async def delete_study(self, study: str) -> None:
        jobs = {job.id for job in self.workspace.jobs(study=study)}
        for job in jobs:
            self.cancel(job)
        await self._stop([key for key in self._tasks if key[0] in jobs])
        await in_thread(self.workspace.delete_study, study)

    def finished(self, design: str) -> Job:
        job = self.workspace.job(design, "design")
        if job.status != "done":
            raise Refusal(404, f"The design has no outputs: its status is '{job.status}'.", field="design")
        return job

    def issued(self, design: str) -> Job:
        """A finished design whose outputs leave the workbench, as to QGIS. It is then kept until it is deleted."""
        job = self.finished(design)
        if "passing" in job.request and "issued" not in job.request:
            with suppress(sqlite3.Error):  # A full disk must not stop it being read.
                self.workspace.update_job(job.id, request=json.dumps(job.request | {"issued": True}))
        return job

    def written(self, job: Job, lang: Language | None = None) -> Path:
        """The fullest of a finished design's folders so far. In another language there may be none yet."""
        outputs, language = self.workspace.outputs(job.id), lang or job.request["lang"]
        folders = [outputs / f"{stage}-{language}" for stage in ("all", "maps", "layers")]
        return next((folder for folder in folders if folder.is_dir()), folders[-1])

    async def outputs(self, job: Job, stage: str, lang: Language | None = None) -> Path:
        """One of the folders of `tasks.write`, written now if it is not there yet."""
        language = lang or job.request["lang"]
        target = self.workspace.outputs(job.id) / f"{stage}-{language}"
        if not target.is_dir():
            if job.navplan != VERSION:  # Its figures might differ from those already given out.
                raise Refusal(409, "Another version of navplan made this design, without this output. Run it again.")
            if (job.id, target.name) not in self._tasks:
                self.check_queue()
                self._spawn((job.id, target.name), self._write(job, target, stage, language))
            writing = self._tasks[job.id, target.name]
            await asyncio.wait([writing])
            if writing.cancelled() or (writing.exception() and not self.workspace.jobs(id=job.id)):
                raise Refusal(404, "The design has been deleted.", field="design")
            writing.result()
        return target

    def check_queue(self) -> None:
        if self.load >= self.settings.queue:
            detail = f"The queue is full, at its limit of {self.settings.queue}. Try again shortly, or cancel a job."
            raise Refusal(429, detail, {"Retry-After": "5"})

    def _spawn(self, key: tuple[str, str], work: Coroutine[None, None, None]) -> None:
        self._tasks[key] = asyncio.create_task(work)
        self._tasks[key].add_done_callback(lambda _: self._tasks.pop(key))

    async def _stop(self, keys: list[tuple[str, str]]) -> None:
        stopping = [self._tasks[key] for key in keys]
        for task in stopping:
            task.cancel()
        await asyncio.gather(*stopping, return_exceptions=True)

    async def _run(self, job: Job) -> None:
        def started() -> None:
            self.workspace.update_job(job.id, status="running", attempts=job.attempts + 1)

        def progress(step: str, done: float) -> None:
            self.progress[job.id] = step, round(done, 2)

        asked = time.perf_counter()
        try:
            revision = self.workspace.revision(job.study, job.revision)
            with self.workspace.scratch() as folder, naming_fields(revision.document.data, revision.folder):
                work, long = (_JOBS[job.kind], revision, folder, job.request), not job.request.get("quick")
                result = await self.workers.run(*work, long=long, started=started, progress=progress)
                await in_thread(settle, folder, self.workspace.outputs(job.id))
            self.workspace.update_job(job.id, status="done", navplan=VERSION, result=json.dumps(result))
            log.info("%s %s done in %.2f s", job.kind, job.id, time.perf_counter() - asked)
        except Exception as error:
            self._fail(job, as_refusal(error), None if isinstance(error, Refusal) or is_disk_full(error) else error)
        finally:
            self.progress.pop(job.id, None)
            if not self.workspace.jobs(id=job.id, status="done"):  # Cancelled or deleted as its files were moved in.
                self.workspace.discard(self.workspace.outputs(job.id))

    def _fail(self, job: Job, refused: Refusal, cause: Exception | None = None) -> None:
        level = logging.ERROR if cause else logging.INFO
        log.log(level, "%s %s failed: %s", job.kind, job.id, refused.detail, exc_info=cause)
        self.workspace.fail_job(job.id, refused.problem)

    async def _write(self, job: Job, target: Path, stage: str, lang: Language) -> None:
        revision = self.workspace.revision(job.study, job.revision)
        with self.workspace.scratch() as folder, naming_fields(revision.document.data, revision.folder):
            await self.workers.run(tasks.write, revision, folder, stage, lang)
            await in_thread(settle, folder, target)


def _is_passing(job: Job) -> bool:
    return "passing" in job.request and "issued" not in job.request and not job.label


@contextmanager
def naming_fields(document: Any, folder: Path | None = None) -> Iterator[None]:
    """Turns an `InputError` into a refusal that points into the document."""
    try:
        yield
    except InputError as error:
        raise refusal(error, document, folder) from error


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


Served = Annotated[Service, Depends(_service)]
