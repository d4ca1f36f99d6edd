"""The study's routes, points and bridges, inline or from GIS files, in the study's CRS."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from numbers import Real
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import shapely
from pyproj import CRS

from navplan import crs as geodesy
from navplan.caps import within_cap
from navplan.errors import InputError, suggest
from navplan.notes import Notes, Value
from navplan.readers.features import Feature, Layer
from navplan.readers.files import companions, sha256_of
from navplan.readers.frame import Frame, agreed_crs
from navplan.readers.tracing import is_dense, reduce_trace
from navplan.readers.vectors import read_layer
from navplan.site import InputFile, Trace
from navplan.study.explain import validate
from navplan.study.places import Limits, Located, Route, Spot
from navplan.study.schema import Study, repeated
from navplan.study.settings import overlay
from navplan.text import plain
from navplan.units import Array, Point

AnySpot = TypeVar("AnySpot", bound=Spot)

_YES_NO = {"sim": "true", "s": "true", "nao": "false"}
_HAIRLINE = 0.05
_SHORTEST_LEG = 2.0
_SHARPEST_TURN_DEG = 179.0

# The attributes of a point in a GIS file, each short enough for a shapefile, and the study key that each fills.
_ATTRIBUTES: dict[str, tuple[str, ...]] = {
    **{key: (key,) for key in ("vessel", "tugs", "depth", "diameter", "side_slope", "radius")},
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

    @property
    def files(self) -> tuple[InputFile, ...]:
        """The study, and all that has been read for it so far."""
        own = InputFile("study", self.study._file.name, self.study._sha256, self.frame.inline_operations)
        return own, *self.inputs.values()

    def record(
        self,
        role: str,
        name: str,
        path: Path,
        reading: Mapping[str, Value],
        digests: Mapping[Path, str | None] | None = None,
    ) -> None:
        """`digests` stand in for hashing those files."""
        for file in (path, *companions(path)) if (role, path) not in self.inputs else ():
            if file.is_file():
                digest = digests[file] if digests and file in digests else sha256_of(file)
                shown = name.removesuffix(path.name) + file.name
                self.inputs[role, file] = InputFile(role, shown, digest, reading if file == path else {})

    def inline(self, points: Sequence[Point], crs: str | None, place: str) -> tuple[Point, ...]:
        source = CRS.from_user_input(crs) if crs else self.frame.crs
        placed, operation = self.frame.place(np.array(points), source, str(self.study._file), place)
        if crs:
            self.frame.inline_operations[place] = operation
        return placed

    def route(self, route: Route) -> tuple[tuple[Point, ...], Trace | None]:
        """Its waypoints, and the trace that they were reduced from if the file's line is a dense one."""
        place, trace, may_be_traced = f"routes[{route.name!r}]", None, False
        if route.waypoints is not None:
            within_cap("waypoints", len(route.waypoints), self.study._file, place)
            points = self.inline(route.waypoints, route.crs, f"{place}.waypoints")
        else:
            path, layer, crs = self.opened(route, place)
            drawn = shapely.get_coordinates(route_line(layer, path, route.feature, route.name))
            within_cap("line vertices", len(drawn), path)
            points = self.placed(route, "route", path, drawn, crs)
            may_be_traced = route.simplify is None and not _are_suggested(layer.features)
        points = points[::-1] if route.reverse else points
        within_cap("route length", shapely.LineString(points).length / 1000, self.study._file, place)
        ships = [self.study.vessels[name] for name in route.vessels]
        dense = may_be_traced and is_dense(np.array(points), max(ship.loa for ship in ships))
        if dense or route.simplify:
            points, trace = reduce_trace(np.array(points), route.simplify or max(ship.beam for ship in ships) / 2)
        within_cap("waypoints", len(points), self.study._file, place)
        self.check_legs(points, place)
        for number in route.segments:
            if not 1 <= number < len(points):
                found = f"there is no segment {number}"
                raise self.study.error(f"{place}.segments", found, f"The route has segments 1 to {len(points) - 1}.")
        return points, trace

    def areas(
        self, role: str, entry: Located, feature: str | None, place: str, window: shapely.Geometry
    ) -> tuple[list[Feature], int]:
        """Its polygons within a window, and how many lines and points lie there outside them.

        A coastline may run far beyond the area that the study's CRS is for.
        """
        path, layer, crs = self.opened(entry, place)
        to_study = self.frame.transformation(crs, str(path), "")
        areas = _polygons(layer, path, feature)
        whole = shapely.make_valid([area.geometry for area in areas], method="structure")
        frame = to_study.inverse_shape(window).envelope
        near = shapely.intersection(whole, frame)
        others = [it.geometry for it in (*layer.of_dimension(0), *layer.of_dimension(1)) if feature in (None, it.name)]
        covered = set(shapely.STRtree(others).query(whole, "covers")[1])
        strays = sum(shape.intersects(frame) for index, shape in enumerate(others) if index not in covered)
        self.record(role, str(entry.path), path, {"crs": geodesy.label(crs), "transformation": to_study.description})
        kept = np.flatnonzero(shapely.area(near))
        placed = to_study.forward_shapes(list(near[kept]))
        return [Feature(shape, areas[i].attributes) for i, shape in zip(kept, placed, strict=True)], strays

    def limits(self, route: str, given: Limits) -> shapely.Geometry:
        """Every polygon of the file as one, or those that bear the name in `feature`."""
        place = f"routes[{route!r}].limits"
        if given.points is not None:
            shapes = np.array([shapely.Polygon(self.inline(given.points, given.crs, place))])
        else:
            path, layer, crs = self.opened(given, place)
            chosen = [area.geometry for area in _polygons(layer, path, given.feature)]
            placed = self.placed(given, "limits", path, shapely.get_coordinates(chosen), crs)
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
        path, layer, crs = self.opened(entry, f"{key}[{number}]")
        features = layer.of_dimension(0)
        if not features or any(shapely.get_num_coordinates(item.geometry) != 1 for item in features):
            raise InputError(path, "", "it holds no single points", "Give one point for each; a basin is its centre.")
        shared = entry.model_dump(exclude_unset=True, exclude={*Located.model_fields, "name"})
        points = self.placed(entry, key, path, shapely.get_coordinates([item.geometry for item in features]), crs)
        for index, (item, point) in enumerate(zip(features, points, strict=True), start=1):
            unnamed = entry.name if entry.name and len(points) == 1 else f"{entry.name or path.stem} {index}"
            own = _settings(item, type(entry))
            for clash in sorted(set(own) & set(shared)):
                found = f"it has its own {clash}, and the study gives one too"
                raise InputError(path, f"feature {index}", found, "Remove the attribute, or the study's key.")
            spot = validate(
                type(entry), {"name": item.name or unnamed, "at": point, **shared, **own}, path, f"feature {index}"
            )
            yield str(spot.name), point, spot

    def opened(self, entry: Located, place: str) -> tuple[Path, Layer, CRS]:
        path = self.study.locate(str(entry.path), f"{place}.path")
        layer = read_layer(path, entry.layer, entry.columns, entry.decimal)
        fallback = self.frame.crs if layer.in_study_crs else layer.convention
        return path, layer, agreed_crs(layer.crs or (None if entry.crs else fallback), entry.crs, str(path))

    def placed(self, entry: Located, role: str, path: Path, coordinates: Any, crs: CRS) -> tuple[Point, ...]:
        points, operation = self.frame.place(coordinates, crs, str(path), "")
        self.record(role, str(entry.path), path, {"crs": geodesy.label(crs), "transformation": operation})
        return points

    def check_legs(self, points: Sequence[Point], place: str) -> None:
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


def route_line(layer: Layer, path: Path, feature: str | None, name: str | None) -> shapely.LineString:
    """The file's only line, or those named by `feature` or as the route is; or else its points, in order."""
    lines, points = layer.of_dimension(1), layer.of_dimension(0)
    if not lines and len(points) > 1:
        return shapely.LineString(shapely.get_coordinates([item.geometry for item in points]))
    if not lines:
        raise InputError(path, "", "it holds no line", "Draw the route as one line, from seaward to landward.")
    names = list(dict.fromkeys(item.name for item in lines))
    if feature or (len(names) > 1 and name in names):
        lines = [item for item in lines if item.name == (feature or name)]
    elif _are_suggested(lines):
        lines = [min(lines, key=lambda item: float(item.attributes["rank"]))]
    pieces = shapely.get_parts(shapely.force_2d([item.geometry for item in lines]))
    if len(pieces) == 1:
        return pieces[0]
    # Legs and arcs drawn one by one, either way round; the first of them sets the direction. Lines with names of
    # their own may be alternatives, so those must run on from each other.
    directed = len({item.name for item in lines}) > 1
    merged = shapely.line_merge(shapely.multilinestrings(shapely.transform(pieces, _snapped)), directed=directed)
    if merged.geom_type != "LineString" or not lines:
        found = (
            f"none of its lines is named '{feature}'" if not lines else f"its {len(pieces)} lines do not join into one"
        )
        chosen = f'Choose one by its name, with feature = "name". {suggest(feature or "", names)}'
        raise InputError(
            path, "", found, chosen if any(names) and names != [feature] else "Keep only the route's own line."
        )
    start, end = shapely.line_locate_point(merged, shapely.get_point(pieces[0], [0, -1]))
    return merged if start < end else merged.reverse()


def _are_suggested(lines: Sequence[Feature]) -> bool:
    """Whether `navplan align` wrote them: ranked alternatives, each a line of waypoints."""
    return all("segments" in item.attributes and isinstance(item.attributes.get("rank"), Real) for item in lines)


def _snapped(points: Array) -> Array:
    """To a centimetre, in metres or in degrees, so that ends drawn to meet do meet."""
    return points.round(2 if np.abs(points).max(initial=0) > 360 else 7)


def _polygons(layer: Layer, path: Path, feature: str | None) -> list[Feature]:
    areas = layer.of_dimension(2)
    if not areas:
        raise InputError(path, "", "it holds no polygon", "Draw the area as a polygon, or as a closed line in DXF.")
    chosen = [Feature(shapely.force_2d(it.geometry), it.attributes) for it in areas if feature in (None, it.name)]
    if not chosen:
        remedy = suggest(str(feature), (item.name for item in areas if item.name))
        raise InputError(path, "", f"no polygon is named '{feature}'", remedy)
    return chosen


def _settings(feature: Feature, model: type[Spot]) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for attribute, (key, *inner) in _ATTRIBUTES.items():
        if attribute in feature.attributes and key in model.model_fields:
            value = feature.attributes[attribute]
            if isinstance(value, str) and key != "vessel" and inner != ["path"]:
                value = _YES_NO.get(plain(value), value.replace(",", "."))
            settings = overlay(settings, {key: {inner[0]: value} if inner else value})
    return settings
