"""The output folder: written aside, then swapped in, so that a failed run leaves earlier outputs whole."""

import re
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from navplan.errors import InputError
from navplan.exports.document import write_document
from navplan.exports.gis import write_geojson, write_geopackage, write_shapefiles
from navplan.exports.layers import Layer
from navplan.result import Design

# The list of what a run wrote. The next run removes what it does not write anew, and never anything else.
_WRITTEN = ".navplan-outputs"


def write_essentials(design: Design, built: Sequence[Layer], folder: Path) -> None:
    write_document(design, folder / "design.json")
    write_geojson(built, design.from_wgs84, folder / "geojson")


def write_gis(design: Design, built: Sequence[Layer], folder: Path) -> None:
    write_geopackage(built, design.study.crs, folder / "design.gpkg")
    write_shapefiles(built, design.study.crs, folder / "shapefiles.zip")


def staged(folder: Path, design: Design) -> AbstractContextManager[Path]:
    read = {design.study.locate(file.path, "").resolve() for file in design.inputs if file.role != "study"}
    return swapped_in(folder, read, _WRITTEN)


@contextmanager
def swapped_in(folder: Path, read: set[Path], manifest: str) -> Iterator[Path]:
    """An empty folder whose files all move into `folder` at the end, or none does.

    What an earlier run wrote goes too: beside a new design, an old report would mislead.
    """
    try:
        folder.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".navplan-", dir=folder))
        try:
            new = scratch / "new"
            new.mkdir()
            yield new
            names = sorted(file.relative_to(new).as_posix() for file in new.rglob("*") if file.is_file())
            (new / manifest).write_text("\n".join(names), encoding="utf-8")
            stale = _written_before(folder / manifest)
            _refuse_to_overwrite_inputs(read, folder, [*names, *stale])
            _swap(folder, new, scratch / "old", [*names, manifest], stale)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
    except OSError as error:
        remedy = "Check the folder and the free space, and close any program that has its files open."
        raise InputError(folder, "", f"the outputs cannot be written ({error.strerror})", remedy) from error


def _written_before(listed: Path) -> list[str]:
    names = listed.read_text(encoding="utf-8", errors="replace").splitlines() if listed.is_file() else []
    return [name for name in names if re.fullmatch(r"(\w+/)?\w[\w.-]*", name)]


def _refuse_to_overwrite_inputs(read: set[Path], folder: Path, names: list[str]) -> None:
    for name in names:
        if (folder / name).resolve() in read:
            raise InputError(folder / name, "", "the study reads this file", "Write the outputs to another folder.")


def _swap(folder: Path, new: Path, old: Path, names: list[str], stale: Sequence[str]) -> None:
    # A GeoPackage that is open in QGIS keeps its latest pages beside it; they would corrupt the new one.
    if any(file.stat().st_size for file in folder.glob("design.gpkg-wal")):
        raise OSError(0, "design.gpkg is open in another program")
    moves = [(folder / name, old / name) for name in {*names, *stale} if (folder / name).is_file()]
    moves += [(new / name, folder / name) for name in names]
    done: list[tuple[Path, Path]] = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.replace(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.replace(source)
        raise
