"""Results that are slow to make, kept on disk by what they were made from.

An entry is a folder. It is made aside and renamed into place, and is checked against its own list of files each time
it is opened, so that a damaged one is made again and never read.
"""

import json
import os
import re
import shutil
import sys
import tempfile
import time
import uuid
import zlib
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from navplan.errors import InputError

FOLDER_VARIABLE = "NAVPLAN_CACHE"
SIZE_VARIABLE = "NAVPLAN_CACHE_GB"
_DEFAULT_GB = 10.0
_LIST = "checksums.json"
# Nothing else in the folder is ever removed: an entry, its draft, and the lease of a run that is using it.
_OURS = re.compile(r"[0-9a-f]{64}(\.[0-9a-f]{32}\.(draft|lease))?")
# What a killed run left is known by its age.
_ABANDONED_S = {".draft": 3600, ".lease": 86_400}

# A worker uses the cache of the run that it works for.
chosen: ContextVar[Path | None] = ContextVar("cache", default=None)


def folder() -> Path:
    if given := chosen.get() or os.environ.get(FOLDER_VARIABLE):
        return Path(given).expanduser().absolute()
    usual = {"win32": ("LOCALAPPDATA", "~/AppData/Local"), "darwin": ("XDG_CACHE_HOME", "~/Library/Caches")}
    variable, default = usual.get(sys.platform, ("XDG_CACHE_HOME", "~/.cache"))
    return Path(os.path.expanduser(os.environ.get(variable) or default), "navplan").absolute()  # noqa: PTH111


def _most_bytes() -> float:
    given = os.environ.get(SIZE_VARIABLE, "").strip()
    if given and not re.fullmatch(r"\d+([.,]\d+)?", given, re.ASCII):
        raise InputError(SIZE_VARIABLE, "", f"'{given}' is not a size", "Give a number of gigabytes, such as 20.")
    return 1e9 * (float(given.replace(",", ".")) if given else _DEFAULT_GB)


@contextmanager
def _writing(root: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        remedy = f"Free some space, or set {FOLDER_VARIABLE} to a folder on another disk."
        raise InputError(root, "", f"the cache cannot be written ({error.strerror or error})", remedy) from error


@contextmanager
def _lease(root: Path, key: str) -> Iterator[Path]:
    root.mkdir(parents=True, exist_ok=True)
    lease = root / f"{key}.{uuid.uuid4().hex}.lease"
    lease.touch()
    try:
        yield lease
    finally:
        with suppress(OSError):
            lease.unlink()


@contextmanager
def probe() -> Iterator[Path]:
    """A new file in the cache, for another machine to look for."""
    with ExitStack() as stack:
        with _writing(folder()):
            lease = stack.enter_context(_lease(folder(), "0" * 64))
        yield lease


@contextmanager
def entry(key: str, make: Callable[[Path], Mapping[str, int]]) -> Iterator[Path]:
    """The entry of a SHA-256, which stays for as long as the block lasts.

    `make` fills an empty folder by `write`, and returns the checksum of each file to keep, by its name.
    """
    root, most = folder(), _most_bytes()
    with ExitStack() as stack:
        stack.callback(_trim, root, most)
        with _writing(root):
            try:
                stack.enter_context(_lease(root, key))
            except OSError:
                if os.environ.get(FOLDER_VARIABLE):
                    raise
                # An account with no home to write in goes without a cache.
                root = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
            if _is_whole(root / key):
                with suppress(OSError):
                    os.utime(root / key)
            else:
                _trim(root, most)
                _make(root / key, make)
        yield root / key


def write(path: Path, *parts: bytes | memoryview) -> int:
    """Returns its checksum. Two workers may write the same file, and either may be killed."""
    draft, checksum = path.with_name(f"{path.name}.{uuid.uuid4().hex}"), 0
    with draft.open("wb") as file:
        for part in parts:
            file.write(part)
            checksum = zlib.crc32(part, checksum)
    draft.replace(path)
    return checksum


def _draft_of(target: Path) -> Path:
    return target.with_name(f"{target.name[:64]}.{uuid.uuid4().hex}.draft")


def _make(target: Path, make: Callable[[Path], Mapping[str, int]]) -> None:
    draft = _draft_of(target)
    try:
        draft.mkdir()
        checksums = make(draft)
        for file in list(draft.iterdir()):
            if file.name not in checksums:
                file.unlink(missing_ok=True)
        (draft / _LIST).write_text(json.dumps([_sum_of(checksums), checksums]), encoding="ascii")
        if not _is_whole(target):  # Another run may have made it meanwhile.
            _remove(target)
            try:
                draft.rename(target)
            except OSError:
                if not _is_whole(target):
                    raise
    finally:
        _remove(draft)


def _sum_of(checksums: Mapping[str, int]) -> int:
    return zlib.crc32(json.dumps(checksums).encode())


def _is_whole(target: Path) -> bool:
    try:
        own, checksums = json.loads((target / _LIST).read_bytes())
        if own != _sum_of(checksums):
            return False
        with ThreadPoolExecutor(4) as threads:
            return list(threads.map(_checksum, (target / name for name in checksums))) == list(checksums.values())
    except (OSError, ValueError, TypeError):
        return False


def _checksum(path: Path) -> int:
    checksum = 0
    with path.open("rb") as file:
        while block := file.read(2**20):
            checksum = zlib.crc32(block, checksum)
    return checksum


def _remove(target: Path) -> None:
    """Out of sight first, so that nobody opens half of it, and no task that is still running adds to it."""
    with suppress(OSError):
        if target.is_dir():
            shutil.rmtree(target.rename(_draft_of(target)))
        else:
            target.unlink()


def _trim(root: Path, most: float) -> None:
    """Down to size, from the entry that was used longest ago. Those in use stay."""
    with suppress(OSError):  # Another run is trimming too.
        ages = {path: time.time() - path.stat().st_mtime for path in root.iterdir() if _OURS.fullmatch(path.name)}
        for path in [path for path, age in ages.items() if age > _ABANDONED_S.get(path.suffix, age)]:
            _remove(path)
            del ages[path]
        sizes = {path: sum(file.stat().st_size for file in path.iterdir()) for path in ages if not path.suffix}
        for path in sorted(sizes, key=lambda path: -ages[path]):
            if sum(sizes.values()) > most and not any(root.glob(f"{path.name}.*.lease")):
                _remove(path)
                del sizes[path]
