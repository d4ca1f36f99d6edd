"""Worker processes that stay warm between tasks, and can be stopped in the middle of one."""

import asyncio
import logging
import multiprocessing
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext, suppress
from importlib import import_module
from multiprocessing.connection import Connection
from typing import Any, TypeAlias, TypeVar

from navplan.errors import InputError
from navplan_api.http.problems import FAILED, Refusal, as_refusal, is_disk_full
from navplan_api.http.settings import Settings

log = logging.getLogger("navplan")

Result = TypeVar("Result")
Progress: TypeAlias = Callable[[str, float], None]

# Should a file ever get past the screening, GDAL and PROJ still fetch nothing.
_OFFLINE = {"PROJ_NETWORK": "OFF", "CPL_VSIL_CURL_ALLOWED_FILENAME": "none"}
_TICK = 0.05
# A task that is told to stop does so at its next step, and its worker stays warm. After this long it is killed.
_GRACE = 3.0

_server: Connection | None = None


class _Stopped(BaseException):
    """Not an `Exception`, so that no reader takes it for a damaged file."""


def report(step: str, done: float) -> None:
    """In a worker: tells the server how far the task is, and ends the task if it is no longer wanted."""
    if _server:
        if _server.poll():
            raise _Stopped
        _server.send(("progress", (step, done)))


def _work(server: Connection) -> None:
    global _server
    _server = server
    os.environ.update(_OFFLINE)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.setpgrp()  # So that the processes which a task starts end with this one.
    threading.Thread(target=_die_with_the_server, daemon=True).start()
    import_module("navplan_api.http.tasks")
    with suppress(EOFError, OSError):
        while True:
            if task := server.recv():  # None is a stop that came too late.
                server.send(("started", None))
                _perform(server, *task)


def _perform(server: Connection, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    try:
        server.send(("done", function(*arguments)))
    except _Stopped:
        server.send(("stopped", None))
    except Exception as error:
        if is_disk_full(error):
            server.send(("refused", error.__cause__ if isinstance(error, InputError) else error))  # Pickle drops it.
        else:
            server.send(("refused", error) if isinstance(error, InputError) else ("failed", traceback.format_exc()))


def _die_with_the_server() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    _kill_group(os.getpid())
    os._exit(1)


def _kill_group(leader: int) -> None:
    if sys.platform != "win32":
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(leader, signal.SIGKILL)


class _Worker:
    """One process, as the server sees it. It is started anew whenever it has died."""

    def __init__(self) -> None:
        self._process: multiprocessing.process.BaseProcess | None = None

    def start(self) -> None:
        if self._process is None or not self._process.is_alive():
            context = multiprocessing.get_context("spawn")
            self._pipe, far_end = context.Pipe()
            self._process = context.Process(target=_work, args=(far_end,), name="navplan worker")
            self._process.start()
            far_end.close()

    def kill(self) -> None:
        process, self._process = self._process, None
        if process and process.pid:
            _kill_group(process.pid)
            process.kill()
            process.join()

    def call(self, task: Any, progress: Progress, stop: threading.Event, seconds: float) -> Any:
        self.start()
        try:
            self._pipe.send(task)
            kind, value = self._outcome(progress, stop, seconds)
        except (EOFError, OSError):
            kind, value = "died", None
        if kind in ("late", "died"):
            self.kill()
        if kind == "done" or stop.is_set():
            return value
        if kind == "refused":
            raise value if isinstance(value, InputError) else as_refusal(value)
        if kind == "late":
            raise Refusal(422, f"The work was stopped at the limit of {seconds:g} s. Use the command line for it.")
        log.error("%s failed: %s", task[0].__name__, value or "its worker died")
        raise Refusal(500, FAILED if value else "The worker died, perhaps for want of memory. Try again.")

    def _outcome(self, progress: Progress, stop: threading.Event, seconds: float) -> tuple[str, Any]:
        deadline, told = float("inf"), False
        while time.monotonic() < deadline:
            if stop.is_set() and not told:
                self._pipe.send(None)
                deadline, told = min(deadline, time.monotonic() + _GRACE), True
            if self._pipe.poll(_TICK):
                kind, value = self._pipe.recv()
                if kind == "started":  # The time that a new process takes to load is not the task's.
                    deadline = min(deadline, time.monotonic() + seconds)
                elif kind == "progress":
                    progress(*value)
                else:
                    return kind, value
        return "late", None


class Workers:
    """Long tasks leave one worker free, so that a drag or a calculator never waits behind them."""

    def __init__(self, settings: Settings) -> None:
        self._seconds = settings.job_seconds
        self._all = [_Worker() for _ in range(settings.workers)]
        self._idle: asyncio.LifoQueue[_Worker] = asyncio.LifoQueue()  # The last used has the warmest caches.
        for worker in self._all:
            self._idle.put_nowait(worker)
        self._long = asyncio.Semaphore(max(1, settings.workers - 1))
        self._threads = ThreadPoolExecutor(settings.workers)

    def warm(self) -> None:
        for worker in self._all:
            worker.start()

    def close(self) -> None:
        for worker in self._all:
            worker.kill()
        self._threads.shutdown()

    async def run(
        self,
        function: Callable[..., Result],
        *arguments: Any,
        long: bool = False,
        started: Callable[[], None] = lambda: None,
        progress: Progress = lambda step, done: None,
    ) -> Result:
        """Cancelled, it returns only once the worker has let go of its files."""
        async with self._long if long else nullcontext():
            worker, stop = await self._idle.get(), threading.Event()
            try:
                started()
                call = self._threads.submit(worker.call, (function, arguments), progress, stop, self._seconds)
                result: Result = await _seen_through(asyncio.wrap_future(call), stop.set)
                return result
            finally:
                self._idle.put_nowait(worker)


async def in_thread(function: Callable[..., Result], *arguments: Any) -> Result:
    """Cancelled, it still waits for the thread: its scratch folder must not be cleared under it."""
    return await _seen_through(asyncio.ensure_future(asyncio.to_thread(function, *arguments)))


async def _seen_through(running: asyncio.Future[Result], hasten: Callable[[], None] = lambda: None) -> Result:
    try:
        return await asyncio.shield(running)
    finally:
        while not running.done():
            hasten()
            with suppress(asyncio.CancelledError):
                await asyncio.wait([running])
