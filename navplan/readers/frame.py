"""Bringing coordinates into the study's CRS, and catching those that are swapped or in another one."""

import numpy as np
from pyproj import CRS

from navplan import crs as geodesy
from navplan.errors import InputError
from navplan.notes import STUDY, Notes
from navplan.units import Array, Point

# UTM stays within 0.1 % inside its zone. Web Mercator is 13 % off at Florianópolis.
_SCALE_WARNING = 0.002
_SCALE_LIMIT = 0.01
_ACCURACY_WARNING = 2.0


class Frame:
    """The study's CRS. `near` is the first point placed in it, and picks among regional datum shifts."""

    def __init__(self, crs: CRS, notes: Notes) -> None:
        self.crs = crs
        self.near: Point | None = None
        self.inline_operations: dict[str, str] = {}
        self._notes = notes

    def transformation(self, source: CRS, file: str, place: str, *, of_input: bool = True) -> geodesy.Transformation:
        found = geodesy.transformation(source, self.crs, self.near and geodesy.lon_lat(self.crs, self.near))
        if found is None:
            pair = f"{geodesy.label(source)} and {geodesy.label(self.crs)}"
            remedy = "Use a CRS with a known datum, by its EPSG code: a guessed shift can be hundreds of metres off."
            raise InputError(file, place, f"no datum shift is known between {pair}", remedy)
        if of_input and found.accuracy and found.accuracy > _ACCURACY_WARNING:
            self._notes.find("datum_shift", STUDY, operation=found.description, accuracy=found.accuracy)
        return found

    def place(self, points: Array, source: CRS, file: str, place: str) -> tuple[tuple[Point, ...], str]:
        """The points in the study's CRS, and the operation that took them there."""
        if not all(self._is_credible(source, (x, y)) for x, y in points):
            raise self._misplaced(points, source, file, place)
        if self.near is None:
            lon, lat = geodesy.lon_lat(source, (points[0][0], points[0][1]))
            self.near = geodesy.projection(self.crs)(lon, lat)
            self._check_scale(self.near, file, place)
        used = self.transformation(source, file, place)
        x, y = used.forward(points[:, 0], points[:, 1])
        return tuple(zip(x.tolist(), y.tolist(), strict=True)), used.description

    def _is_credible(self, source: CRS, point: Point) -> bool:
        place = geodesy.lon_lat(source, point)
        return geodesy.covers(source, place) and geodesy.covers(self.crs, place)

    def _misplaced(self, points: Array, source: CRS, file: str, place: str) -> InputError:
        x, y = next((x, y) for x, y in points if not self._is_credible(source, (x, y)))
        shown = f"({x:.10g}, {y:.10g})"
        if self._is_credible(source, (y, x)):
            first = "longitude" if source.is_geographic else "easting"
            return InputError(file, place, f"the coordinates {shown} look swapped", f"Give the {first} first.")
        in_degrees = bool(np.abs(points).max() <= 180)
        if in_degrees and source.is_projected:
            remedy = 'Add the crs that they are in, such as crs = "EPSG:4674".'
            return InputError(file, place, f"{shown} looks like degrees, but the CRS is in metres", remedy)
        if not in_degrees and source.is_geographic:
            remedy = 'Add the crs that they are in, such as crs = "EPSG:31982".'
            return InputError(file, place, f"{shown} is not a longitude and latitude", remedy)
        culprit = self.crs if geodesy.covers(source, geodesy.lon_lat(source, (x, y))) else source
        found = f"{shown} lies outside the area of the CRS {geodesy.label(culprit)}"
        remedy = "Check the coordinates, and set crs to the system they are in."
        if culprit is not source:
            remedy = "If they are right, set the study's own crs, at its top, to the site's UTM zone."
        return InputError(file, place, found, remedy)

    def _check_scale(self, point: Point, file: str, place: str) -> None:
        error = geodesy.scale_error(self.crs, point)
        if not error <= _SCALE_LIMIT:
            found = f"the study's CRS, {geodesy.label(self.crs)}, distorts lengths here by {error:.0%}"
            raise InputError(file, place, found, "Set crs to the site's UTM zone.")
        if error > _SCALE_WARNING:
            self._notes.find("crs_scale", STUDY, error_pct=100 * error)


def agreed_crs(stated: CRS | None, given: str | None, file: str) -> CRS:
    """A file's CRS, from the file itself or from the study. They may not disagree."""
    if given is None:
        if stated is None:
            remedy = 'Add the crs that it is in to its entry, such as crs = "EPSG:31982".'
            raise InputError(file, "", "the file states no CRS", remedy)
        return stated
    chosen = CRS.from_user_input(given)
    if stated is not None and not _same(stated.to_2d(), chosen.to_2d()):
        found = f"the file states the CRS {geodesy.label(stated)}, but it is given as {geodesy.label(chosen)}"
        raise InputError(file, "", found, "Remove crs from its entry, or mend the file if the file is wrong.")
    return chosen


def _same(stated: CRS, chosen: CRS) -> bool:
    """Also where the file gives the same projection on a datum that it does not name."""
    if stated.equals(chosen, ignore_axis_order=True) or stated.to_epsg() == (chosen.to_epsg() or 0):
        return True
    unnamed = stated.datum is None or "unknown" in stated.datum.name.casefold()
    return unnamed and stated.coordinate_operation == chosen.coordinate_operation
