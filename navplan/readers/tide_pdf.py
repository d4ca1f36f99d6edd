"""DHN's yearly tide table (Tábua das Marés), from the text layer of its PDF."""

import calendar
import re
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time
from pathlib import Path

from navplan.errors import InputError
from navplan.readers.files import parsing
from navplan.text import plain, read_bytes

_MONTHS = "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro"
_WEEKDAYS = ("seg", "ter", "qua", "qui", "sex", "sab", "dom")
_TITLE = re.compile(r"(?m)^\s*(?:\d+\s+)?(\S.*?)\s*[-–]\s*((?:19|20)\d\d)\b")
_ZONE = re.compile(r"Fuso\s*(UTC)?\s*([+-]?)\s*(\d+(?:[.,]\d)?)")
_ENTRY = re.compile(
    r"(?<![\d.,])(?:(?P<day>[0-3]\d)\s+(?P<weekday>SEG|TER|QUA|QUI|SEX|S[AÁ]B|DOM)"
    r"|(?P<hour>[01]\d|2[0-3]):?(?P<minute>[0-5]\d)[ \t]+(?P<height>-?\d\d?[.,]\d\d?)(?!\d))"
)
_MOST_PAGES = 24
_AS_CSV = "Use DHN's own PDF of one port and year, or give its highs and lows as CSV."
_ONE_AT_A_TIME = threading.Lock()  # pdfium is not safe in threads.


@dataclass(frozen=True)
class PrintedTable:
    """Times are as printed, `zone` hours ahead of UTC."""

    station: str
    zone: float | None
    events: list[tuple[datetime, float]]


@dataclass(frozen=True)
class _Page:
    """Its text, and how far from the left each month's name and each day's number stands, by its place in it."""

    text: str
    lefts: dict[int, float]


def read_tide_pdf(path: Path) -> PrintedTable:
    """Each day is held against its printed weekday, and each month must be whole: a misread table is refused."""
    pages = [page for page in _pages(path) if _months(page) and _ENTRY.search(page.text)]
    titles = {title.groups() for page in pages if (title := _TITLE.search(page.text))}
    if len(titles) != 1:
        found = "it holds several ports or years" if titles else "no DHN tide table is in its text; it may be a scan"
        raise InputError(path, "", found, _AS_CSV)
    ((station, year),) = titles
    days: dict[date, list[tuple[datetime, float]]] = {}
    for page in pages:
        days |= _days(page, int(year), path)
    for month in sorted({month for page in pages for month in _months(page)}):
        for number in range(1, calendar.monthrange(int(year), month)[1] + 1):
            events = days.get(day := date(int(year), month, number))
            if not events or events != sorted(events):
                raise InputError(path, str(day), "its highs and lows could not be read", _AS_CSV)
    return PrintedTable(station, _zone(pages[0].text), sorted(event for events in days.values() for event in events))


def _pages(path: Path) -> list[_Page]:
    import pypdfium2

    pages = []
    with _ONE_AT_A_TIME, parsing(path, "a PDF"), pypdfium2.PdfDocument(read_bytes(path)) as document:
        if len(document) > _MOST_PAGES:
            raise InputError(path, "", f"it has {len(document)} pages", _AS_CSV)
        for page in document:
            layer = page.get_textpage()
            # Letter by letter, so that a place in the text is a place on the page.
            codes = (pypdfium2.raw.FPDFText_GetUnicode(layer, index) for index in range(layer.count_chars()))
            text = "".join(map(chr, codes)).replace("−", "-").replace("\r", "\n")
            wanted = [found.start() for found in re.finditer(r"[^\W\d]{4,}|\b\d\d\b(?![.,])", text)]
            pages.append(_Page(text, {index: layer.get_charbox(index)[0] for index in wanted}))
    return pages


def _months(page: _Page) -> dict[int, float]:
    """The months that head its columns, and where. A port's name may hold one too, but in capitals."""
    names = _MONTHS.split()
    words = (word for word in re.finditer(r"[^\W\d]{4,}", page.text) if word[0].istitle())
    return {names.index(plain(word[0])) + 1: page.lefts[word.start()] for word in words if plain(word[0]) in names}


def _days(page: _Page, year: int, path: Path) -> Iterator[tuple[date, list[tuple[datetime, float]]]]:
    months, day = _months(page), None
    events: list[tuple[datetime, float]] = []
    for entry in _ENTRY.finditer(page.text):
        if entry["day"]:
            left = page.lefts.get(entry.start(), 0.0)
            month, number = min(months, key=lambda month: abs(months[month] - left)), int(entry["day"])
            day = date(year, month, number) if 1 <= number <= calendar.monthrange(year, month)[1] else None
            if day is None or _WEEKDAYS[day.weekday()] != plain(entry["weekday"]):
                found = f"'{entry['day']} {entry['weekday']}' is not a day of month {month} of {year}"
                raise InputError(path, "", found, _AS_CSV)
            yield day, (events := [])
        elif day:
            moment = datetime.combine(day, time(int(entry["hour"]), int(entry["minute"])))
            events.append((moment, float(entry["height"].replace(",", ".")) + 0.0))


def _zone(text: str) -> float | None:
    """Older tables print the hours to add to reach UTC, `Fuso +03.0`; newer ones print `Fuso UTC -03.0`."""
    if not (found := _ZONE.search(text)):
        return None
    hours = float(found[2] + found[3].replace(",", "."))
    return hours if found[1] or hours <= 0 else -hours  # No Brazilian port is ahead of UTC.
