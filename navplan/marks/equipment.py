"""From where each mark stands to what it is: a buoy or a beacon, with its looks, its light and its mooring."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from navplan.marks import lighting
from navplan.marks.defence import Circle, allowing_for_the_survey, least_depths
from navplan.marks.mooring import FIXED, Moored, moor, needed_kn
from navplan.marks.parts import Mark, Spot
from navplan.marks.positions import positions
from navplan.marks.waters import Waters
from navplan.methods import buoys
from navplan.notes import STUDY, Notes
from navplan.units import Array, Mask


def equip(
    waters: Waters, spots: Sequence[Spot], guides: Mapping[str, Sequence[lighting.Guide]], spacing: float, notes: Notes
) -> tuple[Mark, ...]:
    given, levels = waters.given, waters.study.levels
    x, y = np.reshape([spot.at for spot in spots], (-1, 2)).T
    beds = waters.bed.depth(x, y)
    deepest = np.fmax(beds, waters.dredged_to(x, y))
    charted = [_charted(waters, *each) for each in zip(spots, beds.tolist(), deepest.tolist(), strict=True)]
    moorings, grounds, least = _moor(waters, spots, beds, charted)

    characters, alike = lighting.characters(waters, spots, guides)
    distances = lighting.seen_from(waters, spots, guides, spacing)
    marks = []
    for index, (spot, position) in enumerate(
        zip(spots, positions(waters.from_wgs84, [spot.at for spot in spots]), strict=True)
    ):
        colours, shape, topmark = buoys.look(given.rules, spot.kind, spot.side)
        fixed, character, depth = moorings[index].swing is FIXED, characters[index], charted[index]
        height = given.lights.beacon_height if fixed else given.buoy.focal_height
        mark = Mark(
            route=spot.route,
            number=spot.number,
            gate=spot.gate,
            station=spot.station,
            side=spot.side,
            colour="-".join(colours),
            shape="pile" if fixed else shape,
            light=character.international,
            light_pt=character.portuguese,
            at=spot.at,
            depth=None if math.isnan(beds[index]) else float(beds[index]),
            swing=moorings[index].swing,
            label=spot.label,
            name=spot.wish.name or f"{spot.route} {spot.label}",
            kind=spot.kind,
            structure="beacon" if fixed else "buoy",
            topmark=topmark,
            position=position,
            lantern=lighting.lantern(waters, character, float(distances[index]), height),
            mooring=moorings[index].mooring,
            height=depth + levels.highest + height if fixed and depth is not None else None,
            least=None if math.isnan(least[index]) else float(least[index]),
            edit=spot.wish.edit,
            draft=spot.draft,
        )
        marks.append(mark)
        if grounds[index] and not fixed:
            notes.find("buoy_grounds", mark.place, needed=given.buoy.least_depth)
        if not lighting.suits(waters, spot, character):
            notes.find("light_unsuited", mark.place, light=mark.light)
        if mark.mooring and mark.mooring.breaking_kn < needed_kn(mark.mooring):
            notes.find(
                "chain_weak", mark.place, breaking_kn=mark.mooring.breaking_kn, needed_kn=needed_kn(mark.mooring)
            )
    for one, other in alike:
        notes.find("lights_alike", marks[one].place, other=marks[other].name)
    if longer := sum(moored.lengthened for moored in moorings):
        notes.find("chain_lengthened", STUDY, count=longer, ratio=given.chain_ratio)
    return tuple(marks)


def _moor(
    waters: Waters, spots: Sequence[Spot], beds: Array, charted: Sequence[float | None]
) -> tuple[list[Moored], Mask, Array]:
    """Each one's mooring; whether a buoy there would ground; and the least depth within its swing, or NaN."""
    needed = waters.given.buoy.least_depth + waters.study.levels.adverse
    grounds = np.fmin(beds, np.array(charted, float)) < needed

    def moored(index: int) -> Moored:
        spot = spots[index]
        if spot.wish.structure == "beacon" or (grounds[index] and not spot.wish.structure):
            return Moored(FIXED)
        return moor(waters, charted[index], waters.fairway(spot.route).reach_at(spot.station).sea(spot.at))

    moorings = [moored(index) for index in range(len(spots))]
    circles = [_circle(waters, spot, own.swing.value) for spot, own in zip(spots, moorings, strict=True)]
    least, whole = least_depths(waters, circles)
    # Whether a buoy grounds is a matter of its own swing, without the survey's accuracy. Few are in doubt by now.
    doubtful = [index for index, own in enumerate(moorings) if own.mooring and not least[index] >= needed]
    bare = [replace(circles[index], slip=0.0, margin=0.0) for index in doubtful]
    grounds[doubtful] |= least_depths(waters, bare)[0] < needed
    beacons = [index for index in doubtful if grounds[index] and not spots[index].wish.structure]
    for index in beacons:
        moorings[index] = Moored(FIXED)
    least[beacons], whole[beacons] = least_depths(waters, [replace(circles[index], swing=0.0) for index in beacons])
    return moorings, grounds, np.where(whole, least, np.nan)


def _charted(waters: Waters, spot: Spot, bed: float, dredged: float) -> float | None:
    """The depth at the sinker, once dredged. Unsurveyed ground is taken to have the design depth."""
    return waters.fairway(spot.route).reach_at(spot.station).depth if math.isnan(bed) else dredged


def _circle(waters: Waters, spot: Spot, swing: float) -> Circle:
    way = waters.fairway(spot.route)
    station = way.within(spot.station)
    return allowing_for_the_survey(waters, way.reach_at(station), spot.at, swing, way.heading(station))
