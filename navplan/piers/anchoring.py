"""The anchor lines: their layout, their size, and how the pier rides to them at the lowest and the highest water."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from navplan.methods import catenary, chain
from navplan.methods.catenary import Chain
from navplan.notes import Term
from navplan.piers.equilibrium import Rest, come_to_rest
from navplan.piers.loads import Cases
from navplan.piers.parts import Attitude, Laden, Level, Line, Mooring, Pull, Riding
from navplan.piers.stability import box_of, settle
from navplan.study.piers import AnchorLine, Pontoon
from navplan.units import Array, G, Point, round_up

# A chain to an anchor that is no lower than its fairlead is worked as if it were this much lower.
LEAST_HEIGHT = 0.05
_REACH_STEP = 5.0
_LEAST_PRETENSION = 500.0
_ROUNDS = 30


@dataclass(frozen=True)
class Ground:
    """The water's levels above datum; the charted depth at the pier, and at a point ahead and to starboard of it."""

    levels: Mapping[Level, float]
    depth: float
    depth_at: Callable[[Point], float]


@dataclass(frozen=True)
class _Trial:
    """One loading at one level, at rest under each of its loads. `lifts` are the vertical pulls at the fairleads."""

    laden: Laden
    level: Level
    cases: Cases
    chains: Sequence[Chain]
    rest: Rest
    lifts: Array

    @property
    def tensions(self) -> Array:
        return np.asarray(np.hypot(self.rest.pulls, self.lifts))


def corner_lines(pontoon: Pontoon) -> tuple[AnchorLine, ...]:
    """One from each corner at 45°, clockwise from the starboard bow [N]."""
    corners = {45: (1, 0.5), 135: (0, 0.5), 225: (0, -0.5), 315: (1, -0.5)}
    return tuple(
        AnchorLine(from_aft=along * pontoon.length, off_centre=across * pontoon.beam, angle_deg=angle)
        for angle, (along, across) in corners.items()
    )


class Anchorer:
    """Sizes one pier's lines. Forces are in newtons until they are reported."""

    def __init__(self, pontoon: Pontoon, loaded: Sequence[tuple[Laden, Cases]], density: float, ground: Ground) -> None:
        self.pontoon, self.loaded, self.density, self.ground = pontoon, loaded, density, ground
        self.rules = pontoon.anchoring
        self.given = self.rules.lines or corner_lines(pontoon)
        self.fairleads = np.array([(line.from_aft - pontoon.length / 2, line.off_centre) for line in self.given])
        self.fairlead_height = pontoon.height if self.rules.fairlead_height is None else self.rules.fairlead_height
        self.load = max(float(np.hypot(*cases.total.T).max()) for _, cases in loaded)
        self.pretension = max(self.load * self.rules.pretension_pct / 100, _LEAST_PRETENSION)

    def moor(self) -> Mooring | None:
        """The chain grows until it is strong enough, and each line until it lifts no anchor. None if nothing holds it.

        Wind and current from one heading come close to the answer, and are few: every pair is tried only after them.
        """
        aligned = [(laden, _aligned(cases)) for laden, cases in self.loaded]
        size = self._size(self.load / len(self.given))
        pulls = np.zeros(len(self.given))
        for loaded in (aligned, self.loaded):
            for _ in range(_ROUNDS):
                lines = self._lay(size, pulls)
                trials = [self._try(size, lines, *pair, level) for pair in loaded for level in self.ground.levels]
                if not all(trial.rest.found for trial in trials):
                    return None
                tried = size
                size = max(size, self._size(max(trial.tensions.max() for trial in trials)))
                pulls = np.max([pulls, *(trial.rest.pulls.max(axis=0) for trial in trials)], axis=0)
                if size == tried and self._lay(size, pulls) == lines:
                    break
        return self._report(tried, lines, trials)

    def _size(self, tension: float) -> float:
        needed = self.rules.safety_factor * tension / 1000
        return self.rules.chain_mm or chain.size_for(needed, self.rules.grade) or float(chain.SIZES_MM[-1])

    def _make(self, size: float) -> tuple[float, float]:
        return chain.immersed_weight(size, self.density), catenary.axial_stiffness(size)

    def _height(self, depth: float, laden: Laden, level: Level) -> float:
        return max(depth + self.ground.levels[level] + self.fairlead_height - laden.draught.value, LEAST_HEIGHT)

    def _lay(self, size: float, pulls: Array) -> list[Line]:
        """Each has its pretension with the pier light at the highest water, and keeps its end down under its pull."""
        lightest = min((laden for laden, _ in self.loaded), key=lambda laden: laden.mass_t)
        make, lines = self._make(size), []
        for number, (given, fairlead, pull) in enumerate(zip(self.given, self.fairleads, pulls, strict=True), start=1):
            lead = np.array([np.cos(np.radians(given.angle_deg)), np.sin(np.radians(given.angle_deg))])
            reach = given.reach or _REACH_STEP
            while True:
                x, y = (fairlead + reach * lead).tolist()
                depth = self.ground.depth_at((x, y)) if given.depth is None else given.depth
                height = self._height(depth, lightest, "highest")
                length = given.length or catenary.length_for(reach, self.pretension, height, *make)
                short = float(catenary.hanging_length(max(pull, self.pretension), height, *make)) - length
                if given.reach or short <= 0:
                    break
                # By halves, since the bed may shoal on the way.
                reach += round_up(short / 2, _REACH_STEP) or _REACH_STEP
            lines.append(Line(number, tuple(fairlead.tolist()), (x, y), given.angle_deg, reach, length, depth, {}))
        return lines

    def _try(self, size: float, lines: Sequence[Line], laden: Laden, cases: Cases, level: Level) -> _Trial:
        chains = [Chain(line.length, *self._make(size), self._height(line.depth, laden, level)) for line in lines]
        anchors = np.array([line.anchor for line in lines])
        rest = come_to_rest(chains, self.fairleads, anchors, plan_loads(self.pontoon, cases))
        lifts = np.stack([own.lift(pulls) for own, pulls in zip(chains, rest.pulls.T, strict=True)], 1)
        return _Trial(laden, level, cases, chains, rest, lifts)

    def _report(self, size: float, lines: Sequence[Line], trials: Sequence[_Trial]) -> Mooring:
        def worst(index: int, level: Level) -> Pull:
            pulls = (_worst_pull(trial, index) for trial in trials if trial.level == level)
            return max(pulls, key=lambda pull: pull.tension)

        lines = [
            replace(line, pulls={level: worst(index, level) for level in self.ground.levels})
            for index, line in enumerate(lines)
        ]
        grade, factor, tension = self.rules.grade, self.rules.safety_factor, max(line.tension for line in lines)
        weight, stiffness = self._make(size)
        strength = chain.breaking_load_kn(size, grade)
        return Mooring(
            chain_mm=size,
            grade=grade,
            weight=weight / 1000,
            stiffness=stiffness / 1000,
            pretension=self.pretension / 1000,
            breaking_load=Term(
                "MBL", strength, "c·d²·(44 − 0.08·d)", "S", {"c": chain.STRENGTH[grade], "d": size}, "kN"
            ),
            required=Term("Fd", factor * tension, "SF·Tmax", "U", {"SF": factor, "Tmax": tension}, "kN"),
            lines=tuple(lines),
            riding=tuple(self._ride(trial) for trial in trials),
            swept=self._swept(np.concatenate([trial.rest.position for trial in trials])),
        )

    def _ride(self, trial: _Trial) -> Riding:
        position = trial.rest.position
        return Riding(
            loading=trial.laden.name,
            level=trial.level,
            offset=float(np.hypot(*position[:, :2].T).max()),
            yaw_deg=float(np.degrees(np.abs(position[:, 2]).max())),
            tension=float(trial.tensions.max()) / 1000,
            attitude=self._pulled_down(trial),
            imbalance=float(trial.rest.imbalance.max()) / 1000,
        )

    def _pulled_down(self, trial: _Trial) -> Attitude | None:
        """Under the load that takes most freeboard [N].

        The lines' lifts are weights at their fairleads. Their level pulls make couples with the current, at half the
        draught, and with the wind, at the middle of its area; these count as shifts of the centre of gravity.
        """
        box, laden, cases = box_of(self.pontoon), trial.laden, trial.cases
        draught, own = laden.draught.value, 1000 * G * laden.mass_t
        wind_arm, water_arm = self.fairlead_height - _wind_height(box.height, laden), self.fairlead_height - draught / 2
        couples = cases.wind * wind_arm + (cases.current + cases.friction) * water_arm
        weights = own + trial.lifts.sum(axis=1)
        centre = np.add(laden.centre, (-box.length / 2, 0, laden.free_surface))
        plan = (own * centre[:2] + trial.lifts @ self.fairleads + couples) / weights[:, None]
        kg = (own * centre[2] + (weights - own) * self.fairlead_height) / weights
        volumes = weights / (G * self.density)
        # By small angles, merely to pick the case.
        draughts, sides = volumes / (box.length * box.beam), np.array([box.length, box.beam])
        gms = np.maximum((draughts / 2 - kg)[:, None] + sides**2 / (12 * draughts[:, None]), 1e-6)
        at = (draughts + (np.abs(plan) / gms) @ sides / 2).argmax()
        return settle(box, float(volumes[at]), (plan[at, 0] + box.length / 2, plan[at, 1], kg[at]))

    def _swept(self, positions: Array) -> shapely.Polygon:
        corners = (
            np.array([1, 1, -1, -1]) * self.pontoon.length + np.array([1j, -1j, -1j, 1j]) * self.pontoon.beam
        ) / 2
        points = (corners * np.exp(1j * positions[:, 2:]) + positions[:, :1] + 1j * positions[:, 1:2]).ravel()
        return shapely.LineString(np.stack([points.real, points.imag], 1)).convex_hull.simplify(0.02)


def plan_loads(pontoon: Pontoon, cases: Cases) -> Array:
    """Rows of (ahead, to starboard, clockwise moment). Each flow acts e·L·cos α ahead of the middle [U]."""
    lever = pontoon.anchoring.eccentricity * pontoon.length
    moment = cases.wind[:, 1] * np.cos(np.radians(cases.wind_deg))
    moment += (cases.current + cases.friction)[:, 1] * np.cos(np.radians(cases.current_deg))
    return -np.column_stack([cases.total, lever * moment])


def _aligned(cases: Cases) -> Cases:
    """With the worst pair too, since a climate may keep the two apart."""
    kept = cases.wind_deg == cases.current_deg
    kept[np.hypot(*cases.total.T).argmax()] = True
    return Cases(*(values[kept] for values in vars(cases).values()))


def _wind_height(deck: float, laden: Laden) -> float:
    assert laden.loads is not None
    whole = laden.loads.to_wind.lateral_m2
    above = [(weight.lateral_windage_m2, max(weight.above_keel, deck)) for weight in laden.weights]
    hull = whole - sum(area for area, _ in above)
    return (hull * (laden.draught.value + deck) / 2 + sum(area * height for area, height in above)) / whole


def _worst_pull(trial: _Trial, index: int) -> Pull:
    own, at = trial.chains[index], trial.tensions[:, index].argmax()
    pull, lift = float(trial.rest.pulls[at, index]), float(trial.lifts[at, index])
    return Pull(
        loading=trial.laden.name,
        wind_angle_deg=float(trial.cases.wind_deg[at]),
        current_angle_deg=float(trial.cases.current_deg[at]),
        height=own.height,
        span=float(trial.rest.spans[at, index]),
        tension=float(np.hypot(pull, lift)) / 1000,
        horizontal=pull / 1000,
        uplift=max(lift - own.weight * own.length, 0.0) / 1000,
        on_bed=max(own.length - lift / own.weight, 0.0),
    )
