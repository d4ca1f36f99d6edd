"""The files that the operations need: the tide, and two surveys for siltation."""

from contextlib import ExitStack
from copy import copy
from typing import TYPE_CHECKING

import shapely

from navplan import crs as geodesy
from navplan.bathymetry.bed import Bed
from navplan.errors import suggest
from navplan.notes import STUDY, Notes, Place
from navplan.operations.operate import Records
from navplan.readers.beds import open_bed
from navplan.readers.places import Places
from navplan.site import Site
from navplan.study.operations import DatedSurvey, Tide

if TYPE_CHECKING:
    from navplan.readers.tide import TideFile

# Room for the widest channel or basin on either side of a route.
_CORRIDOR = 3000.0
# Legal time strays no further than this from the sun's, in hours.
_ZONE_STRAYS = 3.5


def read_operations(places: Places, site: Site, notes: Notes, stack: ExitStack) -> Records | None:
    study, asked = site.study, site.study.operations
    if study.tide is None and asked is None:
        return None
    if asked and not study.routes:
        raise study.error("operations", "the study has no route to operate", "Add a route, or remove [operations].")
    for name in asked.vessels if asked else ():
        if name not in study.vessels:
            raise study.error("operations.vessels", f"no vessel is named '{name}'", suggest(name, study.vessels))
    tide = _tide(places, site, study.tide, notes) if study.tide else None
    surveys = None
    if asked and (silt := asked.siltation):
        earlier = _survey(places, site, "earlier", silt.earlier, notes, stack)
        surveys = earlier, _survey(places, site, "later", silt.later, notes, stack)
    zone = tide.zone if tide else asked.weather_zone if asked else 0
    return Records(tide.curve if tide else None, zone, surveys)


def _tide(places: Places, site: Site, given: Tide, notes: Notes) -> "TideFile":
    from navplan.readers.tide import read_tide

    path, place = site.study.locate(given.path, "tide.path"), Place("record", given.path)
    file = read_tide(path, given)
    places.record("tide", given.path, path, file.reading)
    if file.unit_assumed:
        notes.assume(STUDY, "tide.unit", "m", "N")
    if file.rejected:
        notes.find("values_rejected", place, variable="tide", count=file.rejected)
    solar = geodesy.lon_lat(site.crs, site.origin)[0] / 15
    for zone in {given.phase_zone, file.zone}:
        if zone and abs((zone - solar + 12) % 24 - 12) > _ZONE_STRAYS:
            notes.find("tide_zone", place, zone=zone, solar=round(solar))
    return file


def _survey(places: Places, site: Site, key: str, entry: DatedSurvey, notes: Notes, stack: ExitStack) -> Bed:
    """Read as the study's only survey would be, with the same checks of its datum, and listed among the inputs."""
    site.study.locate(entry.path, f"operations.siltation.{key}.path")
    alone = copy(places)
    alone.study = site.study.model_copy(update={"bathymetry": (entry,), "land": ()})
    basins = shapely.MultiPoint([at for _, at, _ in site.basins])
    corridor = shapely.GeometryCollection([shapely.MultiLineString([*site.waypoints.values()]), basins]).buffer(
        _CORRIDOR
    )
    shapely.prepare(corridor)
    return stack.enter_context(open_bed(alone, {}, corridor, notes))[0]
