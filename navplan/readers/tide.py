"""A tide's file: harmonic constants, a table of highs and lows, or a gauge record."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from navplan.errors import InputError, suggest
from navplan.metocean.tide import (
    HOUR,
    MINUTE,
    Constituent,
    Curve,
    Gauge,
    Harmonics,
    TideTable,
    Times,
    speeds_deg_h,
    standard_name,
)
from navplan.notes import Value
from navplan.readers import cells
from navplan.readers.headings import in_radians, stated_zone
from navplan.readers.series_table import dates, undated
from navplan.readers.table import Row, Source, Table, open_source, read_table, rows
from navplan.readers.tide_pdf import read_tide_pdf
from navplan.study.fields import Mistake
from navplan.study.operations import Tide
from navplan.text import plain, read_bytes
from navplan.units import METRES_PER, Array

# What a heading's first word says that its column holds.
_ROLES = {
    "name": "constituents?|constituintes?|componentes?|components?|const|name|nome|symbol|simbolo",
    "amplitude": "amp|ampl|amplitudes?|semi|semiamplitude|h",
    "phase": "phases?|pha|fases?|g|epoch",
    "speed": "speed|velocidade",
    "date": "date|data|datetime|timestamp|datahora|dia|day",
    "time": "time|hora|horario|hour|tempo",
    "height": "height|altura|alt|level|nivel|water|sea|tide|mare|predictions?|previsao|verified|elev|elevation|wl|h",
}
_UNITS = METRES_PER | {"mm": 0.001}
_FILLERS = (9.99, 9.999, 99, 99.9, 99.99, 999, 999.9, 9999, 99999, 32767)
# Such a value may be a level too. It is a filler if it lies this far outside all the others, or this high [N].
_APART = 0.3
_SELDOM_REACHED = 5.0
_MOST_REJECTED = 0.05
_SAME_SPEED = 0.002
# No tide stands this far from its datum, and no gauge moves by so much and back between two readings [N].
_FURTHEST = 25.0
_SPIKE = 1.0
_MONTH_APART = 26 * 24 * HOUR
_LONGEST_GAUGE_STEP = 2 * HOUR


@dataclass(frozen=True)
class TideFile:
    """`rejected` counts a record's impossible values; `unit_assumed` is for a file that states none."""

    curve: Curve
    reading: dict[str, Value] = field(default_factory=dict)
    zone: float = 0.0
    rejected: int = 0
    unit_assumed: bool = False


def read_tide(path: Path, given: Tide) -> TideFile:
    if b"%PDF" in read_bytes(path, 1024):
        _refuse(path, given, "DHN's table", "mean_level", "phase_zone", "exclude", "unit", "column")
        printed = read_tide_pdf(path)
        zone = _agreed_zone(path, printed.zone, given.time_zone)
        moments, heights = zip(*printed.events, strict=True)
        times = np.array(moments, "datetime64[s]") - round(60 * zone) * MINUTE
        table = TideTable(*_in_order(path, times, np.array(heights) + given.datum_offset))
        return TideFile(table, {"format": "DHN PDF", "station": printed.station, "rows": len(times)}, zone)
    found = _table(open_source(path, given.layer, given.decimal), given)
    return _constants(found, given) if _columns(found.header, "phase") else _levels(found, given)


def _columns(header: Sequence[str], role: str) -> list[int]:
    firsts = [(cells.words(name) or [""])[0] for name in header]
    return [column for column, word in enumerate(firsts) if re.fullmatch(_ROLES[role], word)]


def _table(source: Source, given: Tide) -> Table:
    def is_header(row: list[str]) -> bool:
        roles = {role for role in _ROLES if _columns(row, role)}
        levels = bool(roles & {"date", "time"}) and ("height" in roles or given.column is not None)
        return len(row) > 1 and not any(map(cells.is_number, row)) and (levels or roles >= {"amplitude", "phase"})

    table = read_table(source, 2, is_header, "harmonic constants or water levels")
    if not table.header:
        remedy = "Head them constituent, amplitude_m and phase_deg; or, for levels, time and height_m."
        raise InputError(source.path, "", "no headings say what its columns hold", remedy)
    return table


def _one(table: Table, columns: list[int], what: str, remedy: str = "Keep one of them.") -> int:
    if len(columns) != 1:
        names = ", ".join(table.header[column] for column in columns)
        found = f"several columns could be its {what} ({names})" if columns else f"no column holds its {what}"
        raise InputError(table.path, "", found, remedy if columns else "Add one, under a heading that says so.")
    return columns[0]


def _refuse(path: Path, given: Tide, kind: str, *keys: str) -> None:
    for key in keys:
        if getattr(given, key) not in (None, ()):
            raise InputError(path, "", f"it is {kind}, to which {key} does not apply", f"Remove {key}.")


def _unit(table: Table, column: int, given: Tide) -> str | None:
    under = table.units[column] if len(table.units) == table.width else ""
    stated = cells.length_unit(f"{table.header[column]} {under}")
    if stated and (stated not in _UNITS or given.unit not in (None, stated)):
        found = f"'{table.header[column]}' is in {stated}" + (f", but given as {given.unit}" if given.unit else "")
        raise InputError(table.path, "", found, "Remove unit, or mend the file.")
    return stated or given.unit


def _body(table: Table) -> list[Row]:
    """Every row from the heading down, with the faulty ones too: they must not be passed over as prose."""
    lines = table.source.text.split("\n")
    first = len(table.titles) + 1
    found = rows(lines[first:], table.separator, first + 1)
    return [row for row in found if row.cells not in (table.header, table.units)]


def _constants(table: Table, given: Tide) -> TideFile:
    path, header = table.path, table.header
    _refuse(path, given, "a set of harmonic constants", "column")
    lettered = [column for column in _columns(header, "name") if not cells.is_number(table.sample[0][column])]
    name = _one(table, lettered, "constituents' names")
    size, phase = (_one(table, _columns(header, role), role + "s") for role in ("amplitude", "phase"))
    if in_radians(header[phase]):
        raise InputError(path, "", f"'{header[phase]}' is in radians", "Give the phases in degrees.")
    unit, decimal = _unit(table, size, given), table.decimal_mark([size, phase])
    body = [row for row in _body(table) if len(row.cells) > 1 or len(row[0]) < 8]
    constituents, mean_level = [], given.mean_level
    for row in body:
        table.check_width(row)
        amplitude, angle = cells.number(row[size], decimal), cells.number(row[phase].rstrip("°º"), decimal)
        if row[name] and cells.is_missing(row[size]) and cells.is_missing(row[phase]) and row[size]:
            continue  # A catalogue's sheet lists every constituent, with dashes for those not analysed.
        if amplitude is not None and standard_name(row[name]) == "A0":
            if mean_level is not None and abs(mean_level - amplitude * _UNITS[unit or "m"]) > 0.005:
                raise table.fault(row, f"gives another mean level than {mean_level:g} m")
            mean_level = amplitude * _UNITS[unit or "m"]
        elif not row[name] or amplitude is None or angle is None or amplitude < 0 or abs(angle) > 360:
            raise table.fault(row, "is not a name, an amplitude and a phase of up to 360°")
        else:
            constituents.append(Constituent(row[name], amplitude * _UNITS[unit or "m"], angle))
    if given.phase_zone is None:
        remedy = "Give phase_zone, in hours ahead of UTC: -3 for Brasília time (DHN's 'fuso +3'), 0 for Greenwich."
        raise InputError(path, "", "the time zone of its phases is not given", remedy)
    if (stated := stated_zone(header[phase])) not in (None, given.phase_zone):
        found = f"'{header[phase]}' is for UTC{stated:+g}, but the phases are given as for UTC{given.phase_zone:+g}"
        raise InputError(path, "", found, "Check phase_zone, or mend the heading.")
    if mean_level is None:
        raise InputError(path, "", "the mean level is not given", "Give mean_level, in metres above chart datum.")
    try:
        curve = Harmonics.of(constituents, mean_level + given.datum_offset, given.phase_zone, given.exclude)
    except Mistake as mistake:
        raise InputError(path, "", str(mistake), mistake.remedy) from None
    _check_speeds(table, [row for row in body if row[name] in {item.name for item in curve.constituents}], name)
    reading: dict[str, Value] = {"format": "harmonic constants", "rows": len(constituents)}
    zone = given.phase_zone if given.time_zone is None else given.time_zone
    return TideFile(curve, reading, zone, unit_assumed=unit is None)


def _check_speeds(table: Table, body: list[Row], name: int) -> None:
    """Catalogues do not all mean the same by a name. Where the file gives speeds, they settle it."""
    for column in _columns(table.header, "speed")[:1]:
        decimal = table.decimal_mark([column])
        for row, speed in zip(body, speeds_deg_h(row[name] for row in body), strict=True):
            stated = cells.number(row[column], decimal)
            digits = len(row[column].partition(decimal)[2])
            if stated is not None and abs(stated - speed) > max(_SAME_SPEED, 10**-digits):
                found = f"its {row[name]} has the speed {stated:g}°/h, and navplan's has {speed:.4f}°/h"
                raise InputError(table.path, f"line {row.line}", found, "Mend it, or leave it out with exclude.")


def _levels(table: Table, given: Tide) -> TideFile:
    path, header = table.path, table.header
    body = [row for row in _body(table) if any(cell[:1].isdigit() for cell in row.cells)]
    _refuse(path, given, "a series of levels", "mean_level", "phase_zone", "exclude")
    if given.column is not None and plain(given.column) not in map(plain, header):
        raise InputError(path, "", f"it has no column '{given.column}'", suggest(given.column, header))
    named = [column for column, name in enumerate(header) if given.column and plain(name) == plain(given.column)]
    figures = [column for column in _columns(header, "height") if any(cells.is_number(row[column]) for row in body)]
    column = _one(table, named or figures, "heights", 'Choose one, with column = "name".')
    unit, decimal = _unit(table, column, given), table.decimal_mark([column])
    heights = np.empty(len(body))
    for index, row in enumerate(body):
        table.check_width(row)
        value = np.nan if cells.is_missing(row[column]) else cells.number(row[column], decimal)
        if value is None:
            raise table.fault(row, f"has '{row[column]}' under '{header[column]}', which is no number")
        heights[index] = value
    suspect, heights = np.isin(np.abs(heights), _FILLERS), heights * _UNITS[unit or "m"]
    others = heights[~suspect & (np.abs(heights + given.datum_offset) <= _FURTHEST)]
    apart = (heights < others.min(initial=np.inf) - _APART) | (heights > others.max(initial=-np.inf) + _APART)
    filler = suspect & (apart | (np.abs(heights) > _SELDOM_REACHED))
    heights = np.where(filler, np.nan, heights) + given.datum_offset
    times, zone = _times(table, body, given)
    possible, rejected = np.abs(heights) <= _FURTHEST, int(np.sum(np.abs(heights) > _FURTHEST))
    # With no unit stated, the impossible ones may be the highs and lows of a record in centimetres.
    if possible.sum() < max(rejected if unit else (rejected - 1) / _MOST_REJECTED, 3):
        found = f"too few of its heights ('{header[column]}') are possible ones"
        raise InputError(path, "", found, 'Check the column and its unit, such as unit = "cm".')
    times, heights = _in_order(path, times[possible], heights[possible])
    curve = _table_or_gauge(path, times, heights)
    reading: dict[str, Value] = {"format": f"tide {curve.kind}", "columns": header[column], "rows": len(body)}
    return TideFile(curve, reading, zone, rejected + int(filler.sum()) + len(times) - len(curve.times), unit is None)


def _times(table: Table, body: list[Row], given: Tide) -> tuple[Times, float]:
    """In UTC, with the zone that they were written in."""
    days, clocks = _columns(table.header, "date"), _columns(table.header, "time")
    days = [column for column in days if any(map(str.isdigit, body[0][column]))]  # Not the day of the week.
    used = [_one(table, days or clocks, "dates"), *(clocks[:1] if days else ())]
    texts = [pd.Series([row[column] for row in body], dtype=str) for column in used]
    moments, zones = dates(texts[0], texts[1] if len(texts) > 1 else None)
    if moments.isna().any():
        raise undated(table, body[int(moments.isna().to_numpy().argmax())])
    times = moments.to_numpy("datetime64[s]")
    parts = texts[0].str.extract(r"^(\d\d?)[-/.](\d\d?)[-/.]").astype(float)
    if (parts.to_numpy() <= 12).all() and (np.diff(np.sort(times)) > _MONTH_APART).any():
        found = f"dates such as '{body[0][used[0]]}' leave gaps of a month when read day first"
        raise InputError(table.path, "", found, "Write them year first, as 2025-01-31.")
    own = zones.notna().tolist()
    if all(own):
        return times, float(zones.min()) + 0.0 if given.time_zone is None else given.time_zone  # Not its summer time.
    if any(own):
        raise table.fault(body[own.index(not own[0])], "differs from the first in stating its time zone")
    said = "; ".join([*(table.header[column] for column in used), *table.units, *table.titles])
    zone = _agreed_zone(table.path, stated_zone(said), given.time_zone)
    return times - round(60 * zone) * MINUTE, zone


def _agreed_zone(path: Path, stated: float | None, given: float | None) -> float:
    if stated is not None and given not in (None, stated):
        found = f"its times are in UTC{stated:+g}, but they are given as UTC{given:+g}"
        raise InputError(path, "", found, "Remove time_zone, or mend the file.")
    if (zone := given if stated is None else stated) is None:
        remedy = "Give time_zone, in hours ahead of UTC: -3 for Brasília time, 0 for UTC."
        raise InputError(path, "", "it does not say the time zone of its times", remedy)
    return zone


def _in_order(path: Path, times: Times, heights: Array) -> tuple[Times, Array]:
    distinct, first, which = np.unique(times, return_index=True, return_inverse=True)
    if (clash := np.abs(heights - heights[first][which]) > 0.1).any():
        found = f"it gives two heights for {times[clash.argmax()]} UTC"
        raise InputError(path, "", found, "Keep one station, with a date and a time in each row.")
    if len(distinct) < 3:
        raise InputError(path, "", "it holds fewer than three times", "Check that this is the right file.")
    return distinct, heights[first]


def _table_or_gauge(path: Path, times: Times, heights: Array) -> TideTable | Gauge:
    step = np.median(np.diff(times) / MINUTE) * MINUTE
    if step <= _LONGEST_GAUGE_STEP:
        return Gauge(times, heights).without_spikes(_SPIKE)
    table, rise = TideTable(times, heights), np.diff(heights)
    # DHN lists a stand of the tide too, so a few entries are neither a high nor a low.
    if np.mean(rise[:-1] * rise[1:] > 0) > 0.2 or table.gaps.mean() > 0.5:
        found = f"its levels are {step / HOUR:.1f} hours apart, and are not alternate highs and lows"
        raise InputError(path, "", found, "Give a level at least every two hours, or every high and low water.")
    return table
