"""XYZ soundings: a table of positions and values."""

import io
import re
from collections import Counter
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from navplan.errors import InputError
from navplan.readers import table
from navplan.text import plain, read_text
from navplan.units import Array

_SNIFFED_LINES = 400
_MISSING = {"", "nan", "na", "n/a", "#n/a", "#n/d", "null", "none", "-"}
_HEADERS = {
    "x": {"x", "e", "east", "easting", "este", "leste", "lon", "long", "lng", "longitude"},
    "y": {"y", "n", "north", "northing", "norte", "lat", "latitude"},
    "z": {"z", "depth", "prof", "profundidade", "cota", "elev", "elevation", "elevacao", "sounding", "sondagem"},
}
_COLUMNS_REMEDY = 'Say which is which in the study, such as columns = ["id", "x", "y", "z"].'


def read_soundings(path: Path, columns: tuple[str, ...] | None = None) -> Array:
    """x, y and z as the file gives them, one row for each sounding. A missing z is NaN."""
    text = read_text(path)
    head = [line.rstrip("\n") for line in islice(io.StringIO(text), _SNIFFED_LINES)]
    separator = max(table.SEPARATORS, key=lambda sign: sum(_is_data(table.split(line, sign)) for line in head))
    data = [row for row in table.rows(head, separator) if _is_data(row.cells)]
    if not data:
        found = "no line holds the three numbers of a sounding"
        raise InputError(path, "", found, "Give x, y and z on each line, or a GeoTIFF or S-102 grid.")
    width = Counter(len(row.cells) for row in data).most_common(1)[0][0]
    start, used = _layout(path, head, separator, data[0], width, columns)
    sample = (row.cells[index] for row in data for index in used if index < len(row.cells))
    decimal = table.decimal_mark(sample, separator, path)
    values = _read_clean(text, start, separator, decimal, width, used)
    return _read_line_by_line(path, text, start, separator, decimal, width, used) if values is None else values


def _is_data(cells: list[str]) -> bool:
    return sum(map(table.is_number, cells)) >= 3


def _layout(
    path: Path, head: list[str], separator: str, first: table.Row, width: int, columns: tuple[str, ...] | None
) -> tuple[int, list[int]]:
    """The number of lines above the soundings, and the columns of x, y and z."""
    start = first.line - 1
    header: list[str] = []
    for above in range(start - 1, -1, -1):
        comment = table.COMMENT.match(head[above])
        cells = table.split(head[above][comment.end() if comment else 0 :], separator)
        if separator == " ":
            cells = [cell for cell in cells if not cell.startswith(("(", "["))]  # Units beside the names.
        if sum(map(table.is_number, cells)) == 2 and not comment and not header:
            # A sounding with a faulty value, which must be reported rather than skipped as a title.
            start = above if len(cells) in (2, width) and table.is_number(cells[1]) else start
        elif sum(_axis(cell) is not None for cell in cells) >= 2:
            header = [_axis(cell) or "" for cell in cells]
            break
    names = list(columns or header)
    if len(names) == width == 3 and len(unnamed := set("xyz") - set(names)) == 1 and "" in names:
        names[names.index("")] = unnamed.pop()
    if not names and width == 3:
        names = list("xyz")
    if any(names.count(axis) != 1 for axis in "xyz") or max(map(names.index, "xyz")) >= width:
        found = f"it has {width} columns, and which are x, y and z is not clear"
        raise InputError(path, f"line {first.line}", found, _COLUMNS_REMEDY)
    return start, [names.index(axis) for axis in "xyz"]


def _axis(header: str) -> str | None:
    words = set(re.findall(r"[a-z]+", plain(re.sub(r"[(\[].*", "", header))))
    axes = [axis for axis, names in _HEADERS.items() if words & names]
    return axes[0] if len(axes) == 1 else None


def _read_clean(text: str, start: int, separator: str, decimal: str, width: int, used: list[int]) -> Array | None:
    """The quick way, for a file with nothing odd below its header."""
    try:
        frame = pd.read_csv(
            io.StringIO(text.split("\n", start)[-1]),
            sep=r"\s+" if separator == " " else separator,
            decimal=decimal,
            header=None,
            dtype=dict.fromkeys(used, float),
            na_filter=False,
        )
    except ValueError:
        return None
    if frame.shape[1] != width:
        return None
    values = frame[used].to_numpy(float)
    return values if np.isfinite(values).all() else None


def _read_line_by_line(
    path: Path, text: str, start: int, separator: str, decimal: str, width: int, used: list[int]
) -> Array:
    values = []
    for row in table.rows(text.split("\n"), separator):
        cells = [row.cells[index] if index < len(row.cells) else "" for index in used]
        x, y, z = (table.number(cell, decimal) for cell in cells)
        if row.line <= start or not (re.search(r"\d", cells[0][:3]) or (y is not None and z is not None)):
            continue  # A title, a repeated header or a footer.
        extra = len(row.cells) > width and not table.COMMENT.match(row.cells[width])
        blank = plain(cells[2]) in _MISSING and (separator != " " or cells[2])
        if x is None or y is None or (z is None and not blank) or extra:
            found = f"'{separator.join(row.cells)[:80]}' is not a sounding like the others"
            remedy = f"Mend or remove the line: the file has {width} columns and '{decimal}' as its decimal mark."
            raise InputError(path, f"line {row.line}", found, remedy)
        values.append((x, y, np.nan if z is None else z))
    return np.array(values).reshape(-1, 3)
