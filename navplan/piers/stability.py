"""One loading's draught, trim, GM and righting arms."""

import math
from dataclasses import replace

import numpy as np

from navplan.methods.pontoon import Afloat, Box, afloat
from navplan.notes import Term
from navplan.piers.parts import HEELS_DEG, Attitude, Laden, Stability
from navplan.study.piers import Loading, Pontoon
from navplan.units import EPSILON, Array


def box_of(pontoon: Pontoon) -> Box:
    return Box(pontoon.length, pontoon.beam, pontoon.height)


def float_loading(pontoon: Pontoon, loading: Loading, density: float) -> Laden:
    """Slack tanks count as a rise of the centre of gravity, at every heel."""
    box, weights = box_of(pontoon), (*pontoon.weights, *loading.weights)
    masses = [weight.mass_t for weight in weights]
    places = [
        (box.length / 2 if weight.from_aft is None else weight.from_aft, weight.off_centre, weight.above_keel)
        for weight in weights
    ]
    along, across, kg = np.average(places, axis=0, weights=masses).tolist()
    mass = sum(masses)
    volume, rise = 1000 * mass / density, sum(weight.free_surface_tm for weight in weights) / mass
    inputs = {"Δ": mass, "ρ": density / 1000, "L": box.length, "B": box.beam}
    draught = Term("T", box.draught(volume), "Δ/(ρ·L·B)", "P", inputs)
    laden = Laden(loading.name, weights, mass, (along, across, kg), rise, draught)
    if draught.value >= box.height - EPSILON:
        return laden

    km = Term("KM", box.km(volume), "T/2 + B²/(12·T)", "P", {"T": draught.value, "B": box.beam})
    gm = Term("GM", km.value - kg - rise, "KM − KG − FS", "P", {"KM": km.value, "KG": kg, "FS": rise})
    centre = along, across, kg + rise
    heeled = _heeled(box, volume, centre, HEELS_DEG)
    attitude = settle(box, volume, centre)
    # Beyond a heel at which it plunges end first, no arm counts.
    curve = np.where(np.isnan(heeled.arm.cumsum()), np.nan, heeled.arm)
    # The top of the curve lies between the neighbours of its highest whole degree.
    top = HEELS_DEG[np.nan_to_num(curve, nan=-np.inf).argmax()]
    near = np.clip(top + np.linspace(-1, 1, 41), 0, 90)
    arms = np.nan_to_num(_heeled(box, volume, centre, near).arm, nan=0.0)
    greatest, at = float(arms.max()), float(near[arms.argmax()])
    meets = {
        "gm": gm.value >= pontoon.criteria.gm - EPSILON and gm.value > 0,
        "gz": greatest >= pontoon.criteria.gz - EPSILON,
        "gz_angle": at >= pontoon.criteria.gz_angle_deg - EPSILON,
        "freeboard": attitude is not None and attitude.freeboard > 0,
    }
    past_top = np.where(top <= HEELS_DEG, -curve, -1)
    edge, vanishing = _first_rise(heeled.deepest(box.height)), _first_rise(past_top) if greatest > 0 else None
    stability = Stability(km, gm, attitude, tuple(curve.tolist()), greatest, at, edge, vanishing, meets)
    return replace(laden, stability=stability)


def settle(box: Box, volume: float, centre: tuple[float, float, float]) -> Attitude | None:
    """The least heel at which it rests. None if it sinks, or turns on its side or its end first."""
    if box.draught(volume) >= box.height:
        return None
    # Just off upright, so that a hull with a negative GM finds its angle of loll.
    heels = np.append(1e-3, HEELS_DEG[1:-1])
    heel = _first_rise(_heeled(box, volume, centre, heels).arm, heels)
    if heel is None:
        return None
    heel = 0.0 if heel == heels[0] else heel
    rest = _heeled(box, volume, centre, np.array([heel]))
    trim = box.length * math.tan(rest.trim[0])
    if math.isnan(trim):
        return None
    deck, keel = (float(rest.deepest(up)[0]) for up in (box.height, 0))
    return Attitude(math.copysign(heel, centre[1]) + 0.0, trim, -deck, keel)


def _heeled(box: Box, volume: float, centre: tuple[float, float, float], heels: Array) -> Afloat:
    """Towards its heavy side, on which the arms are the lesser."""
    return afloat(box, volume, (centre[0], abs(centre[1]), centre[2]), heels)


def _first_rise(values: Array, heels: Array = HEELS_DEG) -> float | None:
    """The heel at which the values first reach zero, unless they are unknown before it."""
    (reached,) = np.nonzero(~(values < 0))
    if not reached.size or np.isnan(values[at := reached[0]]):
        return None
    pair = slice(max(at - 1, 0), at + 1)
    return float(np.interp(0, values[pair], heels[pair]))
