"""A sized channel against the constraints, on the survey itself: no-go areas, compulsory points and rock."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from navplan.alignment.given import Constraints, Rock
from navplan.bathymetry.areas import Areas
from navplan.bathymetry.bed import Bed
from navplan.channel.dredging import Dredging
from navplan.channel.parts import Channel, TurningBasin
from navplan.channel.quadrature import over_area
from navplan.channel.surface import LEAST_CUT, Cut, walled_off
from navplan.channel.volumes import volumes
from navplan.notes import STUDY, Notes
from navplan.site import Site
from navplan.units import SHORTFALL, Array, Point

_EDGE_STEP = 1.0
_NO_ROCK = 1e4


def trespass(bed: Bed, cut: Cut, area: shapely.Geometry) -> Point | None:
    """A spot of the area that the floor covers, or that a side slope cuts into."""
    if (covered := cut.toe.intersection(area)).area > SHORTFALL:
        x, y = covered.representative_point().coords[0]
        return x, y
    if not cut.down_to(cut.ceiling).intersects(area):
        return None
    near = cut.down_to(min(cut.top(bed) - cut.tolerance, cut.depth)).intersection(area)
    if not near.area:
        return None
    edge = shapely.get_coordinates(shapely.segmentize(near, _EDGE_STEP)).T
    xs, ys = np.hstack([edge, np.array(over_area(near, cut.step(bed))[:2])])
    thickness = np.nan_to_num(cut.level(xs, ys) + cut.tolerance - bed.depth(xs, ys))
    worst = int(thickness.argmax())
    return (float(xs[worst]), float(ys[worst])) if thickness[worst] > LEAST_CUT else None


def note_strays(given: Constraints, notes: Notes) -> None:
    for path, count in given.strays:
        notes.find("not_areas", STUDY, path=path, count=count)


def check_constraints(
    site: Site, channels: Sequence[Channel], cuts: Sequence[Cut], given: Constraints, notes: Notes
) -> None:
    note_strays(given, notes)
    walled = walled_off(cuts) if given.no_go else None
    for area in given.no_go:
        for cut in cuts:
            if spot := trespass(site.bed, cut, area.polygon.difference(walled) if walled else area.polygon):
                notes.find("no_go_entered", replace(cut.place, at=spot), area=area.name)
    for channel in channels:
        for point in given.through:
            away = channel.axis.distance(shapely.Point(point.at))
            if point.route == channel.name and away > point.within + SHORTFALL:
                place = replace(channel.place, at=point.at)
                notes.find("point_missed", place, point=point.name, distance=away, within=point.within)


@dataclass(frozen=True)
class _RockHead:
    """The top of the rock, as if it were the bed."""

    bed: Bed
    areas: Areas

    @property
    def resolution(self) -> float:
        return self.bed.resolution

    def depth(self, x: Array, y: Array) -> Array:
        return np.nan_to_num(np.maximum(self.bed.depth(x, y), self.areas.depth(x, y)), nan=_NO_ROCK)

    def soundings(self, area: shapely.Geometry) -> Iterator[tuple[Array, Array, Array]]:
        yield from ()

    spikes = soundings


def rock_volume(
    site: Site, channels: Sequence[Channel], basins: Sequence[TurningBasin], dredging: Dredging, rock: Sequence[Rock]
) -> float:
    """Down to the dredge level: all of a part whose bottom is rock, and of the others what lies below the rock head.

    A bend is half of each neighbour's bottom. The berths' pockets, which come last among the cuts, are left out.
    """
    cuts, total = dredging.cuts, 0.0
    sized_as = [part.place for channel in channels for part in channel.parts] + [basin.reached_by for basin in basins]
    heads = [-_NO_ROCK if area.depth is None else area.depth for area in rock]
    head = Bed([_RockHead(site.bed, Areas([area.polygon for area in rock], heads))])
    for index, (cut, place) in enumerate(zip(cuts, sized_as, strict=False)):
        whole = dredging.of(cut.place).total_m3
        sides = [place.number, (place.number or 0) + 1] if place.kind == "bend" else [place.number]
        bare = sum(site.study.settings(place.name, side).bottom == "rock" for side in sides) / len(sides)
        total += bare * whole
        if bare < 1 and whole and any(cut.down_to(cut.ceiling).intersects(area.polygon) for area in rock):
            total += (1 - bare) * min(volumes(head, cuts, index, cut.top(site.bed), None)[0].total_m3, whole)
    return total
