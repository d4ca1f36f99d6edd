"""Copying a bundled study, or starting a new one."""

import os
import shutil
from pathlib import Path

from navplan.drafts import drafted
from navplan.errors import InputError, suggest
from navplan_data import EXAMPLES, TEMPLATE


def copy_example(name: str, folder: Path) -> Path:
    """The path of the copied study. A file that the user has changed is never overwritten."""
    known = sorted(study.parent.name for study in EXAMPLES.glob("*/study.toml"))
    if name not in known:
        raise InputError("navplan example", "", f"there is no example '{name}'", suggest(name, known))
    sources = [file for file in (EXAMPLES / name).rglob("*") if file.is_file() and file.suffix not in (".py", ".pyc")]
    copies = {source: folder / source.relative_to(EXAMPLES / name) for source in sources}
    try:
        for source, copy in copies.items():
            if copy.exists() and copy.read_bytes() != source.read_bytes():
                raise InputError(copy, "", "the file exists, and differs from the example's", "Choose another folder.")
    except OSError as error:
        raise InputError(folder, "", f"cannot be written ({error.strerror})", "Choose another folder.") from error
    for source, copy in copies.items():
        with drafted(copy) as draft:
            shutil.copyfile(source, draft)
    return folder / "study.toml"


def start_study(folder: Path) -> Path:
    study = folder / "study.toml"
    if os.path.lexists(study):
        raise InputError(study, "", "there is a study here already", "Edit it, or choose another folder.")
    with drafted(study) as draft:
        shutil.copyfile(TEMPLATE, draft)
    return study
