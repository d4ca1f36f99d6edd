"""Time series in tables: INMET, PNBOIA, NDBC, SWAN, and any other whose columns are named."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from navplan.errors import InputError, suggest
from navplan.metocean.series import Record
from navplan.readers import cells
from navplan.readers.headings import ROLE_OF_KEY, Heading, heading, in_radians, stated_zone, time_role
from navplan.readers.table import Row, Source, Table, read_table
from navplan.study.places import Variable
from navplan.text import plain
from navplan.units import METRES_PER, METRES_PER_SECOND, Array

_FILLERS = {"size": (99, 99.9, 99.99, 999, 999.9, 9999, 99999), "direction": (999, 999.9, 9999, 99999)}
# A component may well be -120 cm/s or -1500 mm/s, but no lower than this.
_LEAST_COMPONENT = -9000
_DATE = r"^(?P<a>\d{1,4})[-/.](?P<b>\d\d?)[-/.](?P<c>\d{1,4})|^(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)"
# Other names are not read: AMT, for one, is both Amazonas's and Armenia's.
_ZONES = {"UTC": 0, "GMT": 0, "Z": 0, "BRT": -3, "BRST": -2}
_CLOCK = (
    r"(?i)^(?P<h>\d\d?)h?(?::?(?P<n>\d\d))?(?::?\d\d(?:[.,]\d+)?)?\s*(?P<half>[AP]M)?\s*"
    rf"\(?(?P<zone>{'|'.join(_ZONES)})?\s*(?:(?P<sign>[+−-])(?P<zh>1[0-4]|0?\d)(?::?(?P<zn>00|30|45))?)?\)?$"
)


@dataclass(frozen=True)
class Reading:
    """A record, the columns or variables that it came from, and the codes of the findings that it calls for."""

    record: Record
    columns: str
    doubts: dict[str, dict[str, str]] = field(default_factory=dict)


def stated_speed_unit(path: Path, name: str, text: str, given: Variable) -> str | None:
    """By the file's text or by the study; they must not contradict each other."""
    stated, chosen = cells.speed_unit(text), getattr(given, "unit", None)
    if stated and chosen and stated != chosen:
        found = f"'{name}' is in {stated}, but it is given as {chosen}"
        raise InputError(path, "", found, "Remove unit, or mend the file.")
    return stated or chosen


def from_components(u: Array, v: Array, variable: str) -> tuple[Array, Array]:
    """Wind comes from its direction; a current flows towards its own."""
    return np.hypot(u, v), (np.degrees(np.arctan2(u, v)) + (180 if variable == "wind" else 0)) % 360


def from_radians(direction: Array) -> Array:
    """They often run from -π. Values beyond a circle stay so."""
    degrees = np.degrees(direction)
    return np.where(np.abs(degrees) < 361, degrees % 360, degrees)


def turned(direction: Array, convention: str | None, variable: str) -> Array:
    """To navplan's own convention. Values beyond a circle stay so, for the screening to reject."""
    coming = {"from": direction, "towards": direction + 180, "cartesian": 270 - direction}.get(convention or "")
    if coming is None:
        return direction
    return np.where((direction < 0) | (direction > 360), direction, (coming + 180 * (variable == "current")) % 360)


class SeriesTable:
    def __init__(self, source: Source, named: Mapping[Any, str] | None = None) -> None:
        def is_header(row: list[str]) -> bool:
            if named:
                return any(plain(name) in map(plain, row) for name in named.values())
            kinds = [found for cell in row if (found := heading(cell))]
            return (
                len(row) > 1
                and not any(map(cells.is_number, row))
                and any(item.role in ("size", "u") for item in kinds)
            )

        self.table = table = read_table(source, 2, is_header, "a time series")
        self.path = source.path
        if not table.header:
            remedy = 'Name them, such as columns = { time = "Date", speed = "W10", direction = "D10" }.'
            raise InputError(self.path, "", "no heading names a wind, current or wave column", remedy)
        self.rows = list(table.rows())
        for row in self.rows:
            table.check_width(row)
            if table.separator == " " and len(row.cells) < table.width:
                raise table.fault(row, "has fewer cells than the others")
        titles = plain(" ".join(table.titles + table.header))
        self.is_swan = "swan" in titles
        self.is_inmet = any(
            sign in titles for sign in ("codigo (wmo)", "codigo estacao", "raj. vento", "vento, velocidade")
        )
        self._headings = [
            Heading("waves", "direction", known=True) if self.is_swan and name == "Dir" else heading(name)
            for name in table.header
        ]

    @property
    def variables(self) -> list[str | None]:
        return list(dict.fromkeys(item.variable for item in self._headings if item and item.role in ("size", "u")))

    def _named(self, name: str) -> int:
        names = [plain(cell) for cell in self.table.header]
        if plain(name) not in names:
            raise InputError(self.path, "", f"it has no column '{name}'", suggest(name, self.table.header))
        return names.index(plain(name))

    def _columns(self, variable: str, role: str, given: Variable) -> list[int]:
        named = [name for key, name in (given.columns or {}).items() if ROLE_OF_KEY.get(key, key) == role]
        if named:
            return [self._named(named[0])]
        found = [(index, item) for index, item in enumerate(self._headings) if item and item.role == role]
        own = [(index, item) for index, item in found if item.variable == variable]
        if known := [index for index, item in own if item.known]:
            return known
        # A heading that names no variable can only be this one's if the table holds no other.
        alone = set(self.variables) <= {variable, None}
        chosen = [
            index for index, item in own or found if item.variable == variable or (item.variable is None and alone)
        ]
        if len(chosen) > 1 and role != "period":
            names = ", ".join(self.table.header[index] for index in chosen)
            key = {"size": "hs" if variable == "waves" else "speed"}.get(role, role)
            raise InputError(
                self.path,
                "",
                f"several columns could be its {variable} ({names})",
                f'Choose one, with columns = {{ {key} = "name" }}.',
            )
        return chosen[:1]

    def _numbers(self, columns: list[int], role: str, rows: list[Row]) -> Array:
        """The first of the columns that has a value in each row."""
        merged = np.full(len(rows), np.nan)
        for column in columns:
            texts = [row[column] for row in rows]
            distinct = set(texts)
            decimal = self.table.source.decimal_mark(distinct, self.table.separator)
            values = {text: self._value(text, decimal, role) for text in distinct}
            if any(value is None for value in values.values()):
                row = next(row for row in rows if values[row[column]] is None)
                raise self.table.fault(
                    row, f"has '{row[column]}' under '{self.table.header[column]}', which is no number"
                )
            merged = np.where(np.isnan(merged), np.array([values[text] for text in texts], float), merged)
        return merged

    def _value(self, text: str, decimal: str, role: str) -> float | None:
        if cells.is_missing(text) or (role == "direction" and plain(text) in ("calm", "calmo", "c", "vrb")):
            return np.nan
        if role == "direction" and (point := cells.compass_point(text)) is not None:
            return 22.5 * point
        value = cells.number(text.rstrip("°º") if role == "direction" else text, decimal)
        if value is None:
            return None
        if role in ("u", "v"):
            filler = value < _LEAST_COMPONENT or abs(value) in _FILLERS["size"]
        else:
            filler = value <= -99 or value in _FILLERS.get(role, _FILLERS["size"]) or (self.is_swan and value == -9)
        return np.nan if filler else value

    def _described(self, column: int) -> str:
        """Its heading, and the unit under that."""
        units = self.table.units if len(self.table.units) == self.table.width else []
        return f"{self.table.header[column]} {Row(0, units)[column]}"

    def _scale(self, column: int, variable: str, given: Variable, doubts: dict[str, dict[str, str]]) -> float:
        name, item, text = self.table.header[column], self._headings[column], self._described(column)
        if variable == "waves":
            return METRES_PER.get(cells.length_unit(text) or "m", 1.0)
        stated = stated_speed_unit(self.path, name, text, given)
        unit = stated or (item.unit if item else None)
        if unit is None:
            remedy = f'Give it, such as {variable} = {{ path = "...", unit = "m/s" }}.'
            raise InputError(self.path, "", f"'{name}' does not say the unit of speed", remedy)
        if item and item.unconfirmed and not stated:
            doubts["unit_assumed"] = {"column": name, "unit": unit}
        return METRES_PER_SECOND[unit]

    def read(self, variable: str, given: Variable) -> Reading:
        rows, doubts = self._at_one_place(given), dict[str, dict[str, str]]()
        columns = {
            role: self._columns(variable, role, given) for role in ("size", "direction", "u", "v", "period", "highest")
        }
        values = {role: self._numbers(found, role, rows) for role, found in columns.items()}
        if columns["size"]:
            used = columns["size"] + columns["direction"]
            size, direction = (
                values["size"],
                self._turned(values["direction"], columns["direction"], variable, given, doubts),
            )
        elif columns["u"] and columns["v"] and variable != "waves":
            used = columns["u"] + columns["v"]
            size, direction = from_components(values["u"], values["v"], variable)
        else:
            remedy = f'Name the column, such as columns = {{ {"hs" if variable == "waves" else "speed"} = "name" }}.'
            raise InputError(self.path, "", f"no column holds its {variable}", remedy)
        scale = self._scale(used[0], variable, given, doubts)
        if self.is_inmet:
            doubts["land_station"] = {}
        period, highest = (values["period"], values["highest"] * scale) if variable == "waves" else (None, None)
        times, in_utc = self._times(rows, given)
        record = Record(times, size * scale, direction, period, highest, in_utc)
        return Reading(record, ", ".join(self.table.header[column] for column in used), doubts)

    def _turned(
        self, direction: Array, columns: list[int], variable: str, given: Variable, doubts: dict[str, dict[str, str]]
    ) -> Array:
        item = self._headings[columns[0]] if columns else None
        if columns and in_radians(self._described(columns[0])):
            direction = from_radians(direction)
        said = {True: "towards", False: "from", None: None}[item.towards if item else None]
        convention = given.convention or said
        if convention is None and self.is_swan and variable == "waves":  # Its tables do not say which one the run used.
            doubts["directions_unknown"] = {}
            return np.full(direction.shape, np.nan)
        return turned(direction, convention, variable)

    def _at_one_place(self, given: Variable) -> list[Row]:
        """A SWAN table may list several output points at each time."""
        header = self.table.header
        if not (self.is_swan and "Xp" in header and "Yp" in header):
            return self.rows
        spots = [(row[header.index("Xp")], row[header.index("Yp")]) for row in self.rows]
        distinct = {str(number): spot for number, spot in enumerate(dict.fromkeys(spots), start=1)}
        if len(distinct) > 1 and given.station not in distinct:
            found = f"it holds {len(distinct)} output points"
            raise InputError(self.path, "", found, "Choose one by its place in the table, such as station = 1.")
        return [
            row for row, spot in zip(self.rows, spots, strict=True) if spot == distinct.get(given.station or "1", spot)
        ]

    def _times(self, rows: list[Row], given: Variable) -> tuple[NDArray[np.datetime64] | None, bool]:
        """And whether they are known to be UTC: they are brought to it where they or their heading state a zone."""
        roles: dict[str, int] = {}
        for column, name in enumerate(self.table.header):
            role = time_role(name)
            role = {"month": "minute", "date": "hour"}.get(role or "") if role in roles else role
            if role:
                roles.setdefault(role, column)
        if given.columns and "time" in given.columns:
            roles["date"] = self._named(given.columns["time"])
        texts = {role: pd.Series([row[column] for row in rows], dtype=str) for role, column in roles.items()}
        if "date" not in texts and "day" in texts and "year" not in texts:
            texts["date"] = texts["day"]
        if "date" in texts:
            times, zones = dates(texts["date"], texts.get("hour"))
        elif {"year", "month", "day"} <= set(texts):
            parts = pd.DataFrame(
                {role: pd.to_numeric(text, errors="coerce") for role, text in texts.items() if role != "hour"}
            )
            times = _assemble(parts["year"], parts["month"], parts["day"])
            clock, zones = _clock(texts.get("hour", pd.Series("", times.index, str)))
            times += clock
            times += pd.to_timedelta(parts["minute"].clip(0, 60), unit="min") if "minute" in parts else pd.Timedelta(0)
        else:
            return None, False
        if times.isna().any():
            raise undated(self.table, rows[int(times.isna().to_numpy().argmax())])
        headed = stated_zone("; ".join(map(self._described, roles.values())))
        times -= pd.to_timedelta(zones.isna() * (headed or 0.0), unit="h")
        return times.to_numpy("datetime64[s]"), headed is not None or bool(zones.notna().all())


def _assemble(
    year: "pd.Series[float]", month: "pd.Series[float]", day: "pd.Series[float]"
) -> "pd.Series[pd.Timestamp]":
    year = year.where(year >= 100, year + np.where(year < 50, 2000, 1900))
    parts = pd.DataFrame(
        {"year": year.where(year.between(1700, 2250)), "month": month.where(month <= 12), "day": day.where(day <= 31)}
    )
    return pd.to_datetime(parts.where(parts % 1 == 0), errors="coerce")


def _clock(texts: "pd.Series[str]") -> tuple["pd.Series[pd.Timedelta]", "pd.Series[float]"]:
    """13, 1300, 13:00 or 1300 UTC; with the zone that each states, if any, from which it is brought to UTC."""
    if texts.str.fullmatch(r"\d{1,4}").all() and texts.str.len().max() > 2:
        texts = texts.str.zfill(4)  # A spreadsheet turns 0100 into 100.
    parts = texts.where(texts != "", "0").str.extract(_CLOCK)
    hour = parts["h"].astype(float)
    hour = hour.where(parts["half"].isna(), hour % 12 + 12 * (parts["half"].str.upper() == "PM"))
    named = parts["zone"].astype(object).str.upper().map(_ZONES).astype(float)
    offset = parts["zh"].astype(float) + parts["zn"].astype(float).fillna(0) / 60
    zone = offset.where(parts["sign"] == "+", -offset).fillna(named)
    is_span = parts["n"].isna() & named.isna() & offset.notna() & parts["zn"].isna()  # Of hours, as 00-03 is.
    minutes = 60 * (hour.mask(is_span) - zone.fillna(0)) + parts["n"].astype(float).fillna(0)
    return pd.to_timedelta(minutes, unit="min"), zone


def dates(
    texts: "pd.Series[str]", clock: "pd.Series[str] | None"
) -> tuple["pd.Series[pd.Timestamp]", "pd.Series[float]"]:
    """Year first, or else day first; month first only where no other reading is possible. Zones are as in `_clock`."""
    parts = texts.str.extract(_DATE).astype(float)
    a, b, c = (parts[own].fillna(parts[compact]) for own, compact in zip("abc", "ymd", strict=True))
    days = _assemble(a, b, c) if a.max() > 31 else _assemble(c, a, b) if b.max() > 12 >= a.max() else _assemble(c, b, a)
    rest = texts.str.replace(_DATE, "", n=1, regex=True).str.lstrip(" \u00a0T.,")
    times, zones = _clock(rest if clock is None or (rest.str.strip("0:T ") != "").any() else clock)
    return days + times, zones


def undated(table: Table, row: Row) -> InputError:
    """The error for a row whose time cannot be read."""
    names = (found[1] for cell in row.cells if (found := re.search(r":\d\d\s*\(?([A-Z]{3,5})\)?$", cell)))
    if unknown := next((name for name in names if name not in _ZONES), None):
        remedy = "Write its hours ahead of UTC instead, as in 06:00-03:00."
        return InputError(table.path, f"line {row.line}", f"the time zone '{unknown}' is not a known one", remedy)
    return table.fault(row, "has no date and time such as 2025-01-31 06:00")
