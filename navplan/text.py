"""Text files as people save them."""

import codecs
import re
import unicodedata
from contextlib import suppress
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
_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)")
_BEYOND_ASCII = re.compile(rb"[\x80-\xff]+")
# In Windows-1252: quotes, dashes, spaces and the degree; and the bytes that no Western word holds.
_PUNCTUATION = set(b"\x85\x91\x92\x93\x94\x95\x96\x97\xa0\xab\xb0\xbb")
_NO_LETTERS = set(b"\x81\x82\x83\x87\x88\x8d\x8f\x90\x9d")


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


def decode(raw: bytes, path: Path, *, strict: bool = True, legible: bool = True) -> str:
    """Unless `legible`, its words may come out garbled. Unless `strict`, it need not be text at all."""
    text = raw.decode(encoding := _encoding(raw), _AS_WINDOWS_1252)
    if strict and "\0" in text:
        raise InputError(
            path, "", "it is not a text file, nor another kind that navplan reads", "Save it as plain text."
        )
    if strict and legible and encoding == "utf-8" and (foreign := _foreign_word(raw)):
        garbled = foreign[0][:20].decode("cp1252", "replace")
        found = f"it is in a code page that navplan does not read, and a word would come out as '{garbled}'"
        line = len(raw[: foreign.end()].splitlines())
        raise InputError(path, f"line {line}", found, "Save it as UTF-8; in Excel, as CSV UTF-8 or xlsx.")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")


def _encoding(raw: bytes) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    head = raw[:400]
    if head[1::2].count(0) > len(head) // 4:
        return "utf-16-le"
    if head[::2].count(0) > len(head) // 4:
        return "utf-16-be"
    if (declared := _DECLARED.match(head)) and not _is_in(raw, "utf-8"):
        name = declared[1].decode()
        # Latin-1 is declared where Windows-1252 is meant.
        if not re.match(r"(?i)utf|latin-?1$|iso-8859-1$", name) and _is_in(raw, name):
            return name
    return "utf-8"


def _is_in(raw: bytes, encoding: str) -> bool:
    with suppress(UnicodeError, LookupError):
        raw.decode(encoding)
        return True
    return False


def _foreign_word(raw: bytes) -> re.Match[bytes] | None:
    """The first, if such are common. Western accents come one or two together; other scripts fill whole words [N]."""
    runs = [] if _is_in(raw, "utf-8") else [run for run in _BEYOND_ASCII.finditer(raw) if not _is_in(run[0], "utf-8")]
    foreign = [run for run in runs if len(set(run[0]) - _PUNCTUATION) > 2 or _NO_LETTERS.intersection(run[0])]
    return foreign[0] if 3 * sum(len(run[0]) for run in foreign) > sum(len(run[0]) for run in runs) else None


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    """Byte by byte, so that a file pasted together from both encodings reads rightly too."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_AS_WINDOWS_1252, _as_windows_1252)


def plain(word: str) -> str:
    """Lower case, with no accents or outer spaces: the form in which headers and choices are compared."""
    letters = unicodedata.normalize("NFKD", word)
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).casefold().strip()


def is_control(letter: str) -> bool:
    """Neither a workbook nor XML can hold such a character."""
    return unicodedata.category(letter) in ("Cc", "Cs") or letter in "\ufffe\uffff"


def one_line(text: str) -> str:
    letters = unicodedata.normalize("NFC", text)
    return " ".join("".join(" " if is_control(letter) else letter for letter in letters).split())
