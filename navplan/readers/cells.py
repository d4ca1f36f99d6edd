"""One cell of a table: a number, an angle, a heading."""

import re
from collections.abc import Iterable
from functools import lru_cache

from navplan.text import plain

MISSING = ("", "nan", "na", "n/a", "#n/a", "#n/d", "null", "none", "mm", "-", "--")
COMPASS = ("n", "nne", "ne", "ene", "e", "ese", "se", "sse", "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw")

_UNGROUPED = {".": r"\d+\.?\d*|\.\d+", ",": r"\d+(,\d+)?|,\d+"}
_GROUPED = {".": r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", ",": r"[1-9]\d{0,2}(\.\d{3})+(,\d+)?"}
_NUMBER = {
    (mark, grouped): re.compile(
        rf"[+-]?({_UNGROUPED[mark]}{'|' + _GROUPED[mark] if grouped else ''})([eE][+-]?\d\d?)?", re.ASCII
    )
    for mark in ".,"
    for grouped in (False, True)
}
_GROUPING_SPACE = re.compile(r"(?<=\d)[ \u00a0\u202f'’](?=\d{3}(?!\d))")
_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([NSEWLO])?\s*([+-])?{_PART}\s*(?:[°º˚d:\s-]\s*(?:{_PART}\s*(?:['’′´:\s]\s*(?:{_PART}\s*(?:[\"”″]|''|’’)?)?)?)?)?\s*([NSEWLO])?",
    re.IGNORECASE,
)
_AXES = {
    "x": {"x", "e", "east", "easting", "este", "leste", "utme", "utmx", "lon", "long", "lng", "longitude"},
    "y": {"y", "n", "north", "northing", "norte", "utmn", "utmy", "lat", "latitude"},
}
_DEPTH = re.compile(r"z|depths?|prof(und\w*)?|cota|elev\w*|batim\w*|bathy\w*|sounding|isobata|contour|valdco|drval")
_NOT_DEPTH = {"mare", "tide", "uncertainty", "incerteza", "id", "std", "error", "erro", "count"}
_LENGTH_UNITS = {
    "us-ft": r"us[ _-]?(survey[ _])?(ft|f[eo]{2}t)|ftus|foot_us",
    "ft": r"(international )?(ft|f[eo]{2}t)|pes?",
    "cm": r"cm|centimet\w+",
    "dm": r"dm|decimet\w+",
    "m": r"m|met(er|re|ro)s?",
    "fathoms": r"fm|fathoms?|bracas?",
    "mm": r"mm|mill?imet\w+",
}
_SPEED_UNITS = {
    "mm/s": r"mm[ _/]?s",
    "cm/s": r"cm[ _/]?s",
    "km/h": r"km[ _/]?h|kph",
    "m/s": r"m[ _/.]?s|m/sec|mps|met(er|re)s? (per )?second",
    "kn": r"kn|kts?|knots?|nos",
    "mph": r"mph",
}


@lru_cache(4096)  # Finding a table's layout asks about the same cells again and again.
def number(cell: str, decimal: str, *, grouped: bool = True) -> float | None:
    """The cell's value under the given decimal mark, or None if it is not a number so written."""
    cell = cell.replace("−", "-")
    cell = _GROUPING_SPACE.sub("", cell) if grouped else cell
    if len(cell) > 60 or not _NUMBER[decimal, grouped].fullmatch(cell):
        return None
    return float(cell.replace(".", "").replace(",", ".") if decimal == "," else cell.replace(",", ""))


def is_number(cell: str) -> bool:
    return number(cell, ".") is not None or number(cell, ",") is not None


def is_missing(cell: str) -> bool:
    return cell.casefold() in MISSING


def decimal_votes(cells: Iterable[str]) -> tuple[dict[str, int], str | None]:
    """How many cells make sense under only one mark, and one that reads differently under each."""
    votes, doubtful = {".": 0, ",": 0}, None
    for cell in cells:
        point, comma = number(cell, "."), number(cell, ",")
        if (point is None) != (comma is None):
            votes["." if comma is None else ","] += 1
        elif point != comma:
            doubtful = cell
    return votes, doubtful


def angle(cell: str) -> tuple[float, str | None] | None:
    """Degrees, with or without minutes and seconds, as in 27°35,3' S; and the axis that its letter names."""
    match = _ANGLE.fullmatch(cell.replace("−", "-").strip())
    if match is None or is_number(cell) or (match[1] and match[6]):
        return None
    letter = (match[1] or match[6] or "").upper()
    if not letter and not set(cell) & set("°º˚"):
        return None
    parts = [float(part.replace(",", ".")) for part in match.group(3, 4, 5) if part]
    if (
        any(part >= 60 for part in parts[1:])
        or any(part % 1 for part in parts[:-1])
        or (match[2] and letter in tuple("NEL"))
    ):
        return None
    value = sum(part / 60**index for index, part in enumerate(parts))
    axis = None if not letter else "y" if letter in "NS" else "x"
    return -value if match[2] == "-" or letter in tuple("SWO") else value, axis


def compass_point(cell: str) -> int | None:
    """Its place among the 16, in English or Portuguese (L, O, SO, NO)."""
    name = plain(cell).translate(str.maketrans("lo", "ew"))
    return COMPASS.index(name) if name in COMPASS else None


def words(header: str) -> list[str]:
    """Those of a heading, without its unit in brackets."""
    return re.findall(r"[a-z]+", plain(re.sub(r"[(\[].*", "", header)))


@lru_cache(1024)
def axis_of(header: str) -> str | None:
    """x, y or z."""
    found = words(header)
    if re.match(r"n\s*[°º.]", header.casefold()) or set(found) & _NOT_DEPTH:  # N° is a point's number.
        return None
    axes = [axis for axis, names in _AXES.items() if names & set(found)] + ["z"] * any(map(_DEPTH.fullmatch, found))
    return axes[0] if len(axes) == 1 else None


def _unit(text: str, units: dict[str, str]) -> str | None:
    return next((name for name, form in units.items() if re.search(rf"(?<![a-z])({form})(?![a-z])", plain(text))), None)


def length_unit(text: str) -> str | None:
    return _unit(text, _LENGTH_UNITS)


def speed_unit(text: str) -> str | None:
    return _unit(text, _SPEED_UNITS)
