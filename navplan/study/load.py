"""Reading a study file."""

import hashlib
import re
import tomllib
from pathlib import Path
from typing import Any

from navplan.errors import InputError
from navplan.study.explain import validate
from navplan.study.schema import Study
from navplan.text import decode, read_capped


def load_study(path: str | Path, *, confined: bool = False) -> Study:
    """Read and check a study file, or raise `InputError`.

    With `confined`, the study may name only files inside its own folder: use it for other people's studies.
    """
    file = Path(path)
    if file.is_dir():
        file /= "study.toml"
    return parse_study(read_capped(file, "study file size"), file, confined=confined)


def parse_study(raw: bytes, file: Path, *, confined: bool) -> Study:
    """As if `raw` were the content of `file`."""
    study = study_from(study_data(raw, file), file)
    study._sha256 = hashlib.sha256(raw).hexdigest()
    study._confined = confined
    return study


def study_data(raw: bytes, file: Path) -> dict[str, Any]:
    text = decode(raw, file).replace("\u00a0", " ")  # Text pasted from a page or a report brings these along.
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise _syntax_error(file, text, str(error)) from error
    except RecursionError:
        raise InputError(file, "", "its brackets nest too deeply", "Check that this is a study file.") from None


def study_from(data: dict[str, Any], file: Path) -> Study:
    """As if `data` had been read from `file`."""
    study = validate(Study, data, file)
    study._file = file.absolute()
    return study


def _syntax_error(file: Path, text: str, message: str) -> InputError:
    reason = message.split(" (at ")[0]
    position = re.search(r"at line (\d+)", message)
    number = int(position[1]) if position else text.rstrip().count("\n") + 1
    line = text.split("\n")[number - 1].strip()
    if re.search(r"=\s*-?\d+,\d", line):
        remedy = "Write numbers with a decimal point: 12.5."
    elif re.search("[“”‘’]", line):
        remedy = 'Use straight quotes: "text".'
    elif "\\" in line:
        remedy = "Write paths with forward slashes, or put them in 'single quotes'."
    else:
        remedy = 'Each line is key = value, with text in "quotes", and each key comes once in its table.'
    return InputError(file, f"line {number}", f"not valid TOML ({reason.lower()}): {line[:80]}", remedy)
