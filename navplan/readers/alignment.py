"""The no-go areas, the rock and the compulsory points of a study."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

import shapely

from navplan.alignment.given import Compulsory, Constraints, NoGo, Rock
from navplan.errors import InputError, suggest
from navplan.readers.features import Feature
from navplan.readers.places import Places
from navplan.site import Site
from navplan.study.alignment import Area, RockArea
from navplan.study.explain import validate

AnyArea = TypeVar("AnyArea", bound=Area)

# No area or point this far from every route is meant for them.
_ANOTHER_SITE = 200_000.0


def read_alignment(places: Places, site: Site) -> Constraints:
    study, given = places.study, places.study.alignment
    for name in given.compare:
        _require_route(site, name, "alignment.compare")
    through = []
    for name, at, point in places.spots("alignment.through", given.through):
        place = f"alignment.through[{name!r}]"
        if point.route is None and len(study.routes) != 1:
            raise study.error(place, "'route' is missing", "Name the route that must pass it.")
        route = _require_route(site, point.route or study.routes[0].name, f"{place}.route")
        _require_near(site, shapely.Point(at), place)
        through.append(Compulsory(name, route, at, point.within))
    strays: dict[str, int] = {}
    no_go = tuple(NoGo(name, area.geometry) for name, _, area in _areas(places, site, "no_go", given.no_go, strays))
    rock = tuple(
        Rock(name, _rock_head(site, entry, name, area), area.geometry)
        for name, entry, area in _areas(places, site, "rock", given.rock, strays)
    )
    return Constraints(no_go, rock, tuple(through), tuple(strays.items()))


def _require_route(site: Site, name: str, place: str) -> str:
    if name not in site.waypoints:
        raise site.study.error(place, f"no route is named '{name}'", suggest(name, site.waypoints))
    return name


def _require_near(site: Site, shape: shapely.Geometry, place: str) -> None:
    distance = shape.distance(
        shapely.MultiPoint([site.origin, *(at for line in site.waypoints.values() for at in line)])
    )
    if distance > _ANOTHER_SITE:
        raise site.study.error(
            place, f"it lies {distance / 1000:.0f} km from the routes", "Check its coordinates and CRS."
        )


def _areas(
    places: Places, site: Site, key: str, entries: Sequence[AnyArea], strays: dict[str, int]
) -> Iterator[tuple[str, AnyArea, Feature]]:
    for number, entry in enumerate(entries, start=1):
        place = f"alignment.{key}[{number}]"
        if entry.points is not None:
            polygon = shapely.Polygon(places.inline(entry.points, entry.crs, place))
            if not polygon.is_valid:
                found = f"the polygon is not valid ({shapely.is_valid_reason(polygon)})"
                raise site.study.error(place, found, "Give its corners in order round the edge.")
            areas, unnamed = [Feature(polygon, {})], str(number)
        else:
            window = shapely.Point(site.origin).buffer(_ANOTHER_SITE)
            (areas, others), unnamed = places.areas(key, entry, entry.feature, place, window), str(entry.path)
            if others:
                strays[unnamed] = others
            if not areas:
                found = f"it has no polygon within {_ANOTHER_SITE / 1000:.0f} km of the routes"
                raise site.study.error(place, found, "Check the file's coordinates and its crs.")
        _require_near(site, shapely.GeometryCollection([area.geometry for area in areas]), place)
        for area in areas:
            yield entry.name or area.name or unnamed, entry, area


def _rock_head(site: Site, entry: RockArea, name: str, area: Feature) -> float | None:
    """The study's `depth`, or the polygon's own attribute of that name."""
    if (own := area.attributes.get("depth")) is None:
        return entry.depth
    path = site.study.locate(str(entry.path), "alignment.rock")
    if entry.depth is not None:
        found = "it has its own depth, and the study gives one too"
        raise InputError(path, name, found, "Remove the attribute, or the study's key.")
    stated = {"path": entry.path, "depth": own.replace(",", ".") if isinstance(own, str) else own}
    return validate(RockArea, stated, path, name).depth
