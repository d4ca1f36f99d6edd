"""The control points, with their design values, frequency tables and time series read."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from navplan import crs as geodesy
from navplan.errors import InputError
from navplan.metocean.climate import Climate, DesignValue, FrequencyTable
from navplan.metocean.series import TimeSeries, screen
from navplan.metocean.stations import VARIABLES, Station, Variable
from navplan.notes import Notes, Place
from navplan.readers import frequency, series_netcdf
from navplan.readers.places import Places
from navplan.readers.series_table import Reading, SeriesTable
from navplan.readers.table import open_source
from navplan.study.places import ControlPoint, Current, Waves, Wind
from navplan.units import KNOT, Point

# A shorter record misses a season, and an emptier one may have lost the storms [N].
_SHORT_DAYS = 0.9 * 365
_SECONDS_A_DAY = 86_400
_GAPPY = 0.7
_TOO_EMPTY = 0.1


def read_stations(places: Places, notes: Notes) -> tuple[Station, ...]:
    study, read = places.study, dict[tuple[str, str, Point | None], FrequencyTable]()

    def climate(variable: Variable, given: Wind | Current | Waves, at: Point) -> Climate:
        if given.path is None and isinstance(given, Waves):
            return DesignValue(given.hs or 0.0, given.from_deg, given.tp)
        if given.path is None and not isinstance(given, Waves):
            direction = given.from_deg if isinstance(given, Wind) else given.towards_deg
            return DesignValue((given.speed_kn or 0.0) * KNOT, None if direction is None else (direction, direction))
        path = study.locate(str(given.path), f"control_points, {variable}")
        key = variable, given.model_dump_json(), at if series_netcdf.is_netcdf(path) else None
        if key not in read:
            table = _from_file(places, path, variable, given, at, notes)
            read[key] = replace(table, periods=given.tp) if isinstance(given, Waves) else table
        return read[key]

    def station(name: str, at: Point, point: ControlPoint) -> Station:
        given = {variable: getattr(point, variable) for variable in VARIABLES}
        if not any(given.values()):
            remedy = "Give at least one; in a GIS file, as the attributes wind_kn, current_kn or hs."
            raise study.error(f"control_points[{name!r}]", "it has no wind, current or waves", remedy)
        return Station(name, at, {variable: climate(variable, value, at) for variable, value in given.items() if value})

    return tuple(station(*spot) for spot in places.spots("control_points", study.control_points))


def _from_file(
    places: Places, path: Path, variable: Variable, given: Wind | Current | Waves, at: Point, notes: Notes
) -> FrequencyTable:
    exceedance_pct, place = getattr(places.study.exceedance_pct, variable), Place("record", str(given.path))
    if series_netcdf.is_netcdf(path):
        with series_netcdf.open_series(path) as file:
            reading = file.read(variable, given, geodesy.lon_lat(places.frame.crs, at), at)
    elif frequency.is_frequency_table(source := open_source(path, given.layer, given.decimal)):
        if given.convention or given.columns:
            raise InputError(path, "", "'convention' and 'columns' do not apply to a frequency table", "Remove them.")
        printed = frequency.read_frequency_table(source, variable, getattr(given, "unit", None), exceedance_pct)
        if printed.open_from is not None:
            notes.find("open_class", place, bound=printed.open_from)
        places.record(variable, str(given.path), path, {"format": "frequency table", "exceedance_pct": exceedance_pct})
        return printed.table
    else:
        reading = SeriesTable(source, given.columns).read(variable, given)
    return _from_series(places, path, place, variable, reading, exceedance_pct, notes)


def _from_series(
    places: Places, path: Path, place: Place, variable: Variable, reading: Reading, exceedance_pct: float, notes: Notes
) -> TimeSeries:
    series = screen(reading.record, variable)
    valid = len(series.size)
    if not valid:
        found = f"none of its {series.rows} rows holds a possible {variable} value ({reading.columns})"
        raise InputError(path, "", found, "Check the columns and their unit, or use another record.")
    if series.rejected > valid:
        found = f"most of its {variable} values ({reading.columns}) are impossible"
        raise InputError(path, "", found, "Check the columns and their unit.")
    for code, values in reading.doubts.items():
        notes.find(code, place, **values)
    if series.rejected:
        notes.find("values_rejected", place, variable=variable, count=series.rejected)
    # Waves are often logged less often than the rows come, so gaps are measured in time where it is known.
    times = reading.record.times
    span = None if times is None else float(np.ptp(times.astype(np.int64))) / _SECONDS_A_DAY
    share = min(series.days / span, 1) if span and series.days is not None else valid / series.rows
    if share < _GAPPY:
        notes.find(
            "record_empty" if share < _TOO_EMPTY else "record_gappy", place, variable=variable, share_pct=100 * share
        )
    if series.days is None:
        notes.find("record_undated", place, variable=variable, count=valid)
    elif series.days < _SHORT_DAYS:
        notes.find("record_short", place, variable=variable, days=series.days)
    if (
        blind := int(np.isnan(series.direction[series.size > 0]).sum())
    ) > 0.01 * valid and "directions_unknown" not in reading.doubts:
        notes.find("directions_missing", place, variable=variable, count=blind)
    climate = TimeSeries.of(series, exceedance_pct)
    about = {"rows": series.rows, "valid": valid, "rejected": series.rejected, "days": series.days}
    places.record(
        variable,
        place.name,
        path,
        {"format": "time series", "columns": reading.columns, **about, "exceedance_pct": exceedance_pct},
    )
    return climate
