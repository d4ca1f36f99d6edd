"""Time series in netCDF: ERA5 and Copernicus grids, and D-Flow FM history files."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from navplan.errors import InputError, suggest
from navplan.metocean.series import Record
from navplan.readers import cells
from navplan.readers.files import parsing, require_whole
from navplan.readers.headings import ROLE_OF_KEY, heading, in_radians
from navplan.readers.series_table import Reading, from_components, from_radians, stated_speed_unit, turned
from navplan.study.places import Variable
from navplan.text import read_bytes
from navplan.units import METRES_PER, METRES_PER_SECOND, Point

_CELLS_AWAY = 2.5  # How far to look for a wet cell, since coastal ones are often land to a model.
_STATION_NAMES = "station_name", "station_id"
_STATION_WITHIN = 5000.0
_METRES_PER_DEGREE = 111_200.0


def is_netcdf(path: Path) -> bool:
    return read_bytes(path, 4) in (b"\x89HDF", b"CDF\1", b"CDF\2", b"CDF\5")


@contextmanager
def open_series(path: Path) -> Iterator["SeriesFile"]:
    import xarray  # Slow to load.

    with (
        parsing(path, "a netCDF file"),
        xarray.open_dataset(path.absolute(), engine="netcdf4", decode_timedelta=False) as data,
    ):
        if read_bytes(path, 3) == b"CDF":  # The library fills the missing end of a classic file with zeros.
            stored = (
                item.size * np.dtype(item.encoding.get("dtype", item.dtype)).itemsize
                for item in data.variables.values()
                if item.dtype.kind in "fiu"
            )
            require_whole(path.stat().st_size > sum(stored))
        yield SeriesFile(path, data)


class SeriesFile:
    def __init__(self, path: Path, data: Any) -> None:
        self.path = path
        self._data = data
        self._time = next(
            (
                name
                for name in data.dims
                if name in data.coords and data[name].dtype.kind in "MO" and "time" in name.lower()
            ),
            None,
        )
        self._roles: dict[tuple[str | None, str], str] = {}
        for name, values in data.data_vars.items():
            found = [heading(text) for text in (name, values.attrs.get("standard_name", ""))]
            item = next((item for item in found if item and item.known), None)
            item = item or (
                found[0]
                if found[0] and found[0].variable and len(name) < 20 and not name.startswith("station")
                else None
            )
            if item and self._time in values.dims:
                self._roles.setdefault((item.variable, item.role), name)

    @property
    def variables(self) -> list[str | None]:
        return list(dict.fromkeys(variable for variable, role in self._roles if role in ("size", "u")))

    def read(self, variable: str, given: Variable, lon_lat: Point | None, at: Point | None) -> Reading:
        """At the nearest wet cell or station. With no position, the greatest anywhere at each time."""
        names = {role: name for (kind, role), name in self._roles.items() if kind == variable}
        for key, name in (given.columns or {}).items():
            if name not in self._data.variables:
                raise InputError(self.path, "", f"it has no variable '{name}'", suggest(name, self._data.variables))
            names[ROLE_OF_KEY.get(key, key)] = name
        used = [names[role] for role in (("size", "direction") if "size" in names else "uv") if role in names]
        if self._time is None or not ("size" in names or len(used) == 2):
            remedy = 'Check that it is the right file, or name the variables, such as columns = { u = "U", v = "V" }.'
            raise InputError(self.path, "", f"it holds no time series of {variable}", remedy)
        chosen, where = self._select(self._data[used[0]], given, lon_lat, at)

        def values(role: str) -> Any:
            if role not in names:
                return np.array([[np.nan]])
            array = self._data[names[role]]
            array = array.isel({dimension: index for dimension, index in chosen.items() if dimension in array.dims})
            return array.transpose(self._time, ...).to_numpy().astype(float).reshape(self._data.sizes[self._time], -1)

        size, direction = (
            (values("size"), values("direction"))
            if "size" in names
            else from_components(values("u"), values("v"), variable)
        )
        # Over whatever is left (layers, ensemble members, places), the greatest counts.
        strongest = np.nan_to_num(size, nan=-np.inf).argmax(axis=1)[:, None]
        size, direction, period = (
            np.take_along_axis(np.broadcast_to(a, size.shape), strongest, 1)[:, 0]
            for a in (size, direction, values("period"))
        )
        if "direction" in names and "size" in names:
            direction = self._turned(direction, names["direction"], variable, given)
        times = np.array([np.datetime64(str(moment)[:19], "s") for moment in self._data[self._time].to_numpy()])
        # CF's times are UTC, but a model with stations is often run on local time without saying so.
        in_utc = self._coordinate(self._data[used[0]], *_STATION_NAMES) is None
        size = size * self._scale(used[0], variable, given)
        record = Record(times, size, direction, period if variable == "waves" else None, in_utc=in_utc)
        return Reading(record, ", ".join(used) + where)

    def _turned(self, direction: Any, name: str, variable: str, given: Variable) -> Any:
        if in_radians(str(self._data[name].attrs.get("units", ""))):
            direction = from_radians(direction)
        standard = self._data[name].attrs.get("standard_name", "")
        said = "towards" if "to_direction" in standard else "from" if "from_direction" in standard else None
        return turned(direction, given.convention or said, variable)

    def _scale(self, name: str, variable: str, given: Variable) -> float:
        text = str(self._data[name].attrs.get("units", ""))
        if variable == "waves":
            return METRES_PER.get(cells.length_unit(text) or "m", 1.0)
        unit = stated_speed_unit(self.path, name, text, given)
        if unit is None:
            raise InputError(
                self.path, "", f"'{name}' does not say the unit of speed", 'Give it, such as unit = "m/s".'
            )
        return METRES_PER_SECOND[unit]

    def _coordinate(self, array: Any, *names: str) -> Any:
        found = [self._data[name] for name in names if name in self._data.variables]
        found = [item.isel({self._time: 0}) if self._time in item.dims else item for item in found]
        return next((item for item in found if set(item.dims) <= set(array.dims)), None)

    def _select(
        self, array: Any, given: Variable, lon_lat: Point | None, at: Point | None
    ) -> tuple[dict[str, int], str]:
        labels = self._coordinate(array, *_STATION_NAMES)
        if labels is not None:
            return self._station(array, labels, given, lon_lat, at)
        lon, lat = self._coordinate(array, "longitude", "lon"), self._coordinate(array, "latitude", "lat")
        if lon_lat is None or (lon is None and lat is None and array.ndim == 1):
            return {}, ""
        if lon is None or lat is None:
            raise InputError(
                self.path, "", "its grid has no longitudes and latitudes", "Extract the point's series first."
            )
        away = _METRES_PER_DEGREE * np.hypot(
            ((lon - lon_lat[0] + 180) % 360 - 180) * np.cos(np.radians(lon_lat[1])), lat - lon_lat[1]
        )
        steps = [
            float(np.abs(np.diff(axis, axis=at)).max())
            for axis in (lon, lat)
            for at in range(axis.ndim)
            if axis.shape[at] > 1
        ]
        reach = _CELLS_AWAY * _METRES_PER_DEGREE * max(steps, default=0.25)
        distances = np.nan_to_num(away.to_numpy(), nan=np.inf)
        for index in np.argsort(distances, axis=None):
            cell = dict(zip(away.dims, map(int, np.unravel_index(index, distances.shape)), strict=True))
            if distances.flat[index] > reach:
                break
            if array.isel(cell).notnull().any():
                return cell, f", {distances.flat[index] / 1000:.1f} km away"
        found = (
            f"it has no data within {reach / 1000:.0f} km of the control point, at ({lon_lat[0]:.3f}, {lon_lat[1]:.3f})"
        )
        raise InputError(self.path, "", found, "Download an area that holds the site.")

    def _station(
        self, array: Any, labels: Any, given: Variable, lon_lat: Point | None, at: Point | None
    ) -> tuple[dict[str, int], str]:
        names = [
            (name.decode(errors="replace") if isinstance(name, bytes) else str(name)).strip()
            for name in labels.to_numpy()
        ]
        index = (
            names.index(given.station)
            if given.station in names
            else 0
            if len(names) == 1 and not given.station
            else None
        )
        if index is None and given.station is None:
            if lon_lat is None or at is None:
                return {}, ""
            x, y = (self._coordinate(array, f"station_{axis}_coordinate") for axis in "xy")
            if x is not None and y is not None:
                in_degrees = "degree" in x.attrs.get("units", "")
                here, scale = (lon_lat, _METRES_PER_DEGREE) if in_degrees else (at, 1.0)
                away = scale * np.hypot(x - here[0], y - here[1]).to_numpy()
                index = int(away.argmin()) if away.min() <= _STATION_WITHIN else None
        if index is None:
            found = (
                f"it has no station '{given.station}'"
                if given.station
                else "none of its stations lies near the control point"
            )
            raise InputError(
                self.path, "", found, f'Choose one, with station = "name". {suggest(given.station or "", names)}'
            )
        return {labels.dims[0]: index}, f", at {names[index]}"
