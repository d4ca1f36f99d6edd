"""Wind and current on one loading, from every pair of headings."""

from dataclasses import dataclass

import numpy as np

from navplan.methods import flow_loads
from navplan.methods.mooring import DEPTH_RATIOS, nbr_current_factor
from navplan.notes import Notes, Place, Term
from navplan.piers.parts import ANGLES_DEG, Exposed, Laden, LoadCase, Loads
from navplan.study.piers import Loading, Pontoon
from navplan.units import Array, Number

# The greatest of the published box's, which lay in deep water [P].
_BOX = {"wind_cl": 1.2, "wind_ct": 1.0, "current_cl": 0.6, "current_ct": 1.26}
# A flow that the climate gives from one direction may wander this far from it [N].
WANDER_DEG = 15.0


@dataclass(frozen=True)
class Flows:
    """The design speeds in m/s, from each of `ANGLES_DEG`."""

    wind: Array
    current: Array

    @property
    def greatest_yaw_deg(self) -> float:
        """Beyond it, the hull no longer meets the flow as its loads suppose: sooner if some headings are spared [N]."""
        return WANDER_DEG if np.ptp(self.wind) or np.ptp(self.current) else 2 * WANDER_DEG


@dataclass(frozen=True)
class Cases:
    """Many pairs of a wind and a current. Forces are in newtons, with a row for each pair: (astern, to port)."""

    wind_deg: Array
    current_deg: Array
    wind: Array
    current: Array
    friction: Array

    @property
    def total(self) -> Array:
        return self.wind + self.current + self.friction

    def one(self, index: int) -> LoadCase:
        wind, current, friction = (
            (float(along), float(across))
            for along, across in (force[index] / 1000 for force in (self.wind, self.current, self.friction))
        )
        total = float(np.hypot(*self.total[index])) / 1000
        return LoadCase(float(self.wind_deg[index]), float(self.current_deg[index]), wind, current, friction, total)


def load(
    pontoon: Pontoon,
    loading: Loading,
    laden: Laden,
    flows: Flows,
    density: float,
    water_depth: float | None,
    place: Place,
    notes: Notes,
) -> tuple[Loads, Cases]:
    """The cases are every pair of headings, and then the study's own scenarios."""
    draught, length, beam = laden.draught.value, pontoon.length, pontoon.beam
    drag = _coefficients(pontoon, loading, None if water_depth is None else water_depth / draught, place, notes)
    freeboard = pontoon.height - draught
    frontal = beam * freeboard + sum(weight.frontal_windage_m2 for weight in laden.weights)
    lateral = length * freeboard + sum(weight.lateral_windage_m2 for weight in laden.weights)
    air = Exposed(frontal, lateral, drag["wind_cl"], drag["wind_ct"])
    water = Exposed(beam * draught, length * draught, drag["current_cl"], drag["current_ct"])

    count, own = len(ANGLES_DEG), pontoon.scenarios
    winds, currents = np.divmod(np.arange(count**2), count)
    wind_deg = np.append(ANGLES_DEG[winds], [scenario.wind_angle_deg for scenario in own])
    current_deg = np.append(ANGLES_DEG[currents], [scenario.current_angle_deg for scenario in own])
    wind = np.append(flows.wind[winds], np.full(len(own), flows.wind.max()))
    current = np.append(flows.current[currents], np.full(len(own), flows.current.max()))

    cases = Cases(
        wind_deg,
        current_deg,
        _pressure(air, flow_loads.AIR_DENSITY, wind, wind_deg),
        *current_loads(pontoon, water, density, current, current_deg),
    )
    loads = Loads(
        to_wind=air,
        to_current=water,
        abeam=(_abeam("Fw", flow_loads.AIR_DENSITY, flows.wind, air), _abeam("Fc", density, flows.current, water)),
        wind_curve=tuple((np.hypot(*cases.wind[: count**2 : count].T) / 1000).tolist()),
        current_curve=tuple((np.hypot(*(cases.current + cases.friction)[:count].T) / 1000).tolist()),
        # Rounded, so that of two sides that are alike the first is named.
        worst=cases.one(int(np.hypot(*cases.total.T).round(3).argmax())),
        scenarios=tuple(cases.one(count**2 + index) for index in range(len(own))),
    )
    return loads, cases


def current_loads(
    pontoon: Pontoon, shown: Exposed, density: float, speed: Number, angle_deg: Number
) -> tuple[Array, Array]:
    """Its pressure and its friction, which acts on L·T along the hull and on B·T across it [P]."""
    sides = pontoon.length, pontoon.beam, shown.lateral_m2, shown.frontal_m2
    friction = flow_loads.friction_load(density, speed, angle_deg, *sides)
    return _pressure(shown, density, speed, angle_deg), np.stack(friction, -1)


def _pressure(shown: Exposed, density: float, speed: Number, angle_deg: Number) -> Array:
    areas = shown.frontal_m2, shown.lateral_m2
    return np.stack(flow_loads.pressure_load(density, speed, angle_deg, *areas, shown.cl, shown.ct), -1)


def _abeam(symbol: str, density: float, speeds: Array, shown: Exposed) -> Term:
    speed = float(speeds.max())
    force = _pressure(shown, density, speed, 90)[1]
    inputs = {"ρ": density / 1000, "V": speed, "CT": shown.ct, "AL": shown.lateral_m2}
    return Term(symbol, float(force) / 1000, "0.5·ρ·V²·CT·AL", "P", inputs, "kN")


def _coefficients(
    pontoon: Pontoon, loading: Loading, depth_ratio: float | None, place: Place, notes: Notes
) -> dict[str, float]:
    """The loading's, else the pier's, else the published box's.

    A shallow bed chokes the flow under the hull. The box's CT for current then grows as NBR 9782's k does [N].
    """
    deep = float(nbr_current_factor(90, DEPTH_RATIOS[-1]))
    shallow = deep if depth_ratio is None else float(nbr_current_factor(90, depth_ratio))
    chosen, assumed = {}, []
    for key, usual in _BOX.items():
        given = getattr(loading, key) or getattr(pontoon, key)
        growth = shallow / deep if key == "current_ct" else 1.0
        chosen[key] = given or usual * growth
        if given is None:
            notes.assume(place, key, chosen[key], "P" if growth == 1 else "N", estimated=True)
            assumed.append(key)
        elif growth > 1 and given < shallow:
            notes.find("pier_shallow_drag", place, loading=loading.name, ratio=depth_ratio, given=given, k=shallow)
    if assumed:
        notes.find("pier_drag_assumed", place, keys=", ".join(assumed))
    return chosen
