"""Wind and current on a moored ship from every heading, by NBR 9782 and by ROM 2.0-11.

An angle is that off the bow from which the flow comes, 90° being from starboard.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from navplan.berths.hulls import Hull, Level, Loading
from navplan.methods import berthing, flow_loads, mooring
from navplan.metocean.climate import Climate, DesignValue
from navplan.metocean.extremes import apart, extreme, extreme_by_bearing
from navplan.metocean.stations import Weather
from navplan.notes import Notes, Place, Source, Term
from navplan.study.berths import Mooring
from navplan.units import KNOT, Array

_STEP_DEG = 5
ANGLES_DEG = np.arange(0.0, 360, _STEP_DEG)
# A current wanders about the direction that is given for it [N].
_WANDER_DEG = 10.0
# It is carried out to the next angle that is tried, so that none of it falls between two.
_REACH_DEG = _STEP_DEG - 0.01
_WATER_DENSITY = 1000 * berthing.SEA_WATER_T_M3
_DEFAULTS: dict[str, Source] = dict.fromkeys(
    ("nbr_wind_factor", "wind_along", "wind_across", "current_along", "eccentricity"), "U"
)


@dataclass(frozen=True)
class Flows:
    """In m/s: the wind, which may come from any heading, and the current from each of `angles_deg`."""

    wind: float
    current: tuple[float, ...]
    angles_deg: tuple[float, ...] = tuple(ANGLES_DEG.tolist())


@dataclass(frozen=True)
class Load:
    """The greatest over all headings, by one method. `wind` and `current` hold (astern, to port) from each angle.

    `terms` work the greatest load of the wind, and that of the current without its friction.
    """

    method: str
    loading: Loading
    level: Level
    wind_load_kn: float
    current_load_kn: float
    along_kn: float
    across_kn: float
    total_kn: float
    terms: tuple[Term, Term]
    wind: Array = field(metadata={"figure": False}, compare=False, repr=False)
    current: Array = field(metadata={"figure": False}, compare=False, repr=False)


def flows_at(place: Place, weather: Weather, heading_deg: float, given: Mooring, notes: Notes) -> Flows:
    """The greatest that the climate holds, not its design value: a moored ship sits out what stops a transit [N]."""
    wind = max(map(extreme, weather.climates["wind"].values()))
    if given.wind_kn is not None:
        wind = given.wind_kn * KNOT
    elif not weather.is_stand_in("wind"):
        notes.find("mooring_wind", place, speed_kn=wind / KNOT)
    if wind > mooring.NBR_GREATEST_WIND:
        notes.find("mooring_wind_capped", place, speed_kn=wind / KNOT)

    # A current flows towards its direction.
    towards = heading_deg + ANGLES_DEG + 180
    current = np.max([_running_towards(climate, towards) for climate in weather.climates["current"].values()], axis=0)
    speed = current.max() if given.current_kn is None else given.current_kn * KNOT
    if given.current_angle_deg is not None:
        off_line = np.minimum(apart(ANGLES_DEG, 0), apart(ANGLES_DEG, 180))
        current = np.asarray(off_line <= given.current_angle_deg + _REACH_DEG, float)
    current = speed * (current / current.max() if current.any() else np.ones_like(current))
    return Flows(wind, tuple(current.tolist()))


def _running_towards(climate: Climate, bearings: Array) -> Array:
    """One given direction stands for both flood and ebb."""
    ways = (0, 180) if isinstance(climate, DesignValue) else (0,)
    return np.asarray(
        np.max([extreme_by_bearing(climate, bearings + way, _WANDER_DEG + _REACH_DEG) for way in ways], 0)
    )


def ship_loads(
    place: Place, hull: Hull, levels: Sequence[Level], flows: Flows, given: Mooring, notes: Notes
) -> tuple[Load, ...]:
    notes.assume_defaults(place, given, _DEFAULTS, "mooring.")
    if given.loads_by != "nbr9782" and not given.model_fields_set >= {"wind_across", "current_across"}:
        notes.find("mooring_coefficients", place)
    if given.current_across is None and any(flows.current):
        notes.assume(place, "mooring.current_across", "NBR 9782", "N")
        notes.find("mooring_drag_borrowed", place)
    ratio = min(level.depth for level in levels) / hull.laden.draught
    if any(flows.current) and 1 < ratio < mooring.DEPTH_RATIOS[0] - 1e-9:
        notes.find("mooring_shallow", place, vessel=hull.name, ratio=ratio)
    return tuple(
        by(hull, loading, level, flows, given)
        for loading in hull.loadings
        for level in levels
        for by in (_by_nbr, _by_rom)
    )


def _by_nbr(hull: Hull, loading: Loading, level: Level, flows: Flows, given: Mooring) -> Load:
    draught, frontal, lateral = loading.draught, loading.frontal_windage_m2, loading.lateral_windage_m2
    wind = mooring.nbr_wind(flows.wind, ANGLES_DEG, frontal, lateral, given.nbr_wind_factor)
    current = mooring.nbr_current(np.array(flows.current), ANGLES_DEG, hull.lpp, draught, level.depth)

    blows, runs = _strongest(wind), _strongest(current)
    air = {"k": given.nbr_wind_factor, "V": min(flows.wind, mooring.NBR_GREATEST_WIND), "At": frontal, "Al": lateral}
    air["θ"] = float(ANGLES_DEG[blows])
    k = float(mooring.nbr_current_factor(ANGLES_DEG[runs], level.depth / draught))
    water = {"V": flows.current[runs], "Lpp": hull.lpp, "T": draught, "k": k}
    terms = (
        Term("Fw", float(wind[blows]), "k·(V²/1600)·(At·cos(θ°)² + Al·sin(θ°)²)", "P", air, "kN"),
        Term("Fc", float(current[runs]), "0.528·V²·Lpp·T·k", "P", water, "kN"),
    )
    # NBR 9782 gives only sizes. The wind's is taken downwind; the current's vanishes head on, so it acts abeam [N].
    cos, sin = np.cos(np.radians(ANGLES_DEG)), np.sin(np.radians(ANGLES_DEG))
    return _load("nbr9782", loading, level, wind * [cos, sin], current * [0 * sin, np.sign(sin)], terms)


def _by_rom(hull: Hull, loading: Loading, level: Level, flows: Flows, given: Mooring) -> Load:
    speed, draught = np.array(flows.current), loading.draught
    windage = loading.frontal_windage_m2, loading.lateral_windage_m2, given.wind_along, given.wind_across
    blown, by_wind = _pressure("Fw", flow_loads.AIR_DENSITY, np.full_like(speed, flows.wind), windage)
    # With no coefficient given, the load abeam is NBR 9782's, which grows as the water shoals [N].
    abeam = float(mooring.nbr_current(1, 90, 1, 1, level.depth / draught)) / (0.5 * berthing.SEA_WATER_T_M3)
    immersed = hull.beam * draught, hull.lpp * draught, given.current_along, given.current_across or abeam
    pressed, by_current = _pressure("Fc", _WATER_DENSITY, speed, immersed)
    wetted = (hull.beam + 2 * draught) * hull.lpp, (hull.lpp + 2 * draught) * hull.beam
    rubbed = flow_loads.friction_load(_WATER_DENSITY, speed, ANGLES_DEG, hull.lpp, hull.beam, *wetted)
    return _load("rom", loading, level, blown, pressed + np.array(rubbed) / 1000, (by_wind, by_current))


def _pressure(
    symbol: str, density: float, speeds: Array, shown: tuple[float, float, float, float]
) -> tuple[Array, Term]:
    """ROM's, from each angle, and the working of the greatest. `shown` is AT, AL, CL and CT."""
    forces = np.array(flow_loads.pressure_load(density, speeds, ANGLES_DEG, *shown)) / 1000
    at = _strongest(np.hypot(*forces))
    along, across = forces[:, at].tolist()
    inputs = {"ρ": density / 1000, "V": float(speeds[at]), **dict(zip(("AT", "AL", "CL", "CT"), shown, strict=True))}
    inputs |= {"α": float(ANGLES_DEG[at]), "φ": math.degrees(math.atan2(across, along)) % 360}
    formula = "0.5·ρ·V²·(CL·AT·cos(α°)² + CT·AL·sin(α°)²)/cos(φ° − α°)"
    return forces, Term(symbol, math.hypot(along, across), formula, "P", inputs, "kN")


def _strongest(sizes: Array) -> int:
    """Rounded, so that of two sides that are alike the first is named."""
    return int(sizes.round(6).argmax())


def _load(method: str, loading: Loading, level: Level, wind: Array, current: Array, terms: tuple[Term, Term]) -> Load:
    along, across = together(wind, current)[0]
    sizes = np.hypot(*wind), np.hypot(*current), np.abs(along), np.abs(across), np.sqrt(along**2 + across**2)
    wind_load, current_load, along_kn, across_kn, total_kn = (float(size.max()) for size in sizes)
    return Load(method, loading, level, wind_load, current_load, along_kn, across_kn, total_kn, terms, wind, current)


def together(wind: Array, current: Array) -> tuple[Array, list[Array]]:
    """Every wind with every current in turn, and the angles of each. Either may also be still, at a NaN angle."""
    forces, angles = [], []
    for flow in (wind, current):
        acts = flow.any(axis=0)
        forces.append(np.append(flow[:, acts], [[0], [0]], axis=1))
        angles.append(np.append(ANGLES_DEG[acts], np.nan))
    pairs = np.add(forces[0][:, :, None], forces[1][:, None, :], order="C")
    return pairs.reshape(2, -1), angles
