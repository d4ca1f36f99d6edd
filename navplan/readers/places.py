"""The study's routes, points and bridges, inline or from GIS files, in the study's CRS."""

import hashlib
import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import shapely
from pyproj import CRS

from navplan import crs as geodesy
from navplan.errors import InputError, suggest
from navplan.notes import Notes, Value
from navplan.readers.frame import Frame, agreed_crs
from navplan.readers.vectors import Feature, companions, read_layer
from navplan.site import InputFile
from navplan.study.explain import validate
from navplan.study.places import Limits, Located, Route, Spot
from navplan.study.schema import Study, repeated
from navplan.study.settings import overlay
from navplan.units import Point

AnySpot = TypeVar("AnySpot", bound=Spot)

_HAIRLINE = 0.05
_SHORTEST_LEG = 2.0
_SHARPEST_TURN_DEG = 179.0

# The attributes of a point in a GIS file, each short enough for a shapefile, and the study key that each fills.
_ATTRIBUTES: dict[str, tuple[str, ...]] = {
    **{key: (key,) for key in ("name", "vessel", "tugs", "depth", "diameter", "side_slope", "radius")},
    **{key: (key, "path") for key in ("wind", "current", "waves")},
    "wind_kn": ("wind", "speed_kn"),
    "wind_from": ("wind", "from_deg"),
    "current_kn": ("current", "speed_kn"),
    "current_to": ("current", "towards_deg"),
    "hs": ("waves", "hs"),
    "tp": ("waves", "tp"),
    "waves_from": ("waves", "from_deg"),
}


class Places:
    """Reads one study's places, and keeps a record of each file that it opens."""

    def __init__(self, study: Study, notes: Notes) -> None:
        self.study = study
        self.frame = Frame(CRS.from_user_input(study.crs), notes)
        self.inputs: dict[tuple[str, Path], InputFile] = {}

    def record(self, role: str, name: str, path: Path, reading: Mapping[str, Value]) -> None:
        for file in (path, *companions(path)):
            if (role, file) not in self.inputs:
                with file.open("rb") as content:
                    digest = hashlib.file_digest(content, "sha256").hexdigest()
                shown = name.removesuffix(path.name) + file.name
                self.inputs[role, file] = InputFile(role, shown, digest, reading if file == path else {})

    def inline(self, points: Sequence[Point], crs: str | None, place: str) -> tuple[Point, ...]:
        source = CRS.from_user_input(crs) if crs else self.frame.crs
        placed, operation = self.frame.place(np.array(points), source, str(self.study._file), place)
        if crs:
            self.frame.inline_operations[place] = operation
        return placed

    def route(self, route: Route) -> tuple[Point, ...]:
        place = f"routes[{route.name!r}]"
        if route.waypoints is not None:
            points = self.inline(route.waypoints, route.crs, f"{place}.waypoints")
        else:
            path, features, crs = self._open(route, place)
            points = self._placed(route, "route", path, shapely.get_coordinates(_line(route, path, features)), crs)
        points = points[::-1] if route.reverse else points
        self._check_legs(points, place)
        for number in route.segments:
            if not 1 <= number < len(points):
                found = f"there is no segment {number}"
                raise self.study.error(f"{place}.segments", found, f"The route has segments 1 to {len(points) - 1}.")
        return points

    def limits(self, route: str, given: Limits) -> shapely.Geometry:
        """Every polygon of the file as one, or those that bear the name in `feature`."""
        place = f"routes[{route!r}].limits"
        if given.points is not None:
            shapes = np.array([shapely.Polygon(self.inline(given.points, given.crs, place))])
        else:
            path, features, crs = self._open(given, place)
            areas = [feature for feature in features if "Polygon" in feature.geometry.geom_type]
            names = [str(area.attributes.get("name", "")) for area in areas]
            chosen = [area.geometry for area, name in zip(areas, names, strict=True) if given.feature in (None, name)]
            if not chosen and areas:
                found = f"no polygon is named '{given.feature}'"
                raise InputError(path, "", found, suggest(str(given.feature), filter(None, names)))
            if not chosen:
                raise InputError(path, "", "it holds no polygon", "Draw the channel's limits as a polygon.")
            placed = self._placed(given, "limits", path, shapely.get_coordinates(chosen), crs)
            shapes = shapely.set_coordinates(np.array(chosen), np.array(placed))
        for shape in shapes[~shapely.is_valid(shapes)]:
            found = f"the polygon is not valid ({shapely.is_valid_reason(shape)})"
            raise self.study.error(place, found, "Give its corners in order round the edge.")
        # Neighbouring polygons seldom meet exactly, and a hairline between them is no bank.
        return shapely.union_all(shapely.buffer(shapes, _HAIRLINE, join_style="mitre")).buffer(
            -_HAIRLINE, join_style="mitre"
        )

    def spots(self, key: str, entries: Sequence[AnySpot]) -> tuple[tuple[str, Point, AnySpot], ...]:
        spots: list[tuple[str, Point, AnySpot]] = []
        for number, entry in enumerate(entries, start=1):
            if entry.at is not None and entry.name is not None:
                spots.append((entry.name, self.inline([entry.at], entry.crs, f"{key}[{entry.name!r}].at")[0], entry))
            else:
                spots += self._spots_in_file(key, number, entry)
        if name := repeated(name for name, _, _ in spots):
            raise self.study.error(key, f"two are named '{name}'", "Give each a name of its own.")
        return tuple(spots)

    def _spots_in_file(self, key: str, number: int, entry: AnySpot) -> Iterator[tuple[str, Point, AnySpot]]:
        path, features, crs = self._open(entry, f"{key}[{number}]")
        for index, feature in enumerate(features, start=1):
            if shapely.get_num_coordinates(feature.geometry) != 1:
                found = f"it is a {feature.geometry.geom_type}"
                raise InputError(path, f"feature {index}", found, "Give one point for each; a basin is its centre.")
        coordinates = shapely.get_coordinates([feature.geometry for feature in features])
        shared = entry.model_dump(exclude_unset=True, exclude={"path", "layer", "crs", "name"})
        points = self._placed(entry, key, path, coordinates, crs)
        for index, (feature, point) in enumerate(zip(features, points, strict=True), start=1):
            unnamed = entry.name if entry.name and len(points) == 1 else f"{entry.name or path.stem} {index}"
            data = overlay(shared | {"name": unnamed, "at": point}, _settings(feature, type(entry)))
            spot = validate(type(entry), data, path, f"feature {index}")
            yield str(spot.name), point, spot

    def _open(self, entry: Located, place: str) -> tuple[Path, list[Feature], CRS]:
        path = self.study.locate(str(entry.path), f"{place}.path")
        layer = read_layer(path, entry.layer)
        if not layer.features:
            raise InputError(path, "", "it holds no features", "Draw them, save the layer and try again.")
        stated = layer.crs or (None if entry.crs else layer.convention)
        return path, layer.features, agreed_crs(stated, entry.crs, str(path))

    def _placed(self, entry: Located, role: str, path: Path, coordinates: Any, crs: CRS) -> tuple[Point, ...]:
        points, operation = self.frame.place(coordinates, crs, str(path), "")
        self.record(role, str(entry.path), path, {"crs": geodesy.label(crs), "transformation": operation})
        return points

    def _check_legs(self, points: Sequence[Point], place: str) -> None:
        legs = [(x1 - x0, y1 - y0) for (x0, y0), (x1, y1) in pairwise(points)]
        for number, leg in enumerate(legs, start=1):
            if math.hypot(*leg) < _SHORTEST_LEG:
                x, y = points[number]
                found = f"waypoint {number + 1} repeats waypoint {number}, at ({x:.0f}, {y:.0f})"
                raise self.study.error(place, found, "Remove the repeated waypoint.")
        for number, ((x0, y0), (x1, y1)) in enumerate(pairwise(legs), start=2):
            if abs(math.degrees(math.atan2(x0 * y1 - y0 * x1, x0 * x1 + y0 * y1))) > _SHARPEST_TURN_DEG:
                found = f"the route doubles back on itself at waypoint {number}"
                raise self.study.error(place, found, "Check the order of the waypoints.")


def _line(route: Route, path: Path, features: list[Feature]) -> shapely.LineString:
    """The file's only line, or the one that bears the route's name; or its points, in order."""
    if len(features) > 1 and all(feature.geometry.geom_type == "Point" for feature in features):
        return shapely.LineString([feature.geometry for feature in features])
    lines = [feature for feature in features if "LineString" in feature.geometry.geom_type]
    if not lines:
        raise InputError(path, "", "it holds no line", "Draw the route as one line, from seaward to landward.")
    if route.feature or len(lines) > 1:
        wanted = route.feature or route.name
        names = [str(line.attributes.get("name", "")) for line in lines]
        if names.count(wanted) != 1:
            found = f"{names.count(wanted) or 'none'} of its {len(lines)} lines are named '{wanted}'"
            remedy = f'Choose one by its name attribute, with feature = "name". {suggest(wanted, filter(None, names))}'
            raise InputError(path, "", found, remedy)
        lines = [lines[names.index(wanted)]]
    line = lines[0].geometry
    if line.geom_type == "MultiLineString":
        line = shapely.line_merge(line, directed=True) if len(line.geoms) > 1 else line.geoms[0]
    if line.geom_type != "LineString":
        raise InputError(path, "", "the route is in pieces that do not join end to start", "Merge them into one line.")
    return line


def _settings(feature: Feature, model: type[Spot]) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for attribute, (key, *inner) in _ATTRIBUTES.items():
        if attribute in feature.attributes and key in model.model_fields:
            value = feature.attributes[attribute]
            settings = overlay(settings, {key: {inner[0]: value} if inner else value})
    return settings
