"""Opening other people's files: zips within limits, safe names for GDAL, and damage as our own error."""

import hashlib
import shutil
import tempfile
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from navplan.caps import within_cap
from navplan.errors import InputError

_SIDECARS = {
    ".shp": (".shx", ".dbf", ".prj", ".cpg", ".cst"),
    "grid": (".prj", ".tfw", ".tifw", ".wld", ".aux.xml", ".msk"),
}


@contextmanager
def parsing(path: Path, kind: str) -> Iterator[None]:
    """Around another library's parser, which may fail on a damaged file in any way at all."""
    with damage_as_error(path, kind), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


@contextmanager
def damage_as_error(path: Path, kind: str) -> Iterator[None]:
    """As `parsing`, on a thread: the filter of warnings belongs to the whole process."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        found = f"it is damaged or cut short, or is not {kind}"
        raise InputError(path, "", found, "Copy or export it again, with any files that go with it.") from error


def require_whole(is_whole: bool) -> None:
    """Inside `parsing`, for a library that would read a cut file without a word."""
    if not is_whole:
        raise EOFError


@contextmanager
def opened_zip(path: Path) -> Iterator[zipfile.ZipFile]:
    with parsing(path, "a zip"), zipfile.ZipFile(path) as archive:
        within_cap("unzipped size", sum(member.file_size for member in archive.infolist()), path)
        yield archive


def members(archive: zipfile.ZipFile, suffix: str) -> list[str]:
    names = (name for name in archive.namelist() if not PurePosixPath(name).name.startswith("._"))
    return [name for name in names if name.lower().endswith(suffix)]


def sha256_of(path: Path) -> str:
    with path.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()


def companions(path: Path) -> list[Path]:
    """The files beside this one that change how it is read."""
    suffix, stem = path.suffix.lower(), path.stem.lower()
    beside = sorted(file for file in path.parent.iterdir() if file != path and file.name.lower().startswith(f"{stem}."))
    if suffix == ".000":
        return [file for file in beside if file.suffix[1:].isdigit()]
    is_grid = suffix in (".tif", ".tiff", ".asc", ".grd", ".nc", ".bag", ".h5")
    wanted = _SIDECARS.get("grid" if is_grid else suffix, ())
    return [file for file in beside if file.name.lower()[len(stem) :].removeprefix(suffix) in wanted]


@contextmanager
def plainly_named(path: Path, others: Sequence[Path] = ()) -> Iterator[Path]:
    """The file itself, or a copy where its path holds a sign that GDAL's wrappers take for syntax."""
    if not set(str(path)) & set('!;?#"'):
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        for file in (path, *others):
            shutil.copyfile(file, Path(folder, "data" + file.name[len(path.stem) :]))
        yield Path(folder, f"data{path.suffix}")
