"""Where work runs: on this machine's cores, or on a Dask cluster. The work itself never knows which."""

import logging
import multiprocessing
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any, Protocol, TypeAlias, TypeVar, cast

from navplan import cache
from navplan.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")
Progress: TypeAlias = Callable[[str, float], None]

CORES_VARIABLE = "NAVPLAN_CORES"
_CONNECT_S = 10
_WITHOUT_WORKERS_S = 60
# Each core has this many tasks in hand. More would only pile up results in memory.
_AHEAD = 2


class _Pool(Protocol):
    size: int

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any: ...

    def result(self, task: Any) -> Any: ...


_pool: ContextVar[_Pool | None] = ContextVar("pool", default=None)
_in_worker = ContextVar("in_worker", default=False)
_progress: ContextVar[Progress | None] = ContextVar("progress", default=None)


def cores() -> int:
    if given := os.environ.get(CORES_VARIABLE, "").strip():
        if not given.isdecimal() or int(given) < 1:
            raise InputError(CORES_VARIABLE, "", f"'{given}' is not a number of cores", "Give a whole number, from 1.")
        return int(given)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def spread(function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """The function of each item, in their order. Both must pickle, and a task must be safe to run twice.

    It runs on threads, unless within `processes` or `cluster`. Within a task, it runs in that task.
    """
    if _in_worker.get():
        yield from map(function, items)
    elif pool := _pool.get():
        yield from _in_order(pool, function, items)
    else:
        with ThreadPoolExecutor(size := cores()) as threads:
            yield from _in_order(_Local(threads, size), function, items)


def _in_order(pool: _Pool, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    running: deque[Any] = deque()
    try:
        for item in items:
            running.append(pool.submit(_task, cache.folder(), function, item))
            if len(running) > _AHEAD * pool.size:
                yield pool.result(running.popleft())
        while running:
            yield pool.result(running.popleft())
    except BrokenExecutor as error:
        remedy = f"It may have run out of memory. Run again, on fewer cores if need be ({CORES_VARIABLE}=1)."
        raise InputError("navplan", "", "a worker process was killed", remedy) from error
    finally:
        for task in running:
            with suppress(OSError, RuntimeError):  # Its scheduler may be gone.
                task.cancel()


def _task(cache_folder: Path, function: Callable[[Item], Result], item: Item) -> Result:
    with _setting(_in_worker, True), _setting(cache.chosen, cache_folder):
        return function(item)


@contextmanager
def _setting(variable: ContextVar[Any], value: object) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


@contextmanager
def reporting(progress: Progress) -> Iterator[None]:
    """Within it, long work far down the call stack says what it is doing, and its share done."""
    with _setting(_progress, progress):
        yield


def report(step: str, done: float) -> None:
    if progress := _progress.get():
        progress(step, done)


class _Local:
    def __init__(self, executor: ThreadPoolExecutor | ProcessPoolExecutor, size: int) -> None:
        self._executor = executor
        self.size = size

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        return self._executor.submit(function, *arguments)

    def result(self, task: Future[Any]) -> Any:
        return task.result()


@contextmanager
def processes() -> Iterator[None]:
    """Within it, `spread` uses a process for each core: for work in Python, which threads cannot share.

    It changes nothing on a cluster, on one core, or in a process that may start no others.
    """
    if _pool.get() or _in_worker.get() or multiprocessing.current_process().daemon or cores() == 1:
        yield
        return
    pool = ProcessPoolExecutor(cores(), multiprocessing.get_context("spawn"), _follow_the_parent)
    with pool, _setting(_pool, _Local(pool, cores())):
        try:
            yield
        except BaseException:
            for process in list(pool._processes.values()):  # Python has no public way before 3.14.
                process.terminate()
            raise


def _follow_the_parent() -> None:
    """Ctrl-C is the parent's to answer, and a worker does not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=wait, daemon=True).start()


@contextmanager
def cluster(address: str | None) -> Iterator[None]:
    """Within it, `spread` uses that Dask scheduler, whose workers must see the same files. None changes nothing."""
    if address is None:
        yield
        return
    try:
        import distributed
    except ImportError as error:
        remedy = 'In the folder that navplan was installed from, run: pip install ".[cluster]".'
        raise InputError(address, "", "a scheduler needs Dask, which is not installed", remedy) from error
    try:
        client = cast(Any, distributed).Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        remedy = "Start one with `dask scheduler`, and give the address that it prints, such as tcp://127.0.0.1:8786."
        raise InputError(address, "", "no Dask scheduler answers there", remedy) from error
    with _without_dasks_log(), client, _setting(_pool, _Cluster(client, address)):
        yield


@contextmanager
def _without_dasks_log() -> Iterator[None]:
    """It would print the tracebacks of a lost connection, above our own message."""
    levels = {log: log.level for log in map(logging.getLogger, ("distributed", "distributed.client"))}
    for log in levels:
        log.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        for log, level in levels.items():
            log.setLevel(level)


class _Cluster:
    """The scheduler gives a lost worker's tasks to the others."""

    def __init__(self, client: Any, address: str) -> None:
        self._client = client
        self._address = address
        with self._connected():
            self._wait(lambda: bool(client.nthreads()))
            self.size: int = max(sum(client.nthreads().values()), 1)
        self._check_workers()

    def _error(self, found: str, remedy: str) -> InputError:
        return InputError(self._address, "", found, remedy)

    def _check_workers(self) -> None:
        def look(probe: Path) -> tuple[list[str], bool]:  # Sent whole, so that it also runs where navplan is absent.
            return [found.version for found in metadata.distributions(name="navplan")], probe.exists()

        with cache.probe() as probe, self._connected():
            answers = self._client.run(look, probe, on_error="ignore")
        own = metadata.version("navplan")
        for worker, (versions, sees) in answers.items():
            if versions[:1] != [own]:
                found = f"the worker {worker} has {f'navplan {versions[0]}' if versions else 'no navplan'}"
                raise self._error(found, f"Install navplan {own} on every worker.")
            if not sees:
                remedy = f"Set {cache.FOLDER_VARIABLE} to a folder that every machine has at the same path."
                raise self._error(f"the worker {worker} cannot see the cache, {cache.folder()}", remedy)

    def _wait(self, is_ready: Callable[[], bool]) -> None:
        """Dask itself would wait for ever on a cluster with no workers."""
        last_seen = time.monotonic()
        while not is_ready():
            if self._client.nthreads():
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen > _WITHOUT_WORKERS_S:
                found = f"the scheduler has had no workers for {_WITHOUT_WORKERS_S} s"
                raise self._error(found, f"Start some with `dask worker {self._address}`, and run again.")
            else:
                time.sleep(0.2)

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except (Exception, CancelledError) as error:
            raise self._error("the scheduler was lost", "Start it and its workers, and run again.") from error

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        with self._connected():
            return self._client.submit(partial(function, *arguments), pure=False)

    def result(self, task: Any) -> Any:
        from distributed import KilledWorker

        results = []

        def arrived() -> bool:
            with suppress(TimeoutError):
                if task.exception(timeout=2) is None:
                    results.append(task.result(timeout=_WITHOUT_WORKERS_S))
                return True
            return False

        with self._connected():
            self._wait(arrived)
            if results:
                return results[0]
            error = task.exception()
        if isinstance(error, KilledWorker):
            raise self._error("each worker that took one task was killed", "Give the workers more memory.") from error
        raise error
