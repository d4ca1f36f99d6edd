"""Wind and current on a moored ship from every heading, by NBR 9782 and by ROM 2.0-11.

An angle is that off the bow from which the flow comes, 90° being from starboard.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from navplan.berths.hulls import Hull, Level, Loading
from navplan.methods import berthing, flow_loads, mooring
from navplan.metocean.climate import Climate, DesignValue
from navplan.metocean.extremes import apart, extreme, extreme_by_bearing
from navplan.metocean.stations import Weather
from navplan.notes import Notes, Place, Source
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
    """The greatest over all headings, by one method. `wind` and `current` hold (astern, to port) from each angle."""

    method: str
    loading: Loading
    level: Level
    wind_load_kn: float
    current_load_kn: float
    along_kn: float
    across_kn: float
    total_kn: float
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
    ratio = min(level.depth for level in levels) / hull.laden.draught
    if any(flows.current) and 1 < ratio < mooring.DEPTH_RATIOS[0] - 1e-9:
        notes.find("mooring_shallow", place, vessel=hull.name, ratio=ratio)
    return tuple(
        _load(method, loading, level, wind, current)
        for loading in hull.loadings
        for level in levels
        for method, wind, current in _by_each_method(hull, loading, level.depth, flows, given)
    )


def _by_each_method(
    hull: Hull, loading: Loading, depth: float, flows: Flows, given: Mooring
) -> Iterator[tuple[str, Array, Array]]:
    speed, draught, angle = np.array(flows.current), loading.draught, np.radians(ANGLES_DEG)
    windage = loading.frontal_windage_m2, loading.lateral_windage_m2
    # NBR 9782 gives only sizes. The wind's is taken downwind; the current's vanishes head on, so it acts abeam [N].
    wind = mooring.nbr_wind(flows.wind, ANGLES_DEG, *windage, given.nbr_wind_factor)
    current = mooring.nbr_current(speed, ANGLES_DEG, hull.lpp, draught, depth)
    yield "nbr9782", wind * [np.cos(angle), np.sin(angle)], current * [0 * angle, np.sign(np.sin(angle))]

    blown = flow_loads.pressure_load(
        flow_loads.AIR_DENSITY, flows.wind, ANGLES_DEG, *windage, given.wind_along, given.wind_across
    )
    # With no coefficient given, the load abeam is NBR 9782's, which grows as the water shoals [N].
    abeam = float(mooring.nbr_current(1, 90, 1, 1, depth / draught)) / (0.5 * berthing.SEA_WATER_T_M3)
    areas = hull.beam * draught, hull.lpp * draught
    pressed = flow_loads.pressure_load(
        _WATER_DENSITY, speed, ANGLES_DEG, *areas, given.current_along, given.current_across or abeam
    )
    wetted = (hull.beam + 2 * draught) * hull.lpp, (hull.lpp + 2 * draught) * hull.beam
    rubbed = flow_loads.friction_load(_WATER_DENSITY, speed, ANGLES_DEG, hull.lpp, hull.beam, *wetted)
    yield "rom", np.array(blown) / 1000, np.add(pressed, rubbed) / 1000


def _load(method: str, loading: Loading, level: Level, wind: Array, current: Array) -> Load:
    along, across = together(wind, current)[0]
    sizes = np.hypot(*wind), np.hypot(*current), np.abs(along), np.abs(across), np.sqrt(along**2 + across**2)
    wind_load, current_load, along_kn, across_kn, total_kn = (float(size.max()) for size in sizes)
    return Load(method, loading, level, wind_load, current_load, along_kn, across_kn, total_kn, wind, current)


def together(wind: Array, current: Array) -> tuple[Array, list[Array]]:
    """Every wind with every current in turn, and the angles of each. Either may also be still, at a NaN angle."""
    forces, angles = [], []
    for flow in (wind, current):
        acts = flow.any(axis=0)
        forces.append(np.append(flow[:, acts], [[0], [0]], axis=1))
        angles.append(np.append(ANGLES_DEG[acts], np.nan))
    pairs = np.add(forces[0][:, :, None], forces[1][:, None, :], order="C")
    return pairs.reshape(2, -1), angles
