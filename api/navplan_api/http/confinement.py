"""An upload reaches only its own files: neither its names, nor its study, nor its files' content may point outside."""

import re
import stat
import unicodedata
import zipfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

from navplan.errors import InputError, suggest
from navplan.readers.files import opened_zip, parsing

STUDY = "study.toml"
# Python unpacks the other methods in memory, with no regard to the stated size.
ZIP_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)

_LONGEST_NAME = 200
_UNPORTABLE = re.compile(r'[\x00-\x1f\ud800-\udfff:*?"<>|]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
# PROJ opens the grid and init files that a CRS names.
_CRS_WITH_FILES = re.compile(r"grids\s*=|\b(file|model)\s*=|\binit\s*=(?!\s*(epsg|esri):)|PARAMETERFILE", re.IGNORECASE)
_CRS_WITH_PATH = re.compile(
    rb"(nadgrids|geoidgrids|\+(grids|init|file|model))\s*=\s*\S*[/\\]|PARAMETERFILE\s*[\[(][^\])]*[/\\]", re.IGNORECASE
)
# GDAL knows a format by the first kilobyte, whatever the file is called.
_HEAD = 65536
_VRT = re.compile(rb"<(VRTDataset|OGRVRTDataSource)", re.IGNORECASE)
_POINTS_ELSEWHERE = re.compile(rb"OVERVIEW_FILE|<GDAL_WM|<GDALTileIndexDataset|<MRF_META", re.IGNORECASE)
# GDAL opens these beside a grid with any of its drivers, and several of those read other files or addresses.
_RASTER_SIDECARS = (".msk", ".ovr", ".aux")
_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_OWN_DATA = "Upload the data itself."


def inner_name(name: str) -> str | None:
    """A file's name within a study, as it is stored on every system; None if it may not be one."""
    path = PurePosixPath(unicodedata.normalize("NFC", name).replace("\\", "/"))
    if _UNPORTABLE.search(name) or PureWindowsPath(path).anchor or len(str(path).encode()) > _LONGEST_NAME:
        return None
    unfit = any(part.endswith((".", " ")) or _DEVICE.fullmatch(part) for part in path.parts)
    return None if unfit or not path.parts else str(path)


def require_inner(name: str, place: str = "") -> str:
    inner = inner_name(name)
    if inner is None:
        remedy = "Upload the file, and name it by a plain path within the study, such as surveys/2024.tif."
        raise InputError(STUDY, place, f"{name[:_LONGEST_NAME]!r} is outside the upload, or no file's name", remedy)
    return inner


def locate(folder: Path, path: str, place: str = "path") -> Path:
    """One of a study's own files."""
    file = folder / require_inner(path, place)
    if not file.is_file():
        hint = suggest(path, stored_files(folder))
        raise InputError(STUDY, place, f"there is no file '{path}'", hint if hint.endswith("?") else "Upload it.")
    return file


def stored_files(folder: Path) -> dict[str, Path]:
    return {file.relative_to(folder).as_posix(): file for file in sorted(folder.rglob("*")) if file.is_file()}


def keyed(data: Any, wanted: str, place: str = "") -> Iterator[tuple[str, str]]:
    """The place and the text of each key of that name, at any depth."""
    if isinstance(data, dict):
        for key, value in data.items():
            here = f"{place}.{key}".lstrip(".")
            yield from [(here, value)] if key == wanted and isinstance(value, str) else keyed(value, wanted, here)
    elif isinstance(data, list | tuple):
        for number, value in enumerate(data, start=1):
            yield from keyed(value, wanted, f"{place}[{number}]")


def screen_crs(data: Any) -> None:
    """Before validation, which hands each CRS to PROJ."""
    for place, crs in keyed(data, "crs"):
        if _CRS_WITH_FILES.search(crs) or crs.lstrip().startswith("{"):
            raise InputError(STUDY, place, "this CRS may name a file", 'Give an EPSG code, such as "EPSG:31982".')


def screen_file(file: Path, name: str) -> None:
    """Refuses a file that would make GDAL, PROJ or HDF5 open another. It parses strange files: run it in a worker."""
    with file.open("rb") as content:
        is_sidecar = name.lower().endswith((".aux.xml", ".prj"))
        head = content.read(-1 if is_sidecar else _HEAD)
    _screen_head(head, name)
    if head.startswith(b"PK") and zipfile.is_zipfile(file):
        _screen_zip(file, name)
    _screen_hdf5(file, name)


def _screen_head(head: bytes, name: str) -> None:
    if _VRT.search(head):
        raise InputError(name, "", "it is a VRT, which points to other files", _OWN_DATA)
    if _POINTS_ELSEWHERE.search(head) or _CRS_WITH_PATH.search(head):
        raise InputError(name, "", "it points to other files or addresses", _OWN_DATA)
    if name.lower().endswith(".aux.xml") and re.search(rb"&#|<!", head):
        raise InputError(name, "", "its escapes could hide the name of another file", "Leave it out.")
    if name.lower().endswith(_RASTER_SIDECARS) and not head.startswith(_TIFF):
        raise InputError(name, "", "GDAL would open it beside a grid, and it is not a TIFF", "Leave it out.")


def is_link(member: zipfile.ZipInfo) -> bool:
    return stat.S_ISLNK(member.external_attr >> 16)


def _screen_zip(file: Path, name: str) -> None:
    """A zipped shapefile, a KMZ or a workbook."""
    with opened_zip(file) as archive:
        for member in archive.infolist():
            path = PureWindowsPath(member.filename)
            if is_link(member) or path.anchor or ".." in path.parts:
                raise InputError(name, member.filename, "it is a link or a path that leaves the zip", _OWN_DATA)
            if member.compress_type not in ZIP_METHODS:
                raise InputError(name, member.filename, "it is compressed in an unusual way", "Make a plain zip.")
            with archive.open(member) as content:
                _screen_head(content.read(_HEAD), f"{name}/{member.filename}")


def _screen_hdf5(file: Path, name: str) -> None:
    """S-102, BAG and netCDF-4 are HDF5, whose links and arrays can lie in other files."""
    import h5py

    def is_outside(path: str, link: Any) -> bool | None:
        item = opened[path] if isinstance(link, h5py.HardLink) else None
        borrowed = isinstance(item, h5py.Dataset) and (item.is_virtual or item.external)
        return True if borrowed or isinstance(link, h5py.ExternalLink) else None

    if h5py.is_hdf5(file):
        with parsing(Path(name), "HDF5"), h5py.File(file, "r") as opened:
            if opened.visititems_links(is_outside):
                raise InputError(name, "", "some of its data lies in other files", _OWN_DATA)
