"""Text files as people save them."""

import codecs
import unicodedata
from pathlib import Path

from navplan.caps import within_cap
from navplan.errors import InputError

_AS_WINDOWS_1252 = "navplan.windows-1252"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, count: int = -1) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise InputError(path, "", f"cannot be read ({error.strerror})", "Check the path.") from error


def read_capped(path: Path, cap: str) -> bytes:
    read_bytes(path, 0)
    within_cap(cap, path.stat().st_size, path)
    return read_bytes(path)


def read_text(path: Path, cap: str = "file size") -> str:
    """UTF-8, UTF-16 or Windows-1252 text, with every line ending in a line feed."""
    return decode(read_capped(path, cap), path)


def decode(raw: bytes, path: Path, *, strict: bool = True) -> str:
    text = raw.decode(_encoding(raw), _AS_WINDOWS_1252)
    if strict and "\0" in text:
        raise InputError(
            path, "", "it is not a text file, nor another kind that navplan reads", "Save it as plain text."
        )
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")


def _encoding(raw: bytes) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    head = raw[:400]
    if head[1::2].count(0) > len(head) // 4:
        return "utf-16-le"
    return "utf-16-be" if head[::2].count(0) > len(head) // 4 else "utf-8"


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    """Byte by byte, so that a file pasted together from both encodings reads rightly too."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_AS_WINDOWS_1252, _as_windows_1252)


def plain(word: str) -> str:
    """Lower case, with no accents or outer spaces: the form in which headers and choices are compared."""
    letters = unicodedata.normalize("NFKD", word)
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).casefold().strip()
