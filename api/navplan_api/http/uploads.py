"""Zips, in and out."""

import shutil
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path, PurePosixPath
from typing import BinaryIO

from navplan.errors import InputError
from navplan_api.http.confinement import STUDY, ZIP_METHODS, inner_name, is_link
from navplan_api.http.problems import Refusal, is_disk_full
from navplan_api.http.settings import Settings, megabytes

_UPLOAD = "the upload"


def check_room(count: int, size: int, settings: Settings) -> None:
    if count > settings.study_files or size > settings.study_bytes:
        limit = f"{settings.study_files} files and {megabytes(settings.study_bytes)}, unzipped"
        raise Refusal(413, f"A study may hold no more than {limit}. Send only what it names.", field="file")


def unpack(upload: BinaryIO, folder: Path, settings: Settings) -> None:
    """Into `folder`, with `study.toml` at its top even if the zip wraps it in a folder."""
    try:
        with zipfile.ZipFile(upload) as archive:
            files = [member for member in archive.infolist() if not member.is_dir()]
            # zipfile reads no more of a member than its stated size.
            check_room(len(files), sum(member.file_size for member in files), settings)
            members = _by_path(files)
            root = _root(list(members))
            for path, member in members.items():
                if path.is_relative_to(root):
                    target = folder / path.relative_to(root)
                    target.parent.mkdir(parents=True, exist_ok=True)
                    with archive.open(member) as source, target.open("xb") as copy:
                        shutil.copyfileobj(source, copy)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError) as error:
        remedy = f"Upload a plain zip, with no password, holding {STUDY} and its files."
        raise InputError(_UPLOAD, "", "it is not a zip that can be read", remedy) from error
    except OSError as error:
        if is_disk_full(error):
            raise
        raise InputError(_UPLOAD, "", f"it cannot be unpacked ({error.strerror})", "Check its file names.") from error


def _by_path(files: list[zipfile.ZipInfo]) -> dict[PurePosixPath, zipfile.ZipInfo]:
    members, taken = {}, set()
    for member in files:
        name = inner_name(_name(member))
        if name is None or is_link(member) or name.lower() in taken:  # Windows tells no capitals apart.
            found = "it is a link, a duplicate, a name that Windows cannot hold or a path that leaves the zip"
            raise InputError(_UPLOAD, _name(member), found, "Zip the study's own folder.")
        if member.compress_type not in ZIP_METHODS:
            raise NotImplementedError
        if "__MACOSX" not in name.split("/"):
            members[PurePosixPath(name)] = member
            taken.add(name.lower())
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


def pack(files: Mapping[str, Path | bytes], target: Path) -> None:
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
        for name, content in files.items():
            if isinstance(content, Path):
                archive.write(content, name)
            else:
                archive.writestr(name, content)
