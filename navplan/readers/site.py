"""Reading all that a study names."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import cache

import numpy as np
import shapely
from pyproj import CRS

from navplan import crs as geodesy
from navplan.bathymetry.bed import Bed
from navplan.errors import InputError, suggest
from navplan.methods.ship import Ship, complete
from navplan.metocean.climate import Climate, DesignValue, FrequencyTable
from navplan.metocean.stations import VARIABLES, Station, Variable
from navplan.notes import STUDY, Notes, Place
from navplan.readers.frequency import read_frequency_table
from navplan.readers.places import Places
from navplan.readers.surveys import OpenSurvey, open_survey
from navplan.readers.vessels import note_vessel
from navplan.site import InputFile, Site
from navplan.study.places import ControlPoint, Current, Waves, Wind
from navplan.study.schema import Study
from navplan.units import KNOT, Array, Point

# Room for the widest channel's side slopes and overbanks, beyond half a section's length.
_CORRIDOR = 2000.0
# No control point, basin or bridge this far from every route is part of the same site.
_ANOTHER_SITE = 200_000.0
_LEVELS = ("adverse", "tide", "highest")


@contextmanager
def open_site(study: Study, notes: Notes) -> Iterator[Site]:
    """The site, with its grids open for as long as the block lasts."""
    notes.assume_defaults(STUDY, study.levels, dict.fromkeys(_LEVELS, "N"), "levels.")
    missing = [key for key in _LEVELS if key not in study.levels.model_fields_set]
    if missing not in ([], ["tide"]):  # To count on no tide is safe.
        notes.find("no_levels", STUDY, keys=", ".join(missing))
    places = Places(study, notes)
    waypoints = {route.name: places.route(route) for route in study.routes}
    routes = shapely.MultiLineString(list(waypoints.values()))
    limits = {route.name: places.limits(route.name, route.limits) for route in study.routes if route.limits}
    stations = _stations(places)
    basins = places.spots("basins", study.basins)
    anchorages = places.spots("anchorages", study.anchorages)
    bridges = {
        bridge.name: shapely.LineString(places.inline(bridge.line, bridge.crs, f"bridges[{bridge.name!r}].line"))
        for bridge in study.bridges
    }
    for key, spots in (("basins", basins), ("anchorages", anchorages)):
        for name, at, spot in spots:
            _check_near(study, routes, f"{key}[{name!r}]", at)
            if spot.vessel not in study.vessels:
                remedy = suggest(str(spot.vessel), study.vessels)
                raise study.error(f"{key}[{name!r}].vessel", f"no vessel is named '{spot.vessel}'", remedy)
    for station in stations:
        _check_near(study, routes, f"control_points[{station.name!r}]", station.at)
    _check_named_points(study, [station.name for station in stations])

    designed = shapely.GeometryCollection([routes, shapely.MultiPoint([at for _, at, _ in (*basins, *anchorages)])])
    corridor = designed.buffer(study.sections.length / 2 + _CORRIDOR)
    shapely.prepare(corridor)
    with ExitStack() as stack:
        surveys = []
        for number, entry in enumerate(study.bathymetry, start=1):
            path = study.locate(entry.path, f"bathymetry[{number}].path")
            surveys.append(stack.enter_context(open_survey(path, entry, study.datum, places.frame, corridor)))
            places.record("bathymetry", entry.path, path, surveys[-1].reading | {"synthetic": entry.synthetic})
        bed = _bed(study, surveys, waypoints, notes)
        for name, polygon in limits.items():
            _check_limits(study, name, polygon, shapely.LineString(waypoints[name]), bed)
        yield Site(
            study=study,
            crs=places.frame.crs,
            from_wgs84=places.frame.transformation(CRS(geodesy.WGS84), str(study._file), "crs"),
            bed=bed,
            ships=_ships(study, notes),
            waypoints=waypoints,
            limits=limits,
            stations=stations,
            basins=basins,
            anchorages=anchorages,
            bridges=bridges,
            inputs=(
                InputFile("study", study._file.name, study._sha256, places.frame.inline_operations),
                *places.inputs.values(),
            ),
        )
        # Grids are read as the design needs them, so their fillers are known only now.
        for entry, survey in zip(study.bathymetry, surveys, strict=True):
            if survey.vertical.filler is not None:
                notes.find("untagged_nodata", Place("survey", entry.path), value=survey.vertical.filler)


def _ships(study: Study, notes: Notes) -> dict[str, Ship]:
    ships = {name: complete(name, vessel) for name, vessel in study.vessels.items()}
    for name, vessel in study.vessels.items():
        note_vessel(ships[name], vessel, notes)
    return ships


def _stations(places: Places) -> tuple[Station, ...]:
    study = places.study

    @cache
    def table(name: str, variable: Variable, unit: str | None) -> FrequencyTable:
        path = study.locate(name, f"control_points, {variable}")
        read = read_frequency_table(path, variable, unit, getattr(study.exceedance_pct, variable))
        places.record(variable, name, path, {"format": "frequency table", "exceedance_pct": read.exceedance_pct})
        return read

    def climate(variable: Variable, given: Wind | Current | Waves) -> Climate:
        if isinstance(given, Waves):
            if given.path is None:
                return DesignValue(given.hs or 0.0, given.from_deg, given.tp)
            read = table(given.path, variable, None)
            return replace(read, periods=given.tp) if given.tp else read
        if given.path is not None:
            return table(given.path, variable, given.unit)
        direction = given.from_deg if isinstance(given, Wind) else given.towards_deg
        return DesignValue((given.speed_kn or 0.0) * KNOT, None if direction is None else (direction, direction))

    def station(name: str, at: Point, point: ControlPoint) -> Station:
        given = {variable: getattr(point, variable) for variable in VARIABLES}
        if not any(given.values()):
            remedy = "Give at least one; in a GIS file, as the attributes wind_kn, current_kn or hs."
            raise study.error(f"control_points[{name!r}]", "it has no wind, current or waves", remedy)
        return Station(name, at, {variable: climate(variable, value) for variable, value in given.items() if value})

    return tuple(station(*spot) for spot in places.spots("control_points", study.control_points))


def _check_named_points(study: Study, known: Sequence[str]) -> None:
    for route in study.routes:
        for settings in route.every_setting:
            for name in settings.control_points or ():
                if name not in known:
                    found = f"no control point is named '{name}'"
                    raise study.error(f"routes[{route.name!r}].control_points", found, suggest(name, known))


def _check_near(study: Study, routes: shapely.Geometry, place: str, at: Point) -> None:
    distance = routes.distance(shapely.Point(at))
    if distance > _ANOTHER_SITE:
        raise study.error(place, f"it lies {distance / 1000:.0f} km from the routes", "Check its coordinates and CRS.")


def _check_limits(study: Study, route: str, limits: shapely.Geometry, axis: shapely.LineString, bed: Bed) -> None:
    place, remedy = f"routes[{route!r}].limits", "Check the polygon's coordinates and its crs."
    if bed.least(limits) is None:
        raise study.error(place, "the channel's polygon lies wholly off the survey", remedy)
    inside = limits.intersection(axis).length / axis.length
    if inside < 0.5:
        found = f"only {inside:.0%} of the route lies within the polygon"
        raise study.error(place, found, f"The waypoints must follow the channel. {remedy}")


def _bed(study: Study, surveys: Sequence[OpenSurvey], routes: Mapping[str, Sequence[Point]], notes: Notes) -> Bed:
    """The surveys in order, once each route is known to lie at least partly on one."""
    axes = {name: shapely.get_coordinates(shapely.LineString(line).segmentize(5)) for name, line in routes.items()}
    covered = {name: np.zeros(len(axis), bool) for name, axis in axes.items()}
    for entry, survey in zip(study.bathymetry, surveys, strict=True):
        place = Place("survey", entry.path)
        known = {name: ~np.isnan(survey.surface.depth(*axis.T)) for name, axis in axes.items() if survey.surface}
        for name, mask in known.items():
            covered[name] |= mask
        if not any(mask.any() for mask in known.values()):
            notes.find("survey_unused", place)
        if entry.synthetic:
            notes.find("synthetic_bed", place)
        if entry.unit is None:
            notes.assume(place, "unit", survey.vertical.unit, "N")
    for name, mask in covered.items():
        if not mask.any():
            raise _off_the_survey(study, name, axes[name], surveys[0])
    return Bed([survey.surface for survey in surveys if survey.surface])


def _off_the_survey(study: Study, route: str, axis: Array, survey: OpenSurvey) -> InputError:
    x, y = survey.to_study.inverse(*axis.T)
    west, south, east, north = survey.bounds
    extent, name = shapely.box(*survey.bounds), study.bathymetry[0].path
    digits = 4 if survey.crs.is_geographic else 0
    found = (
        f"the route lies wholly off the survey: in {geodesy.label(survey.crs)} it starts at "
        f"({x[0]:.{digits}f}, {y[0]:.{digits}f}), and '{name}' spans x {west:.{digits}f} to {east:.{digits}f}, "
        f"y {south:.{digits}f} to {north:.{digits}f}"
    )
    if shapely.intersects_xy(extent, x, y).any():
        remedy = "The survey has no depths there. Check the waypoints, and the survey's nodata or max_edge."
    elif shapely.intersects_xy(extent, y, x).any():
        remedy = 'Their coordinates look swapped. If the survey gives northing first, set columns = ["y", "x", "z"].'
    else:
        remedy = "Check the waypoints, and the crs of the study and of the survey."
    return study.error(f"routes[{route!r}]", found, remedy)
