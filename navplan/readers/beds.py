"""A study's surveys and land as one bed, once each route is known to lie on it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager

import numpy as np
import shapely

from navplan import crs as geodesy
from navplan.bathymetry.areas import LAND_ABOVE_WATER, Areas
from navplan.bathymetry.bed import Bed, Surface
from navplan.errors import InputError
from navplan.notes import STUDY, Notes, Place, Value
from navplan.readers.grids import Grid
from navplan.readers.places import Places
from navplan.readers.s57 import Chart
from navplan.readers.surveys import SurveyFile, open_survey
from navplan.site import Caveat
from navplan.study.schema import Study
from navplan.units import Array, Point

_LAND_KEPT_WITHIN = 50_000.0


@contextmanager
def open_bed(
    places: Places, routes: Mapping[str, Sequence[Point]], corridor: shapely.Geometry, notes: Notes
) -> Iterator[tuple[Bed, tuple[Caveat, ...]]]:
    study, frame = places.study, places.frame
    assert frame.near is not None
    land_depth = -study.levels.highest - LAND_ABOVE_WATER
    axes = {name: shapely.get_coordinates(shapely.LineString(line).segmentize(5)) for name, line in routes.items()}
    uncovered = set(axes)
    surfaces: list[Surface] = []
    caveats: list[Caveat] = []
    with ExitStack() as stack:
        files = []
        for number, entry in enumerate(study.bathymetry, start=1):
            path = study.locate(entry.path, f"bathymetry[{number}].path")
            file = stack.enter_context(open_survey(path, entry))
            _require_the_studys_datum(file, study.datum)
            to_study = frame.transformation(file.require_crs(), str(path), "")
            surface = file.surface(to_study, frame.near, land_depth)
            covered = {name for name, axis in axes.items() if surface and not np.isnan(surface.depth(*axis.T)).all()}
            uncovered -= covered
            surfaces += [surface] if surface else []
            caveats += file.caveats(to_study)
            files.append((file, to_study))
            _note(file, bool(covered if axes else surface), land_depth, notes)
            reading = {"crs": geodesy.label(file.require_crs()), "transformation": to_study.description}
            vertical: dict[str, Value] = {
                "positive": file.vertical.positive,
                "unit": file.vertical.unit,
                "datum_offset": file.vertical.offset,
            }
            sounded = surface is not None and not isinstance(file.content, Chart) and not file.has_bands
            about = {"resolution": surface.resolution if surface and sounded else None, "synthetic": entry.synthetic}
            file.details.update({**reading, **vertical, **about})
            known = file.sha256 or _large_grid(file)
            places.record("bathymetry", entry.path, path, file.details, {path: file.sha256} if known else None)
        for name in axes:
            if name in uncovered:
                raise _off_the_survey(study, name, axes[name], *files[0])
        yield Bed(surfaces, _land(places, corridor, land_depth, notes)), tuple(caveats)
        for file, _ in files:
            file.note_left_out(Place("survey", file.entry.path), notes)
            if grid := _large_grid(file):
                file.details.update(bytes=file.path.stat().st_size, cells_sha256=grid.sha256_of_cells_read())


def _large_grid(file: SurveyFile) -> Grid | None:
    return file.content if isinstance(file.content, Grid) and file.content.is_large else None


def _require_the_studys_datum(file: SurveyFile, datum: str) -> None:
    if file.entry.datum_offset is None and not file.vertical.is_on(datum):
        found = f"its vertical datum is {file.vertical.stated.datum[0]}, and the study's is {datum}"
        remedy = "Add datum_offset (metres to add to its depths) to its entry, or set the study's datum."
        raise InputError(file.path, "", found, remedy)


def _note(file: SurveyFile, used: bool, land_depth: float, notes: Notes) -> None:
    place = Place("survey", file.entry.path)
    if not used:
        notes.find("survey_unused", place)
    file.note_reading(place, notes)
    if file.entry.unit is None and file.vertical.stated.unit is None:
        notes.assume(place, "unit", file.vertical.unit, "N")
    if isinstance(file.content, Chart):
        notes.assume(STUDY, "land_height", -land_depth, "N", estimated=True)


def _land(places: Places, corridor: shapely.Geometry, depth: float, notes: Notes) -> Areas | None:
    found = []
    for number, entry in enumerate(places.study.land, start=1):
        window = corridor.envelope.buffer(_LAND_KEPT_WITHIN, join_style="mitre")
        near, strays = places.areas("land", entry, None, f"land[{number}]", window)
        found += [area.geometry for area in near]
        if strays:
            notes.find("not_areas", STUDY, path=entry.path, count=strays)
        if not near:
            notes.find("land_unused", STUDY, file=entry.path)
    if not found:
        return None
    notes.assume(STUDY, "land_height", -depth, "N", estimated=True)
    return Areas(found, [depth] * len(found))


def _off_the_survey(
    study: Study, route: str, axis: Array, file: SurveyFile, to_study: geodesy.Transformation
) -> InputError:
    x, y = to_study.inverse(*axis.T)
    west, south, east, north = file.bounds
    extent, crs = shapely.box(west, south, east, north), file.require_crs()
    digits = 4 if crs.is_geographic else 0
    found = (
        f"the route lies wholly off the survey: in {geodesy.label(crs)} it starts at "
        f"({x[0]:.{digits}f}, {y[0]:.{digits}f}), and '{file.entry.path}' spans x {west:.{digits}f} to "
        f"{east:.{digits}f}, y {south:.{digits}f} to {north:.{digits}f}"
    )
    if shapely.intersects_xy(extent, x, y).any():
        remedy = "The survey has no depths there. Check the waypoints, and the survey's nodata or max_edge."
    elif shapely.intersects_xy(extent, y, x).any():
        remedy = 'Their coordinates look swapped. If the survey gives northing first, set columns = ["y", "x", "z"].'
    else:
        remedy = "Check the waypoints, and the crs of the study and of the survey."
    return study.error(f"routes[{route!r}]", found, remedy)
