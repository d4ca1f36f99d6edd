"""A ship's lines, and the share of wind and current that each line, fender and bollard takes.

Positions are in the berth's own frame: x runs along the ship's heading, and y from the face out over the water.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from navplan.berths.hulls import Hull
from navplan.berths.loads import Load, together
from navplan.methods import mooring
from navplan.study.berths import Mooring
from navplan.units import Array, Point

# Each fairlead's distance from midships as a share of LOA, and from her inshore side as a share of the beam [N].
FAIRLEADS = {"head": (0.49, 0.5), "breast": (0.4, 0.15), "spring": (0.3, 0.0)}
_NAMES = {1: ("head", "fore_breast", "fore_spring"), -1: ("stern", "aft_breast", "aft_spring")}
_BREAST_WITHIN, _SPRING_TO_LOA = (0.32, 0.47), 0.1
# The fenders against the stiffest group of lines: as good as rigid [N].
_FENDER_STIFFNESS = 100.0
_SHORTEST_LINE = 0.1


@dataclass(frozen=True)
class Lie:
    """Where a ship lies: her midships at x = `middle`, her side `stand_off` from the face.

    She leans on fenders `bearing` forward and aft of midships, and the water is to starboard if `side` is port.
    """

    middle: float
    stand_off: float
    bearing: float
    side: str
    deck_level: float
    bollards: Array


@dataclass(frozen=True)
class Balance:
    """One load on the ship, and the forces that hold it: in each group of lines, and then on the fore and aft fenders.

    The load acts forward, off the quay, and turns her bow off it. An angle is None where that flow is still.
    """

    method: str
    loading: str
    level: str
    wind_angle_deg: float | None
    current_angle_deg: float | None
    along_kn: float
    across_kn: float
    moment_knm: float
    forces_kn: tuple[float, ...]
    slopes_deg: tuple[float, ...]


@dataclass(frozen=True)
class Line:
    """A group of `count` lines. `tension_kn` is their greatest sum, which they reach under `worst`."""

    name: str
    count: int
    fairlead: Point
    bollard: Point
    tension_kn: float
    each_kn: float
    slope_deg: float
    worst: Balance


@dataclass(frozen=True)
class Holding:
    """`pulls_kn` is the greatest pull on each bollard, and `leaning_kn` on the fenders at either end of her side."""

    lines: tuple[Line, ...]
    leaning_kn: float
    pull_kn: float
    pulls_kn: Array = field(metadata={"figure": False}, compare=False, repr=False)


def lead_lines(hull: Hull, lie: Lie, given: Mooring) -> Iterator[tuple[str, int, Point, int]]:
    """Each group's name, count, fairlead and bollard: head lines at 45°, breast lines square, springs inwards."""
    counts = {"head": given.head_lines, "breast": given.breast_lines, "spring": given.spring_lines}
    for end, names in _NAMES.items():
        outwards = end * (lie.bollards[:, 0] - lie.middle)
        for name, (kind, (along, out)) in zip(names, FAIRLEADS.items(), strict=True):
            x, y = along * hull.loa, lie.stand_off + out * hull.beam
            aimed = x if kind == "breast" else _SPRING_TO_LOA * hull.loa
            to = x + y - lie.bollards[:, 1] if kind == "head" else aimed
            bollard = int(np.abs(outwards - to).round(6).argmin())
            if kind == "breast":  # The crew takes whichever fairlead lies abreast of the bollard.
                x = hull.loa * float(np.clip(outwards[bollard] / hull.loa, *_BREAST_WITHIN))
            if counts[kind]:
                yield name, counts[kind], (lie.middle + end * x, y), bollard


def hold(hull: Hull, lie: Lie, loads: Sequence[Load], given: Mooring) -> Holding | None:
    """None if the lines, as they can be led, cannot hold her against every load."""
    names, counts, fairleads, bollards = zip(*lead_lines(hull, lie, given), strict=True)
    plan = lie.bollards[list(bollards)] - np.array(fairleads)
    arms = np.array(fairleads) - (lie.middle, lie.stand_off + hull.beam / 2)
    leaning = np.array([(0, 1, lie.bearing), (0, 1, -lie.bearing)])
    on_bollard = np.array(bollards) == np.unique(bollards)[:, None]

    worst: dict[int, Balance] = {}
    pulls, leaning_kn = np.zeros(len(lie.bollards)), 0.0
    for load in (load for load in loads if given.loads_by in ("both", load.method)):
        rise = load.level.height + load.loading.freeboard - lie.deck_level
        lengths = np.maximum(np.sqrt((plan**2).sum(axis=1) + rise**2), _SHORTEST_LINE)
        leads = np.c_[plan, np.full(len(plan), -rise)] / lengths[:, None]
        actions = np.c_[leads[:, :2], arms[:, 0] * leads[:, 1] - arms[:, 1] * leads[:, 0]]
        stiffness = np.array(counts) / lengths
        applied, (winds, currents) = _applied(load, hull, lie.side, given.eccentricity)
        forces = mooring.share(
            np.r_[actions, leaning], np.r_[stiffness, [_FENDER_STIFFNESS * stiffness.max()] * 2], applied
        )
        if np.isnan(forces).any():
            return None
        tensions, slopes = forces[: len(names)], tuple(np.degrees(np.arcsin(-leads[:, 2])).tolist())
        leaning_kn = max(leaning_kn, float(forces[len(names) :].max()))
        for bollard, its in zip(np.unique(bollards), on_bollard, strict=True):
            pull = tensions[its] if its.sum() == 1 else np.linalg.norm(leads[its].T @ tensions[its], axis=0)
            pulls[bollard] = max(pulls[bollard], pull.max())
        for line, at in enumerate(tensions.argmax(axis=1).tolist()):
            if line not in worst or tensions[line, at] > worst[line].forces_kn[line]:
                _, wind, current = np.unravel_index(at, (2, len(winds), len(currents)))
                angles = (None if math.isnan(angle) else float(angle) for angle in (winds[wind], currents[current]))
                along, across, moment = applied[:, at].tolist()
                state, held = (load.method, load.loading.name, load.level.name), tuple(forces[:, at].tolist())
                worst[line] = Balance(*state, next(angles), next(angles), along, across, moment, held, slopes)
    lines = []
    for line, case in worst.items():
        ends, tension = (fairleads[line], tuple(lie.bollards[bollards[line]].tolist())), case.forces_kn[line]
        lines.append(
            Line(names[line], counts[line], *ends, tension, tension / counts[line], case.slopes_deg[line], case)
        )
    return Holding(tuple(lines), leaning_kn, float(pulls.max()), pulls)


def _applied(load: Load, hull: Hull, side: str, eccentricity: float) -> tuple[Array, list[Array]]:
    """In the berth's frame, with the force across acting first forward and then aft of midships."""
    (astern, to_port), angles = together(load.wind, load.current)
    across = -to_port if side == "port" else to_port
    moment = eccentricity * hull.lpp * across
    return np.array([np.tile(-astern, 2), np.tile(across, 2), np.append(moment, -moment)]), angles
