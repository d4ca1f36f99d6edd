"""The one table reader: text or xlsx, with any usual separator, decimal commas, titles, comments and empty rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, time
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pandas as pd

from navplan.caps import within_cap
from navplan.errors import InputError, suggest
from navplan.readers import cells
from navplan.readers.files import opened_zip, parsing
from navplan.text import decode, read_bytes, read_capped, read_text
from navplan.units import Array

# In order of trust: a comma may be a decimal mark, and a space may be part of a title.
SEPARATORS = (";", "\t", "|", " ", ",")
# A spreadsheet's error, such as #DIV/0!, is a faulty value and not a comment.
COMMENT = re.compile(r"(#(?!N/[AD]\b|[A-ZÚ/0]+[!?])|//|%|!)+")

_HEAD_LINES = 200
_HEAD_BYTES = 2**20
_TAIL_BYTES = 3000
_STRETCH_BYTES = 2**22
_LINE_END = re.compile(rb"\r\n?|\n")
# A quoted cell that runs over a few lines.
_BROKEN_CELL = re.compile(r'(?m)"(?<![^\n;\t|, ]")(?:[^"\n]|"")*+(?:\n(?:[^"\n]|"")*+){1,20}"(?= *(?:[;\t|,]|$))')
_PROSE = re.compile(r"[^\W\d]{4}")
_MOMENT = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}([ T].*)?|\d\d?:\d\d(:\d\d)?|\d{4} UTC")
_MISSING_AS_WRITTEN = sorted({form for word in cells.MISSING[1:] for form in (word, word.upper())} | {"NaN", "None"})


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]

    def __getitem__(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Source:
    """A file as text, decoded only as far as it is needed. A worksheet's text has tabs between its cells."""

    path: Path
    decimal: str | None = None
    worksheet: str | None = None

    @property
    def separators(self) -> tuple[str, ...]:
        return SEPARATORS if self.worksheet is None else ("\t",)

    def decoded(self, raw: bytes) -> str:
        """A row to a line. Figures read alike in any code page, so that is left to `require_legible`."""
        return _unbroken(decode(raw, self.path, legible=False))

    def require_legible(self) -> None:
        """Of a table whose names are kept."""
        if self.worksheet is None:
            read_text(self.path)

    @cached_property
    def text(self) -> str:
        text = self.decoded(read_capped(self.path, "file size")) if self.worksheet is None else self.worksheet
        within_cap("rows", text.count("\n"), self.path)
        return text

    @cached_property
    def is_large(self) -> bool:
        """And in an encoding that can be read a stretch at a time."""
        large = self.worksheet is None and self.path.stat().st_size > _HEAD_BYTES
        return large and b"\0" not in read_bytes(self.path, _HEAD_BYTES)

    def head(self, count: int = _HEAD_LINES) -> list[str]:
        if not self.is_large:
            return self.text.split("\n", count)[:count]
        return self.decoded(read_bytes(self.path, _HEAD_BYTES)).split("\n", count)[:-1]

    def tail(self) -> list[str]:
        """Its last few lines."""
        if not self.is_large:
            return self.text[-_TAIL_BYTES:].split("\n")[1:]
        with self.path.open("rb") as file:
            file.seek(-_TAIL_BYTES, io.SEEK_END)
            return self.decoded(file.read()).split("\n")[1:]

    def decimal_mark(self, sample: Iterable[str], separator: str, *, counts: bool = False) -> str:
        """The mark under which the cells make sense. Where `1.234` could be either, that is asked about."""
        if self.decimal:
            return self.decimal
        votes, doubtful = cells.decimal_votes(sample)
        if (
            doubtful
            and not any(votes.values())
            and separator != ","
            and ("," in doubtful or separator == ";" or counts)
        ):
            found = f"'{doubtful}' could have a decimal mark or a thousands separator"
            raise InputError(self.path, "", found, 'Say which mark is the decimal one, with decimal = "," or ".".')
        return max(votes, key=lambda mark: votes[mark])


def _unbroken(text: str) -> str:
    """A row with a line break in a quoted cell moves to its last line, so that no other line changes its number."""
    parts, done = [], 0
    for cell in _BROKEN_CELL.finditer(text):
        start = text.rfind("\n", 0, cell.start()) + 1
        lines = cell[0][1:-1].split("\n")
        # Two stray quotes, or ditto marks, must not swallow the rows between them.
        has_rows = any(_values(split(line, sign)) >= 2 for line in lines for sign in _parting(line))
        if has_rows or lines[0].startswith(tuple(";\t|,")) or COMMENT.match(text, start):
            continue
        if start >= done:
            parts += [text[done:start], "", ""]
        parts[-2] += "\n" * (len(lines) - 1)
        parts[-1] += text[max(start, done) : cell.start()] + " ".join(cell[0].split())
        done = cell.end()
    return "".join([*parts, text[done:]])


def _parting(line: str) -> Iterator[str]:
    """The separators that may part its cells."""
    return (sign for sign in SEPARATORS if sign != " " or not _PROSE.search(line))


def open_source(path: Path, sheet: str | None = None, decimal: str | None = None) -> Source:
    magic = read_bytes(path, 4)
    if magic == b"\xd0\xcf\x11\xe0":
        raise InputError(path, "", "it is an old or password-protected Office file", "Save it as plain xlsx or CSV.")
    return _worksheet(path, sheet, decimal) if magic == b"PK\3\4" else Source(path, decimal)


def _has_figures(row: Sequence[object]) -> bool:
    return sum(any(map(str.isdigit, str(cell))) for cell in row) >= 2


def _worksheet(path: Path, sheet: str | None, decimal: str | None) -> Source:
    import openpyxl

    within_cap("file size", path.stat().st_size, path)
    with opened_zip(path), parsing(path, "an xlsx workbook"), path.open("rb") as file:
        book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        sheets = {}
        for page in book.worksheets:
            page.reset_dimensions()  # Some writers state them wrongly.
            if sheet in (None, page.title) and any(map(any, values := list(page.iter_rows(values_only=True)))):
                sheets[page.title] = values
        if sheet is not None and not sheets:
            raise InputError(
                path, "", f"it has no sheet '{sheet}' with anything on it", suggest(sheet, book.sheetnames)
            )
    # A sheet of notes beside the data is no reason to ask which is meant.
    sheets = {title: values for title, values in sheets.items() if any(map(_has_figures, values))} or sheets
    if len(sheets) > 1:
        found = f"it has {len(sheets)} sheets ({', '.join(sheets)})"
        raise InputError(path, "", found, 'Choose one, with layer = "name".')
    values = next(iter(sheets.values()), [])
    # Figures typed as text may have a decimal comma; the true numbers are then written to match.
    votes, _ = cells.decimal_votes(cell for row in values[:_HEAD_LINES] for cell in row if isinstance(cell, str))
    real = any(isinstance(cell, float) for row in values for cell in row)
    mark = decimal or ("," if votes[","] > votes["."] else "." if real else None)

    def written(cell: object) -> str:
        if isinstance(cell, float):
            return repr(cell).replace(".", mark or ".")
        if isinstance(cell, date | time):
            return cell.isoformat()
        return " ".join(str(cell).replace('"', "″").split()) if cell is not None else ""

    return Source(path, mark, "\n".join("\t".join(map(written, row)) for row in values))


def split(line: str, separator: str) -> list[str]:
    """Its cells, trimmed, without the empty ones at the end."""
    if '"' not in line:
        found = line.split() if separator == " " else [cell.strip() for cell in line.split(separator)]
    else:
        line = line.replace("\t", " ").strip() if separator == " " else line
        try:
            found = [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
        except csv.Error:
            return [line]
    while found and not found[-1]:
        found.pop()
    return found


def rows(lines: Iterable[str], separator: str, first: int = 1) -> Iterator[Row]:
    """The rows that hold anything but a comment."""
    for number, line in enumerate(lines, start=first):
        if (found := split(line, separator)) and not COMMENT.match(found[0]):
            yield Row(number, found)


def _values(found: Sequence[str]) -> int:
    """How many cells hold a figure, a date or an angle; beside two of them, a missing value counts too."""
    count = sum(bool(cells.is_number(cell) or _MOMENT.fullmatch(cell) or cells.angle(cell)) for cell in found)
    return count + (count >= 2 and any(map(cells.is_missing, found)))


@dataclass(frozen=True)
class Table:
    """`header` is empty if there is none. `units` is the row under it, where the file has one.

    With a `span`, it is only the rows that begin within those bytes of a large file, and counts its lines from there.
    """

    source: Source
    separator: str
    header: list[str]
    units: list[str]
    titles: list[str]
    width: int
    sample: list[Row]
    span: tuple[int, int] | None = None

    @property
    def path(self) -> Path:
        return self.source.path

    def stretches(self) -> list["Table"]:
        """Its rows in parts that are small enough to read whole."""
        if not self.source.is_large:
            return [self]
        ends = [0, *(end.end() for end in islice(_LINE_END.finditer(read_bytes(self.path, _HEAD_BYTES)), _HEAD_LINES))]
        above = self.source.head()[: self.sample[0].line - 1]
        while above and not above[-1]:  # The first row may have begun there.
            above.pop()
        body, size = ends[len(above)], self.path.stat().st_size
        return [replace(self, span=(start, start + _STRETCH_BYTES)) for start in range(body, size, _STRETCH_BYTES)]

    def _bytes(self, span: tuple[int, int]) -> tuple[int, bytes]:
        """Where its first row begins, and all its rows."""
        with self.path.open("rb") as file:
            start, stop = (self._line_from(file, place) for place in span)
            file.seek(start)
            return start, file.read(stop - start)

    def _line_from(self, file: BinaryIO, place: int) -> int:
        """Where the first line begins that does so at this byte or later."""
        if not place:
            return 0
        file.seek(place - 1)
        ahead = file.read(_HEAD_BYTES)
        end = _LINE_END.search(ahead)
        if not end and len(ahead) == _HEAD_BYTES:
            raise InputError(self.path, f"byte {place:,}", "it is damaged: its lines stop", "Copy or export it again.")
        return place - 1 + (end.end() if end else len(ahead))

    def _lines_before(self) -> int:
        start, count, last = self._bytes(self.span)[0] if self.span else 0, 0, b""
        with self.path.open("rb") as file:
            while block := file.read(min(_HEAD_BYTES, start - file.tell())):
                count += block.count(b"\n") + block.count(b"\r") - (last + block).count(b"\r\n")
                last = block[-1:]
        return count

    def _body(self) -> str:
        if self.span:
            return self.source.decoded(self._bytes(self.span)[1])
        return self.source.text.split("\n", self.sample[0].line - 1)[-1]

    def rows(self) -> Iterator[Row]:
        """Without repeated headers, and without lines of prose such as a footer."""
        first = 1 if self.span else self.sample[0].line
        lines = self._body().split("\n")
        for row in rows(lines, self.separator, first):
            line = lines[row.line - first]
            if cells.is_number(row[0]) or _values(row.cells) >= 2:
                yield row
            elif any(_values(split(line, sign)) >= 3 for sign in _parting(line)):
                raise self.fault(row, "is not separated like the others")

    def fault(self, row: Row, problem: str) -> InputError:
        remedy = f"Mend or remove the line: the table has {self.width} columns, separated by {self.separator!r}."
        line = row.line + (self._lines_before() if self.span else 0)
        return InputError(self.path, f"line {line}", f"'{self.separator.join(row.cells)[:80]}' {problem}", remedy)

    def check_width(self, row: Row) -> None:
        if len(row.cells) > self.width and not COMMENT.match(row[self.width]):
            raise self.fault(row, "has more cells than the others")

    def decimal_mark(self, columns: Sequence[int]) -> str:
        sample = [*self.sample, *(row for row in rows(self.source.tail(), self.separator) if row.cells != self.header)]
        return self.source.decimal_mark((row[column] for row in sample for column in columns), self.separator)

    def numbers(self, columns: Sequence[int], decimal: str) -> Array | None:
        """The quick way, NaN where a value is missing; None unless the body is all plain numbers."""
        for content, separator in self._attempts():
            try:
                frame = pd.read_csv(
                    io.BytesIO(content),
                    sep=separator,
                    decimal=decimal,
                    header=None,
                    dtype=dict.fromkeys(columns, float),
                    na_values=_MISSING_AS_WRITTEN + [""] * (self.separator != " "),
                    keep_default_na=False,
                    quoting=csv.QUOTE_NONE,  # One stray quote would swallow every line up to the next.
                    encoding="latin-1",
                    low_memory=False,
                )
            except (ValueError, OverflowError):
                continue
            if max(columns) < frame.shape[1] and frame.iloc[:, self.width :].isna().all(axis=None):
                return np.asarray(frame[list(columns)].to_numpy(float))
        return None

    def _attempts(self) -> Iterator[tuple[bytes, str]]:
        """From the quickest, for a file with nothing odd in it, to one with comments and quoted cells taken out."""
        separator = r"\s+" if self.separator == " " else self.separator
        if self.span and b"\0" not in (raw := self._bytes(self.span)[1]):
            yield raw, separator
        body = re.sub(rf"(?m)^[ \t]*{COMMENT.pattern}.*", "", self._body())
        if '"' in body:
            body = re.sub(r'"([^"\n]*)"', lambda cell: cell[1] if self.separator not in cell[1] else "text", body)
        yield body.encode("latin-1", "replace"), separator


def read_table(source: Source, least: int, is_header: Callable[[list[str]], bool], holds: str) -> Table:
    """A table whose rows have at least so many values. `holds` says what they should be, for the error."""
    head = source.head()

    def headers(separator: str) -> Iterator[list[str]]:
        return filter(is_header, (_uncommented(line, separator) for line in head[:100]))

    def data_rows(separator: str) -> list[Row]:
        # Beside a header that names its columns, a row may lack values; one then shows that it is data.
        named = any(headers(separator))
        return [row for row in rows(head, separator) if _values(row.cells) >= (min(least, 2) if named else least)]

    present = "".join(head)
    candidates = {sign: data_rows(sign) for sign in source.separators if sign in present} or {" ": []}
    spaced = candidates.get(" ", [])
    dated = {len(row.cells) for row in candidates.get(",", []) if any(map(_MOMENT.fullmatch, row.cells))}
    if (candidates.get(",") and all(any(cell.endswith(",") for cell in row.cells) for row in spaced)) or (
        dated and any(len(found) in dated for found in headers(","))
    ):
        candidates.pop(" ", None)  # The spaces only follow commas, or part a date from its time and its zone.
    most = max(map(len, candidates.values()))
    separator = next(sign for sign, found in candidates.items() if len(found) >= 0.8 * most)
    data = candidates[separator]
    if not data:
        raise InputError(source.path, "", f"no line holds {holds}", "Check that this is the right file.")
    width = Counter(len(row.cells) for row in data).most_common(1)[0][0]
    typical = next(row.line for row in data if len(row.cells) == width)

    above = [(number, _uncommented(line, separator)) for number, line in enumerate(head[: typical - 1], start=1)]
    header_line, header = next(((number, found) for number, found in reversed(above) if is_header(found)), (0, []))
    units = (
        next((found for number, found in above if number == header_line + 1 and not _values(found)), [])
        if header
        else []
    )
    header = _attach_units(header) if separator == " " else header

    def is_data(row: Row) -> bool:
        """Or a faulty row of it, which must be reported rather than skipped as a title."""
        count = _values(row.cells)
        return count >= 2 and (bool(header) or len(row.cells) == width or _values(row.cells[:1]) == 1)

    first = next((row.line for row in rows(head, separator) if row.line > header_line and is_data(row)), typical)
    sample = list(rows(head[first - 1 :], separator, first))
    table = Table(source, separator, header, units, head[: (header_line or first) - 1], max(width, len(header)), sample)
    if header and (width > len(header) or (separator == " " and width != len(header))):
        found = f"the header names {len(header)} columns, and the rows have {width}"
        remedy = "Give one name to each column; decimal commas need another separator than the comma."
        raise InputError(source.path, f"line {header_line}", found, remedy)
    return table


def _uncommented(line: str, separator: str) -> list[str]:
    comment = COMMENT.match(line.lstrip())
    return split(line.lstrip()[comment.end() :] if comment else line, separator)


def _attach_units(header: list[str]) -> list[str]:
    names: list[str] = []
    for cell in header:
        if names and (cell.startswith(("(", "[")) or names[-1].count("(") > names[-1].count(")")):
            names[-1] += f" {cell}"
        else:
            names.append(cell)
    return names
