"""Reading all that a study names."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager

import shapely
from pyproj import CRS

from navplan import crs as geodesy
from navplan.bathymetry.bed import Bed
from navplan.errors import suggest
from navplan.methods.ship import Ship, complete
from navplan.notes import STUDY, Notes
from navplan.readers.beds import open_bed
from navplan.readers.climates import read_stations
from navplan.readers.places import Places
from navplan.readers.vessels import note_vessel
from navplan.site import Site
from navplan.study.schema import Study
from navplan.units import Point

# Room for the widest channel's side slopes and overbanks, beyond half a section's length.
_CORRIDOR = 2000.0
# No control point, basin or bridge this far from every route is part of the same site.
_ANOTHER_SITE = 200_000.0
_LEVELS = ("adverse", "tide", "highest")


def open_site(study: Study, notes: Notes) -> AbstractContextManager[Site]:
    """The site, with its grids open for as long as the block lasts."""
    return site_of(Places(study, notes), notes)


@contextmanager
def site_of(places: Places, notes: Notes) -> Iterator[Site]:
    study = places.study
    notes.assume_defaults(STUDY, study.levels, dict.fromkeys(_LEVELS, "N"), "levels.")
    missing = [key for key in _LEVELS if key not in study.levels.model_fields_set]
    if study.routes and missing not in ([], ["tide"]):  # To count on no tide is safe.
        notes.find("no_levels", STUDY, keys=", ".join(missing))
    read = {route.name: places.route(route) for route in study.routes}
    waypoints = {name: points for name, (points, _) in read.items()}
    routes = shapely.MultiLineString(list(waypoints.values()))
    limits = {route.name: places.limits(route.name, route.limits) for route in study.routes if route.limits}
    berths, piers = places.spots("berths", study.berths), places.spots("piers", study.piers)
    quays = [at for _, at, _ in (*berths, *piers)]
    works = routes if waypoints else shapely.MultiPoint(quays)
    stations = read_stations(places, notes)
    basins = places.spots("basins", study.basins)
    anchorages = places.spots("anchorages", study.anchorages)
    bridges = {
        bridge.name: shapely.LineString(places.inline(bridge.line, bridge.crs, f"bridges[{bridge.name!r}].line"))
        for bridge in study.bridges
    }
    for key, spots in (("basins", basins), ("anchorages", anchorages)):
        for name, at, spot in spots:
            _check_near(study, works, f"{key}[{name!r}]", at)
            if spot.vessel not in study.vessels:
                remedy = suggest(str(spot.vessel), study.vessels)
                raise study.error(f"{key}[{name!r}].vessel", f"no vessel is named '{spot.vessel}'", remedy)
    for key, placed in (("berths", berths), ("piers", piers)):
        for name, at, _ in placed if waypoints else ():
            _check_near(study, works, f"{key}[{name!r}]", at)
    for station in stations:
        _check_near(study, works, f"control_points[{station.name!r}]", station.at)
    _check_named_points(study, [station.name for station in stations])

    designed = shapely.GeometryCollection(
        [routes, shapely.MultiPoint([*quays, *(at for _, at, _ in (*basins, *anchorages))])]
    )
    corridor = designed.buffer(study.sections.length / 2 + _CORRIDOR)
    shapely.prepare(corridor)
    with open_bed(places, waypoints, corridor, notes) as (bed, caveats):
        for name, polygon in limits.items():
            _check_limits(study, name, polygon, shapely.LineString(waypoints[name]), bed)
        yield Site(
            study=study,
            crs=places.frame.crs,
            from_wgs84=places.frame.transformation(CRS(geodesy.WGS84), str(study._file), "crs", of_input=False),
            origin=next(iter(waypoints.values()), quays)[0],
            bed=bed,
            ships=_ships(study, notes),
            waypoints=waypoints,
            traces={name: trace for name, (_, trace) in read.items() if trace},
            caveats=caveats,
            limits=limits,
            stations=stations,
            basins=basins,
            anchorages=anchorages,
            berths=berths,
            piers=piers,
            bridges=bridges,
            inputs=places.files,
        )


def _ships(study: Study, notes: Notes) -> dict[str, Ship]:
    ships = {name: complete(name, vessel) for name, vessel in study.vessels.items()}
    for name, vessel in study.vessels.items():
        note_vessel(ships[name], vessel, notes, under_way=bool(study.routes))
    return ships


def _check_named_points(study: Study, known: Sequence[str]) -> None:
    for route in study.routes:
        for settings in route.every_setting:
            for name in settings.control_points or ():
                if name not in known:
                    found = f"no control point is named '{name}'"
                    raise study.error(f"routes[{route.name!r}].control_points", found, suggest(name, known))


def _check_near(study: Study, works: shapely.Geometry, place: str, at: Point) -> None:
    distance = works.distance(shapely.Point(at))
    if distance > _ANOTHER_SITE:
        what = "routes" if study.routes else "berths"
        raise study.error(place, f"it lies {distance / 1000:.0f} km from the {what}", "Check its coordinates and CRS.")


def _check_limits(study: Study, route: str, limits: shapely.Geometry, axis: shapely.LineString, bed: Bed) -> None:
    place, remedy = f"routes[{route!r}].limits", "Check the polygon's coordinates and its crs."
    if bed.least(limits) is None:
        raise study.error(place, "the channel's polygon lies wholly off the survey", remedy)
    inside = limits.intersection(axis).length / axis.length
    if inside < 0.5:
        found = f"only {inside:.0%} of the route lies within the polygon"
        raise study.error(place, found, f"The waypoints must follow the channel. {remedy}")
