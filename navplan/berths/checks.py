"""Whether a sized berth fits its ships, its neighbours and the waterway."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import shapely

from navplan.berths.layout import Quay
from navplan.berths.parts import SizedBerth
from navplan.channel.parts import Channel, TurningBasin
from navplan.methods import quay
from navplan.notes import Notes, Value
from navplan.site import Site
from navplan.units import SHORTFALL

# Positions are seldom typed more finely than this.
_PLACED_WITHIN = 0.5
# An overlap smaller than this, in m², is a matter of how a circle was drawn.
_LEAST_OVERLAP = 1.0
# Each leaves a check open. An unsurveyed pocket does not, since it is to be dredged, as a basin is.
_UNKNOWNS = ("berth_weather_unknown", "deck_wave_unknown", "fender_missed", "fender_leaned_on")


def check_fit(berth: SizedBerth, notes: Notes) -> None:
    place, chosen = berth.place, berth.fenders.chosen
    for ship in berth.ships:
        hull = ship.hull
        if (needed := berth.stand_off + hull.beam) > berth.pocket.width + SHORTFALL:
            notes.find("berth_narrow", place, vessel=hull.name, width=berth.pocket.width, required=needed)
        if chosen is None:
            continue
        cases = [case for case in berth.energy.cases if case.hull is hull]
        keel = max(case.level.height - case.loading.draught for case in cases)
        edge = min(case.level.height + case.loading.freeboard for case in cases)
        level = berth.deck.level - chosen.below_deck
        if not (chosen.floats or keel <= level <= edge + SHORTFALL):
            notes.find("fender_missed", place, vessel=hull.name, keel=keel, edge=edge, level=level)
        # The fenders along each half of her parallel side share what that end leans with.
        count = max(math.floor(ship.bearing / chosen.spacing), 1) if chosen.spacing else 1
        if ship.holding and (each := ship.holding.leaning_kn / count) > chosen.least_reaction_kn:
            notes.find("fender_leaned_on", place, vessel=hull.name, load=each, reaction=chosen.least_reaction_kn)


def check_neighbours(quays: Sequence[Quay], berths: Sequence[SizedBerth], notes: Notes) -> None:
    """With a ship at each. One that overhangs another berth takes it for herself, and is said to."""
    for (first_quay, first), (second_quay, second) in combinations(zip(quays, berths, strict=True), 2):
        if (
            first.polygon.distance(second.polygon)
            > max(first.tug_reach, second.tug_reach) + first.length + second.length
        ):
            continue
        pairs = [
            (one.polygon.distance(two.polygon), max(one.hull.loa, two.hull.loa))
            for one in first.ships
            for two in second.ships
            if second.place.name not in one.overhangs and first.place.name not in two.overhangs
        ]
        if not pairs:
            continue
        in_line = first_quay.span_of(second_quay) is not None
        gap, needed = min(
            ((gap, quay.ship_gap(loa) * in_line) for gap, loa in pairs), key=lambda pair: pair[0] - pair[1]
        )
        nearest = min(gap for gap, _ in pairs)
        for own, other in ((first, second), (second, first)):
            if gap == 0:
                notes.find("berths_overlap", own.place, berth=other.place.name)
            elif gap < needed - _PLACED_WITHIN:
                notes.find("berth_gap", own.place, berth=other.place.name, gap=gap, required=needed)
            figures: dict[str, Value] = {"berth": other.place.name, "reach": own.tug_reach}
            if own.dangerous_cargo and nearest < own.tug_reach - _PLACED_WITHIN:
                notes.find("berth_dangerous", own.place, gap=nearest, **figures)
            elif own.tugs and not in_line and any(_tug_lane(own).intersects(ship.polygon) for ship in other.ships):
                notes.find("tug_room_taken", own.place, **figures)


def _tug_lane(berth: SizedBerth) -> shapely.Polygon:
    """Abreast of the berth, from the outer side of its widest ship."""
    outer = berth.stand_off + max(ship.hull.beam for ship in berth.ships)
    return berth.frame.box(-berth.length / 2, berth.length / 2, outer, outer + berth.tug_reach)


def check_surroundings(
    site: Site, channels: Sequence[Channel], basins: Sequence[TurningBasin], berth: SizedBerth, notes: Notes
) -> None:
    place = berth.place
    if berth.tugs and berth.pocket.least and (least := site.bed.least(_tug_lane(berth))) and least.depth <= 0:
        notes.find("tug_room_dry", place, reach=berth.tug_reach)
    fairways = [(channel.name, part.toe) for channel in channels for part in channel.parts]
    waters = fairways + [(basin.place.name, basin.polygon) for basin in basins]
    ships = shapely.union_all([ship.polygon for ship in berth.ships])
    for name, water in waters:
        if water.intersection(ships).area > _LEAST_OVERLAP:
            notes.find("berth_in_fairway", place, fairway=name)
    for name, toe in fairways if berth.dangerous_cargo else ():
        if 0 < toe.distance(ships) < berth.tug_reach:
            notes.find("berth_dangerous_passed", place, fairway=name, reach=berth.tug_reach)
    if waters:
        name, nearest = min(waters, key=lambda water: water[1].distance(berth.polygon))
        if (distance := nearest.distance(berth.polygon)) > 0:
            notes.find("berth_unreached", place, fairway=name, distance=distance)


def judged(berths: Sequence[SizedBerth], notes: Notes, *, levels_known: bool) -> tuple[SizedBerth, ...]:
    """Each with its verdict. One whose ship overhangs a neighbour is proven only if that neighbour is."""
    own = [found for found in notes.findings if found.place.kind == "berth"]
    failing = {found.place.name for found in own if found.severity == "violation"}
    doubtful = failing | {found.place.name for found in own if found.code in _UNKNOWNS}

    def judge(berth: SizedBerth) -> SizedBerth:
        if berth.place.name in failing:
            return replace(berth, verdict="fails")
        used = {berth.place.name, *(name for ship in berth.ships for name in ship.overhangs)}
        return replace(berth, verdict="holds" if levels_known and not used & doubtful else "unproven")

    return tuple(map(judge, berths))
