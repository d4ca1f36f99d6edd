"""Wind and current on a moored ship by NBR 9782:1987, and how lines and fenders share a load. Forces are in kN."""

from functools import cache
from itertools import product

import numpy as np

from navplan.units import Array, G, Mask, Number

# NBR 9782 considers no wind pressure above 1 kN/m² [P], which V²/1600 reaches at this speed.
NBR_GREATEST_WIND = 40.0
# Its k for current, by the angle off the axis and by h/T [U].
_ANGLES_DEG = (0, 20, 40, 60, 80, 90)
DEPTH_RATIOS = (1.1, 1.5, 7.0)
_CURRENT_K = np.array([(0, 1.2, 3.1, 4.1, 4.6, 4.7), (0, 0.5, 1.3, 2.0, 2.3, 2.3), (0, 0.2, 0.6, 0.8, 0.9, 0.9)])
# The usual sizes [S].
BOLLARDS_T = (15, 30, 50, 80, 100, 150, 200, 300)

_SLACK = 1e-7


def nbr_wind(speed: Number, angle_deg: Number, frontal_area: Number, lateral_area: Number, k: float = 1.2) -> Array:
    """R = k·(V²/1600)·(At·cos²θ + Al·sin²θ) [P], with k about 1.2 [U].

    >>> print(nbr_wind(20, 90, 1000, 5000))
    1500.0
    """
    theta = np.radians(angle_deg)
    pressure = np.minimum(speed, NBR_GREATEST_WIND) ** 2 / 1600
    return np.asarray(k * pressure * (frontal_area * np.cos(theta) ** 2 + lateral_area * np.sin(theta) ** 2))


def nbr_current_factor(angle_deg: Number, depth_ratio: float) -> Array:
    """k [U]: linear in the angle and in h/T, and held beyond the table's ratios."""
    off_axis = 90 - np.abs(np.asarray(angle_deg) % 180 - 90)
    row = [np.interp(depth_ratio, DEPTH_RATIOS, column) for column in _CURRENT_K.T]
    return np.asarray(np.interp(off_axis, _ANGLES_DEG, row))


def nbr_current(speed: Number, angle_deg: Number, lpp: float, draught: float, depth: float) -> Array:
    """R = 0.528·V²·Lpp·T·k [P]."""
    return np.asarray(0.528 * speed**2 * lpp * draught * nbr_current_factor(angle_deg, depth / draught))


def bollard_size(pull_kn: float) -> tuple[int, int]:
    """The smallest usual size that holds the pull, in tonnes, and how many it takes.

    >>> bollard_size(785), bollard_size(784), bollard_size(4000)
    ((100, 1), (80, 1), (300, 2))
    """
    count = max(int(np.ceil(pull_kn / G / BOLLARDS_T[-1])), 1)
    return next((size for size in BOLLARDS_T if size * count >= pull_kn / G), BOLLARDS_T[-1]), count


@cache
def _states(members: int) -> Mask:
    """Every choice of which members are at work. It takes three to hold a ship in plan."""
    states = np.array(list(product((False, True), repeat=members)))
    return np.asarray(states[states.sum(axis=1) >= 3])


def share(actions: Array, stiffness: Array, loads: Array) -> Array:
    """The force in each line and fender (rows) under each load (columns), with NaN if they cannot hold them all [N].

    A row of `actions` is the force along, the force across and the moment with which one unit in that member acts on
    the ship, and a column of `loads` is the same three. The ship is rigid. Members are linear springs that work one
    way only, so for each load one set of them is taut and the rest are slack. That set is found for one load at a
    time, and settles every other load that it fits.
    """
    scale = np.array([1, 1, 1 / np.abs(actions[:, 2]).max()])
    actions, loads, states = actions * scale, loads * scale[:, None], _states(len(actions))
    springs = actions * (stiffness / stiffness.min())[:, None]
    matrices = (states[:, :, None] * springs).transpose(0, 2, 1) @ actions
    firm = np.linalg.det(matrices) > 1e-12 * np.diagonal(matrices, axis1=1, axis2=2).prod(axis=1) + 1e-18
    states = states[firm]
    # What each member would carry if it worked both ways, signed so that a state fits where none is negative.
    fits = np.where(states, -1.0, 1.0)[:, :, None] * (springs @ np.linalg.inv(matrices[firm]))

    forces = np.full((len(actions), loads.shape[1]), np.nan)
    pending, slack = np.arange(loads.shape[1]), _SLACK * np.abs(loads).sum(axis=0)
    while pending.size and states.size:
        # One from the middle is likelier than the first to share its state with many.
        tried = pending.size // 2
        state = (fits @ loads[:, tried]).min(axis=1).argmax()
        carried = fits[state] @ loads
        settled = carried.min(axis=0) >= -slack
        if not settled[tried]:
            break
        done, rest = np.flatnonzero(settled), np.flatnonzero(~settled)
        where = pending[done]
        for member, works in enumerate(states[state]):
            forces[member][where] = np.maximum(carried[member][done], 0) if works else 0
        pending, slack, loads = pending[rest], slack[rest], loads.take(rest, axis=1)
    return forces
