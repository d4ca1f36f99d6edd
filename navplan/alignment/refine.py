"""Moving, adding and removing waypoints until the cost falls no further."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from scipy.optimize import minimize

from navplan.alignment.estimate import Estimate
from navplan.alignment.ground import Ground
from navplan.alignment.plane import Positions
from navplan.channel.parts import Channel
from navplan.units import Array

_NUDGE = 0.1
_LAWFUL = -0.2  # The margins hold half a metre to spare.
# An element depends on at most four waypoints in a row, so every fourth can be nudged at once.
_INDEPENDENT = 4
# A bend must save this share of the cost, and the cost of sailing this far [N].
BEND_SHARE, BEND_LENGTH = 0.004, 100.0


@dataclass(frozen=True)
class Draft:
    """A route with its estimated cost. It is `lawful` if it keeps to the radius, the straights and its points."""

    waypoints: Positions
    axis: Positions
    cost: float
    score: float
    lawful: bool
    overlap: float
    tightest: complex

    @property
    def rank(self) -> tuple[bool, float]:
        return not self.lawful, self.score


def draft(ground: Ground, waypoints: Positions) -> Draft:
    estimate = Estimate(ground, waypoints)
    cost, bends = float(estimate.costs(waypoints[None]).sum()), len(waypoints) - 2
    score = cost + bends * (BEND_SHARE * cost + BEND_LENGTH * estimate.problem.sailing)
    lawful = bool(estimate.margins(waypoints[None]).min() >= _LAWFUL)
    return Draft(waypoints, estimate.axis(waypoints), cost, score, lawful, *estimate.worst_overlap(waypoints))


def settle(
    ground: Ground, waypoints: Positions, steps: int, sized: Channel | None = None, *, rough: bool = False
) -> Draft:
    """The inner waypoints moved downhill, within the rules, by sequential quadratic programming."""
    estimate, inner = Estimate(ground, waypoints, sized, rough=rough), len(waypoints) - 2
    if not inner:
        return draft(ground, waypoints)
    templates = ground.problem.templates
    unit, colours = templates.narrowest, min(inner, _INDEPENDENT)
    each = np.pad(np.kron(np.eye(inner), [[1], [1j]]), ((0, 0), (1, 1)))
    together = np.array([each[row :: 2 * colours].sum(axis=0) for row in range(2 * colours)])
    # Element e lies within reach of waypoints e // 2 - 1 to e // 2 + 2.
    reach = np.arange(1, inner + 1)[:, None] - np.arange(2 * inner + 1) // 2
    touched, colour = ((reach >= -1) & (reach <= 2)).repeat(2, axis=0), np.arange(2 * inner) % (2 * colours)
    best = [np.inf, np.inf], waypoints

    def moved(shifts: Array) -> Positions:
        return np.asarray(waypoints + unit * (shifts @ each))

    @lru_cache(1)
    def margins(shifts: bytes) -> Array:
        return np.asarray(estimate.margins(moved(np.frombuffer(shifts))[None])[0])

    def cost(shifts: Array) -> float:
        nonlocal best
        trial = moved(shifts)
        total = float(estimate.costs(trial[None]).sum())
        if (rank := [-min(margins(shifts.tobytes()).min(), _LAWFUL), total]) < best[0]:
            best = rank, trial
        return float(np.log(total))

    def slope(shifts: Array) -> Array:
        costs = estimate.costs(moved(shifts) + _NUDGE * np.vstack([0 * together[0], together]))
        return np.asarray(((costs[1:] - costs[0])[colour] * touched).sum(axis=1) * unit / _NUDGE / costs[0].sum())

    def margin_slopes(shifts: Array) -> Array:
        nudged = estimate.margins(moved(shifts) + _NUDGE * each)
        return np.asarray((nudged - margins(shifts.tobytes())).T / _NUDGE)

    furthest = max(4 * unit, templates.radius) / unit
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # It says when it clips a step to the bounds.
        minimize(  # type: ignore[call-overload]  # Its stubs take only constraints that give one number.
            cost,
            np.zeros(2 * inner),
            jac=slope,
            method="SLSQP",
            bounds=[(-furthest, furthest)] * (2 * inner),
            constraints={
                "type": "ineq",
                "fun": lambda x: margins(x.tobytes()) / unit,
                "jac": margin_slopes,
            },
            options={"maxiter": steps, "ftol": 1e-5 if rough else 1e-6},
        )
    return draft(ground, best[1])


def improve(ground: Ground, start: Draft, trials: int, allowed: Callable[[Draft], bool]) -> Draft:
    """Tries the likeliest changes in the number of bends, and keeps each that pays and is allowed."""
    best, tried = start, set()
    for waypoint in start.waypoints[1:-1]:
        fewer = draft(ground, best.waypoints[best.waypoints != waypoint])
        best = fewer if fewer.rank < best.rank and allowed(fewer) else best
    while trials > 0:
        for key, waypoints in _likeliest(ground, best):
            if key in tried:
                continue
            tried.add(key)
            trials -= 1
            trial = settle(ground, waypoints, 20, rough=True)
            if trial.rank < best.rank and allowed(trial):
                best = trial
                break
            if trials <= 0:
                break
        else:
            break
    settled = settle(ground, best.waypoints, 40)
    return settled if settled.rank < best.rank and allowed(settled) else best


def _likeliest(ground: Ground, route: Draft) -> list[tuple[tuple[str, complex], Positions]]:
    """The best form of each change, in the order of its cost before it settles: fewer and more bends in turn."""
    found: dict[tuple[str, complex], tuple[float, Positions]] = {}

    def cost(waypoints: Positions) -> float:
        return float(Estimate(ground, waypoints, rough=True).costs(waypoints[None]).sum())

    before = cache(lambda first, last: cost(route.waypoints[first : len(route.waypoints) - last]))
    for kind, where, waypoints in _changes(ground, route.waypoints):
        if np.abs(np.diff(waypoints)).min() > 1:
            # Only the stretch that changes is costed, with two waypoints to either side.
            count = min(len(waypoints), len(route.waypoints))
            first, last = (
                max(int((waypoints[::way][:count] == route.waypoints[::way][:count]).argmin()) - 2, 0)
                for way in (1, -1)
            )
            key = kind, complex(np.round(where / ground.problem.apart))
            score = cost(waypoints[first : len(waypoints) - last]) - before(first, last)
            if key not in found or score < found[key][0]:
                found[key] = score, waypoints
    ranked = [(key, waypoints) for key, (_, waypoints) in sorted(found.items(), key=lambda item: item[1][0])]
    more = np.array([len(waypoints) > len(route.waypoints) for _, waypoints in ranked], bool)
    turn = np.where(more, more.cumsum(), (~more).cumsum())
    return [ranked[index] for index in np.argsort(turn, kind="stable")]


def _changes(ground: Ground, waypoints: Positions) -> Iterator[tuple[str, complex, Positions]]:
    estimate, width = Estimate(ground, waypoints, rough=True), ground.problem.templates.narrowest
    layout, legs = estimate.layout(waypoints[None]), np.diff(waypoints)
    direction, least = legs / np.abs(legs), max(float(estimate.rules.same_way.min()), width)
    spare = layout.length[0, ::2] - estimate.least_straights
    for index in range(1, len(waypoints) - 1):
        corner, before, after = waypoints[index], direction[index - 1], direction[index]
        yield "remove", corner, np.delete(waypoints, index)
        cut = (least / 2 + layout.length[0, 2 * index - 1] / 4) / np.cos(layout.turns[0, index - 1] / 2)
        if cut < min(np.abs(legs[index - 1 : index + 1])) and spare[index - 1] + spare[index] > least / 2:
            pair = corner + cut * np.array([-before, after])
            for back in (0, 0.5):
                shifted = pair + back * (corner - pair.mean())
                yield "split", corner, np.r_[waypoints[:index], shifted, waypoints[index + 1 :]]
        if index < len(waypoints) - 2:
            middle, onward = (corner + waypoints[index + 1]) / 2, direction[index + 1]
            yield "remove both", middle, np.delete(waypoints, [index, index + 1])
            joints = [middle]
            if estimate.ways[index - 1] == estimate.ways[index] and abs((onward / before).imag) > 0.01:
                meet = corner + before * (legs[index] / onward).imag / (before / onward).imag
                joints += [meet, (meet + middle) / 2] if abs(meet - middle) < 2 * abs(legs[index]) else []
            for joint in joints:
                yield "join", middle, np.r_[waypoints[:index], joint, waypoints[index + 2 :]]
    for index in np.flatnonzero(spare > least / 2).tolist():
        for share in (0.25, 0.5, 0.75) if spare[index] > 3 * least else (0.5,):
            spot = layout.origin[0, 2 * index] + direction[index] * share * layout.length[0, 2 * index]
            for aside in (-1, -0.2, 0.2, 1):
                shifted = spot + 1j * direction[index] * aside * width
                yield "insert", waypoints[index] + legs[index] / 2, np.insert(waypoints, index + 1, shifted)
