"""The findings about the survey under the works: spikes, doubtful depths, and what a chart admits of itself."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import shapely

from navplan.channel.parts import Channel
from navplan.notes import Notes, Place
from navplan.site import Site

# Fillers such as 99 and 255, and centimetres taken for metres, all lie beyond this.
_DOUBTFULLY_DEEP = 90.0
_SAME_BRIDGE = 30.0
# By CATZOC: the depth's accuracy in metres, and as a share of the depth [S]. D and U have none.
_ACCURACY = {"A1": (0.5, 0.01), "A2": (1.0, 0.02), "B": (1.0, 0.02), "C": (2.0, 0.05)}


def check_survey(
    site: Site, channels: Iterable[Channel], areas: Iterable[tuple[Place, shapely.Geometry, float]], notes: Notes
) -> None:
    """`areas` are the other waters that a ship relies on, each with her depth."""
    for channel in channels:
        water = shapely.union_all([part.toe for part in channel.parts])
        _check(site, channel.place, water, max(part.depth.built for part in channel.parts), notes)
        for part in channel.parts:
            _check_dangers(site, part.place, part.toe, notes)
    for place, water, depth in areas:
        _check(site, place, water, depth, notes)
        _check_dangers(site, place, water, notes)


def _check_dangers(site: Site, place: Place, water: shapely.Geometry, notes: Notes) -> None:
    """And what is built there, but for a crossing that the study checks as one of its bridges."""
    checked = shapely.union_all(shapely.buffer(list(site.bridges.values()), _SAME_BRIDGE)) if site.bridges else None
    by_kind: dict[str | None, list[shapely.Geometry]] = {}
    for caveat in site.caveats:
        known = caveat.built == "overhead_crossings" and checked and caveat.shape.intersects(checked)
        if caveat.zone is None and not known and caveat.shape.intersects(water):
            by_kind.setdefault(caveat.built, []).append(caveat.shape)
    for built, shapes in by_kind.items():
        spot = replace(place, at=shapes[0].intersection(water).representative_point().coords[0][:2])
        if built:
            notes.find("charted_works", spot, built_word=built, count=len(shapes))
        else:
            notes.find("danger_unknown", spot, count=len(shapes))


def _check(site: Site, place: Place, water: shapely.Geometry, depth: float, notes: Notes) -> None:
    x, y, height = np.hstack([np.empty((3, 0)), *(np.array(batch) for batch in site.bed.spikes(water))])
    if height.size:
        worst = int(np.abs(height).argmax())
        spot = replace(place, at=(float(x[worst]), float(y[worst])))
        notes.find("spikes", spot, count=height.size, height=abs(float(height[worst])))
    deepest = max((float(np.nanmax(batch, initial=0)) for _, _, batch in site.bed.soundings(water)), default=0)
    if deepest > _DOUBTFULLY_DEEP:
        notes.find("doubtfully_deep", place, depth=deepest)
    if zones := [caveat.zone for caveat in site.caveats if caveat.zone and caveat.shape.intersects(water)]:
        zone = max(zones)  # Their names sort from best to worst.
        if zone in _ACCURACY:
            notes.find("catzoc", place, zone=zone, accuracy=_ACCURACY[zone][0] + _ACCURACY[zone][1] * depth)
        else:
            notes.find("catzoc_unknown", place, zone=zone)
