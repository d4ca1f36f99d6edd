"""Unpacking an uploaded study, which may reach nothing but its own files."""

import shutil
import stat
import zipfile
import zlib
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import BinaryIO

from navplan.errors import InputError

MOST_FILES = 2000
MOST_UNZIPPED_BYTES = 8 * 2**30
STUDY = "study.toml"
_UPLOAD = "the upload"
_VRT_TAGS = (b"<vrtdataset", b"<ogrvrtdatasource")


def unpack(upload: BinaryIO, folder: Path) -> None:
    """Into `folder`, with `study.toml` at its top even if the zip wraps it in a folder."""
    try:
        with zipfile.ZipFile(upload) as archive:
            members = _members(archive)
            root = _root(list(members))
            for path, member in members.items():
                if path.is_relative_to(root):
                    target = folder / path.relative_to(root)
                    target.parent.mkdir(parents=True, exist_ok=True)
                    with archive.open(member) as source, target.open("xb") as copy:
                        _refuse_vrt(path, head := source.read(4096))
                        copy.write(head)
                        shutil.copyfileobj(source, copy)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, UnicodeError) as error:
        remedy = f"Upload a plain zip, with no password, holding {STUDY} and its files."
        raise InputError(_UPLOAD, "", "it is not a zip that can be read", remedy) from error
    except OSError as error:
        raise InputError(_UPLOAD, "", f"it cannot be unpacked ({error.strerror})", "Check its file names.") from error


def _members(archive: zipfile.ZipFile) -> dict[PurePosixPath, zipfile.ZipInfo]:
    files = [member for member in archive.infolist() if not member.is_dir()]
    if len(files) > MOST_FILES or sum(member.file_size for member in files) > MOST_UNZIPPED_BYTES:
        found = f"it holds more than {MOST_FILES} files or {MOST_UNZIPPED_BYTES // 2**30} GB"
        raise InputError(_UPLOAD, "", found, "Send only what the study names, or use the command line.")
    members = {}
    for member in files:
        path = PurePosixPath(_name(member).replace("\\", "/"))
        escapes = PureWindowsPath(path).anchor or ".." in path.parts or ":" in str(path)
        if escapes or stat.S_ISLNK(member.external_attr >> 16) or path in members:
            found = "it is a link, a duplicate or a path that leaves the zip"
            raise InputError(_UPLOAD, str(path), found, "Zip the study's own folder.")
        if "__MACOSX" not in path.parts:
            members[path] = member
    return members


def _name(member: zipfile.ZipInfo) -> str:
    """Without the UTF-8 flag, a name is UTF-8 all the same (macOS, Linux) or in the code page of Windows in Brazil."""
    if member.flag_bits & 0x800:
        return member.filename
    raw = member.filename.encode("cp437")
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return raw.decode("cp850")


def _root(paths: list[PurePosixPath]) -> PurePosixPath:
    studies = sorted((path for path in paths if path.name == STUDY), key=lambda path: len(path.parts))
    if not studies or (len(studies) > 1 and len(studies[0].parts) == len(studies[1].parts)):
        found = f"it holds {len(studies) or 'no'} files named {STUDY}"
        raise InputError(_UPLOAD, "", found, f"Zip one {STUDY} together with the files that it names.")
    return studies[0].parent


def _refuse_vrt(path: PurePosixPath, head: bytes) -> None:
    """Whatever its name: GDAL also opens files that merely lie beside a grid."""
    if any(tag in head.lower() for tag in _VRT_TAGS):
        raise InputError(_UPLOAD, str(path), "it is a VRT, which points to other files", "Upload the data itself.")
