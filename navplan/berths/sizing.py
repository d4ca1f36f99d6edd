"""Each berth, sized: its room, its pocket and deck, its fenders, and its moorings."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely

from navplan.berths import checks
from navplan.berths.energy import berthing_energies, dolphins_apart
from navplan.berths.hulls import hull_of
from navplan.berths.layout import Frame, Quay, Room, bollards_of, outline, room_for, row
from navplan.berths.lines import Lie, hold
from navplan.berths.loads import flows_at, ship_loads
from navplan.berths.parts import Bollards, MooredShip, SizedBerth, Station
from navplan.berths.pocket import size_deck, size_pocket, water_levels
from navplan.berths.selection import Candidate, Demand, Offer, select_fender
from navplan.channel.parts import Channel, TurningBasin
from navplan.channel.surface import Cut
from navplan.crs import true_bearing
from navplan.methods import mooring, quay
from navplan.metocean.stations import VARIABLES, Weather, weather_on
from navplan.notes import STUDY, Notes, Place, Source
from navplan.site import Site
from navplan.study.berths import Mooring
from navplan.units import Array, G

# A ship leans on a quay at the ends of her parallel side, this share of Lpp forward and aft of midships [U].
BEARING_LPP = 0.25
_DANGEROUS = ("tanker", "gas")


def design_berths(
    site: Site,
    channels: Sequence[Channel],
    basins: Sequence[TurningBasin],
    offers: Mapping[str, Sequence[Offer]],
    notes: Notes,
) -> tuple[SizedBerth, ...]:
    """`offers` holds the fenders that each berth may have, by its name."""
    missing = [key for key in ("adverse", "highest") if key not in site.study.levels.model_fields_set]
    if missing and site.berths and not site.study.routes:  # A study with routes has said so already.
        notes.find("no_levels", STUDY, keys=", ".join(missing))
    quays = []
    for name, at, given in site.berths:
        hulls = (hull_of(site.ships[key], site.study.vessels[key], notes) for key in dict.fromkeys(given.vessels))
        frame = Frame(at, given.heading_deg - true_bearing(site.crs, at, 0), given.side)
        quays.append(Quay(Place("berth", name, at=at), given, frame, tuple(hulls)))
    berths = tuple(_size(site, channels, berth, quays, offers[berth.place.name], notes) for berth in quays)
    berths = tuple(_with_bollards(own, berths, it.given.mooring, notes) for own, it in zip(berths, quays, strict=True))
    checks.check_neighbours(quays, berths, notes)
    for berth in berths:
        checks.check_surroundings(site, channels, basins, berth, notes)
    return checks.judged(berths, notes, levels_known=not missing)


def pockets(berths: Sequence[SizedBerth]) -> list[Cut]:
    """Those that lie on a survey, for the dredging."""
    dug = [(berth.place, berth.pocket) for berth in berths if berth.pocket.least]
    return [Cut(place, p.polygon, p.depth, p.side_slope, p.dredge_level - p.depth, p.retained) for place, p in dug]


def _size(
    site: Site, channels: Sequence[Channel], berth: Quay, quays: Sequence[Quay], offers: Sequence[Offer], notes: Notes
) -> SizedBerth:
    place, given, frame, hulls, length = berth.place, berth.given, berth.frame, berth.hulls, berth.length
    if given.end_gap is None:
        notes.assume(place, "end_gap", berth.end_gap(berth.longest), "U")
    rooms = {hull.name: room_for(hull, berth, quays, notes) for hull in hulls}
    face = shapely.LineString(frame.to_map([(-length / 2, 0), (length / 2, 0)]))
    weather = _weather(site, berth, face, notes)
    pocket = size_pocket(site, channels, berth, weather, notes)
    deck, levels = size_deck(site, berth, weather, notes), water_levels(site, pocket)

    energy = berthing_energies(place, hulls, levels, given, given.structure, notes)
    demand = Demand.of(energy, deck.level, length, hard=given.hard_fenders)
    selection = select_fender(place, offers, demand, given.fenders, notes)
    stand_off = (selection.chosen or selection.candidates[0]).projection

    flows, own = flows_at(place, weather, given.heading_deg, given.mooring, notes), _bollards(berth)
    ships = []
    for hull in hulls:
        room = rooms[hull.name]
        borrowed = [frame.from_map(other.frame.to_map(_bollards(other))) for other in room.overhangs]
        bearing = energy.dolphin_spacing / 2 if energy.dolphin_spacing else BEARING_LPP * hull.lpp
        lie = Lie(room.middle, stand_off, bearing, given.side, deck.level, np.concatenate([own, *borrowed]))
        loads = ship_loads(place, hull, levels, flows, given.mooring, notes)
        holding = hold(hull, lie, loads, given.mooring)
        polygon = shapely.Polygon(frame.to_map(outline(hull, room.middle, stand_off)))
        overhangs = tuple(other.place.name for other in room.overhangs)
        ships.append(MooredShip(hull, room.required, overhangs, bearing, loads, holding, polygon))

    reach = quay.tug_reach(max(hull.laden.displacement_t for hull in hulls))
    dangerous = (
        any(hull.type in _DANGEROUS for hull in hulls) if given.dangerous_cargo is None else given.dangerous_cargo
    )
    around = shapely.union_all([ship.polygon for ship in ships]).buffer(reach)
    afloat = around.intersection(frame.box(-2 * length - 1000, 2 * length + 1000, 0, 1000))
    positions = _fender_positions(berth, rooms, selection.chosen, energy.dolphin_spacing)
    sized = SizedBerth(
        place=place,
        structure=given.structure,
        heading_deg=given.heading_deg,
        side=given.side,
        length=length,
        required_length=max((room.required for room in rooms.values()), key=lambda term: term.value),
        stand_off=stand_off,
        tugs=given.tugs,
        tug_reach=reach,
        dangerous_cargo=dangerous,
        pocket=pocket,
        deck=deck,
        energy=energy,
        fenders=selection,
        fender_positions=tuple(frame.point(position) for position in positions),
        flows=flows,
        ships=tuple(ships),
        bollards=None,
        bollard_stations=tuple(Station(frame.point(at), 0.0) for at in own),
        face=face,
        tug_room=afloat if given.tugs or dangerous else None,
        frame=frame,
    )
    checks.check_fit(sized, notes)
    return sized


def _weather(site: Site, berth: Quay, face: shapely.LineString, notes: Notes) -> Weather:
    place, given = berth.place, berth.given
    weather = weather_on(
        face, site.stations, named=given.control_points, route=None, exposure="inner", place=place, notes=notes
    )
    known = {"wind": given.mooring.wind_kn, "current": given.mooring.current_kn, "waves": given.allowances.waves}
    for variable in VARIABLES:
        if weather.is_stand_in(variable) and known[variable] is None:
            size, unit = weather.climates[variable][None].greatest, "m" if variable == "waves" else "m/s"
            notes.find("berth_weather_unknown", place, variable=variable, size=size, unit=unit)
    return weather


def _bollards(berth: Quay) -> Array:
    return bollards_of(berth.hulls, berth.length, dolphins_apart(berth.hulls, berth.given), berth.given.mooring)


def _fender_positions(
    berth: Quay, rooms: Mapping[str, Room], chosen: Candidate | None, dolphin_spacing: float | None
) -> list[tuple[float, float]]:
    """Along the face; and for a ship that berths end on, two more across her bow."""
    if chosen is None:
        return []
    spacing = dolphin_spacing or chosen.spacing or berth.length
    along = [-spacing / 2, spacing / 2] if dolphin_spacing else row(berth.length, spacing).tolist()
    positions = [(x, 0.0) for x in along]
    if berth.given.approach == "end":
        ship = berth.longest
        head = rooms[ship.name].middle + ship.loa / 2 + chosen.projection
        positions += [(head, chosen.projection + share * ship.beam) for share in (0.25, 0.75)]
    return positions


def _with_bollards(berth: SizedBerth, berths: Sequence[SizedBerth], given: Mooring, notes: Notes) -> SizedBerth:
    """They hold its own ships, and any that overhangs it from a neighbour, in that neighbour's weather."""
    name, counts = berth.place.name, {other.place.name: len(other.bollard_stations) for other in berths}
    greatest = {ship.hull.name: ship.holding.pull_kn if ship.holding else None for ship in berth.ships}
    pulls = np.zeros(counts[name])
    for home, ship in [(other.place.name, ship) for other in berths for ship in other.ships]:
        used = [home, *ship.overhangs]
        if ship.holding and name in used:
            here = ship.holding.pulls_kn[sum(counts[key] for key in used[: used.index(name)]) :][: counts[name]]
            pulls = np.maximum(pulls, here)
            if (own := greatest[ship.hull.name]) is not None:
                greatest[ship.hull.name] = max(own, float(here.max()))
    stations = (Station(it.at, pull / G) for it, pull in zip(berth.bollard_stations, pulls.tolist(), strict=True))
    return replace(berth, bollards=size_bollards(berth.place, greatest, given, notes), bollard_stations=tuple(stations))


def size_bollards(place: Place, pulls: Mapping[str, float | None], given: Mooring, notes: Notes) -> Bollards | None:
    """One size for the whole berth, since a ship may lie anywhere along it.

    `pulls` holds each vessel's greatest, in kN, or None if she cannot be held. Then no size is given.
    """
    counts: dict[str, Source] = dict.fromkeys(("head_lines", "breast_lines", "spring_lines"), "N")
    notes.assume_defaults(place, given, counts, "mooring.")
    loose = [vessel for vessel, pull in pulls.items() if pull is None]
    for vessel in loose:
        notes.find("mooring_unheld", place, vessel=vessel)
    if loose:
        return None
    pull, vessel = max((pull, vessel) for vessel, pull in pulls.items() if pull is not None)
    if given.bollard_t:
        if pull / G > given.bollard_t:
            notes.find("bollard_overloaded", place, vessel=vessel, pull_t=pull / G, size_t=given.bollard_t)
        return Bollards(pull / G, given.bollard_t, 1)
    size, count = mooring.bollard_size(pull)
    if count > 1:
        notes.find("bollards_grouped", place, vessel=vessel, pull_t=pull / G, size_t=size, count=count)
    return Bollards(pull / G, size, count)
