"""The cost of a route's real template, with its arcs, widenings and tapers, quick enough to optimise on."""

import math
from dataclasses import dataclass

import numpy as np

from navplan.alignment.ground import FAIR, FINE, Ground
from navplan.alignment.lattice import UNFIT_THICKNESS
from navplan.alignment.plane import Positions, positions
from navplan.channel.parts import Channel
from navplan.units import Array

# Stations are a share of the width apart, but a long route has no more than so many.
_ROUGH, _EXACT = (0.5, 200, FAIR), (0.25, 500, FINE)
_LEAST_STRAIGHT = 5.0
_SPARE = 0.5
_LEAST_TURN, _SHARPEST_TURN = math.radians(1), math.radians(160)
# Over an obstacle at one of the ends, the floor pays this share of the toll.
_BERTHING_TOLL = 0.05


@dataclass(frozen=True)
class Layout:
    """A row for each of several routes. Elements alternate: straight, bend, straight. Turns are positive to port."""

    turns: Array
    origin: Positions
    heading: Array
    length: Array
    curvature: Array


class Estimate:
    """For routes near `waypoints`, with as many bends, each the same way.

    Each element keeps its number of stations, and each station its region, so the cost varies smoothly. With `sized`,
    which is these waypoints as the ordinary sizing built them, the tabled widths and depths are corrected to its own.
    """

    def __init__(
        self, ground: Ground, waypoints: Positions, sized: Channel | None = None, *, rough: bool = False
    ) -> None:
        self.ground, self.problem, templates = ground, ground.problem, ground.problem.templates
        region = templates.region(waypoints)[1:-1]
        self.radii = templates.rules.radius[region]
        if sized and len(curves := [part.curve.radius for part in sized.parts if part.curve]) == len(self.radii):
            self.radii = np.array(curves)
        layout = self.layout(waypoints[None])
        self.ways, lengths = np.where(layout.turns[0] < 0, -1, 1), np.abs(layout.length[0])
        share, most, self.nodes = _ROUGH if rough else _EXACT
        spacing = max(templates.narrowest * share, lengths.sum() / most)
        counts = np.maximum(np.ceil(lengths / spacing).astype(int), 3)
        self.first = np.r_[0, counts.cumsum()[:-1]]
        self.element = np.repeat(np.arange(len(counts)), counts)
        self.share = (np.arange(counts.sum()) - self.first[self.element] + 0.5) / counts[self.element]
        self.weight = 1 / counts[self.element]
        spots = self.stations(layout)[0][0]
        self.region = templates.region(spots)
        self.rules = templates.rules.of(self.region)
        self.in_bend, self.middles = self.element % 2 == 1, (self.first + counts // 2)[1::2]
        ends = np.abs(spots[:, None] - self.problem.own[[0, -1]]).min(axis=1)
        self.near_an_end = (ends < 2 * self.problem.berthing_radius) & ground.berthing_is_tight

        same, reverse = (np.maximum.reduceat(least, self.first) for least in (self.rules.same_way, self.rules.reverse))
        same, reverse = (np.maximum(least[1:-2:2], least[2:-1:2]) for least in (same, reverse))
        self.least_straights = np.full(len(waypoints) - 1, _LEAST_STRAIGHT)
        self.least_straights[1:-1] = np.where(self.ways[:-1] == self.ways[1:], same, reverse).clip(_LEAST_STRAIGHT)

        self.more_half = self.more_depth = np.zeros(len(spots))
        if sized:
            half, depth = self._sections(layout)
            run = (lengths[self.element] * self.weight).cumsum() - lengths[self.element] * self.weight / 2
            parts = [sized.part_at(station) for station in run]
            self.more_half = np.array([part.width.built / 2 for part in parts]) - half[0]
            self.more_depth = np.array([part.depth.dredge_level for part in parts]) - depth[0]

    def layout(self, waypoints: Positions) -> Layout:
        legs = np.diff(waypoints, axis=1)
        heading, turns = np.angle(legs), np.angle(legs[:, 1:] * legs[:, :-1].conj())
        tangents = np.zeros(waypoints.shape)
        tangents[:, 1:-1] = self.radii * np.tan(np.minimum(np.abs(turns), 3) / 2)
        direction, shape = np.exp(1j * heading), (len(legs), 2 * legs.shape[1] - 1)
        origin, length, curvature = np.zeros(shape, complex), np.zeros(shape), np.zeros(shape)
        origin[:, ::2] = waypoints[:, :-1] + tangents[:, :-1] * direction
        origin[:, 1::2] = waypoints[:, 1:-1] - tangents[:, 1:-1] * direction[:, :-1]
        length[:, ::2] = np.abs(legs) - tangents[:, :-1] - tangents[:, 1:]
        length[:, 1::2], curvature[:, 1::2] = self.radii * np.abs(turns), np.sign(turns) / self.radii
        return Layout(turns, origin, heading.repeat(2, axis=1)[:, :-1], length, curvature)

    def stations(self, layout: Layout) -> tuple[Positions, Positions]:
        """Their positions, and the direction of the axis at each."""
        run = layout.length[:, self.element] * self.share
        turned = layout.curvature[:, self.element] * run
        midway = np.exp(1j * (layout.heading[:, self.element] + turned / 2))
        spots = layout.origin[:, self.element] + run * np.sinc(turned / (2 * np.pi)) * midway
        return spots, midway * np.exp(0.5j * turned)

    def axis(self, waypoints: Positions) -> Positions:
        return np.asarray(np.r_[waypoints[0], self.stations(self.layout(waypoints[None]))[0][0], waypoints[-1]])

    def _sections(self, layout: Layout) -> tuple[Array, Array]:
        """Each station's own half-width and dredge level. A bend takes the worse of its two headings."""
        at = self.problem.templates.at
        before = at(self.region, layout.heading[:, self.element])
        after = at(self.region, layout.heading[:, self.element + self.in_bend])
        half = np.where(self.in_bend, np.maximum(before.bend_half, after.bend_half), before.half)
        depth = np.where(self.in_bend, np.maximum(before.bend_depth, after.bend_depth), before.depth)
        return half + self.more_half, depth + self.more_depth

    def _tapered(self, layout: Layout, half: Array) -> Array:
        bends = np.pad(half[:, self.middles], ((0, 0), (1, 1)))
        length, leg = np.abs(layout.length[:, self.element]) / self.rules.taper, self.element // 2
        tapers = np.maximum(bends[:, leg] - length * self.share, bends[:, leg + 1] - length * (1 - self.share))
        return np.where(self.in_bend, half, np.maximum(half, tapers))

    def costs(self, waypoints: Positions) -> Array:
        """Of each element of each route, with the tolls for obstacles."""
        ground, problem, layout = self.ground, self.problem, self.layout(waypoints)
        spots, direction = self.stations(layout)
        half, depth = self._sections(layout)
        half = self._tapered(layout, half)
        per_metre = problem.sailing + ground.dredging(spots, direction, half, depth, self.rules, self.nodes)
        per_metre += ground.toll(half + 0.5 * ground.cell + 1 - ground.sample(ground.clear, spots))
        if (near := self.near_an_end).any():
            floor = spots[:, near, None] + (1j * direction * half)[:, near, None] * np.linspace(-1, 1, 15)
            overlap = 2 * half[:, near] * ground.sample(ground.blocked, floor).mean(axis=-1)
            per_metre[:, near] += _BERTHING_TOLL * ground.toll(overlap)
        if problem.strict:
            unfit = problem.templates.at(self.region, layout.heading[:, self.element]).unfit_deg
            per_metre += 10 * problem.dearest * UNFIT_THICKNESS * 2 * half * unfit
            per_metre += ground.bank_toll(spots, direction, half, depth, self.region, self.in_bend)
        return np.add.reduceat(per_metre * self.weight, self.first, axis=1) * np.abs(layout.length)

    def worst_overlap(self, waypoints: Positions) -> tuple[float, complex]:
        """How far the floor reaches into an obstacle, and where."""
        layout = self.layout(waypoints[None])
        spots = self.stations(layout)[0][0]
        overlap = self._tapered(layout, self._sections(layout)[0])[0] - self.ground.sample(self.ground.clear, spots)
        return float(overlap.max()), complex(spots[overlap.argmax()])

    def margins(self, waypoints: Positions) -> Array:
        """In metres, by which each route keeps each rule: straights, turns, and compulsory points."""
        layout = self.layout(waypoints)
        turned = layout.turns * self.ways
        found = [
            layout.length[:, ::2] - self.least_straights - _SPARE,
            (turned - _LEAST_TURN) * self.radii,
            (_SHARPEST_TURN - turned) * self.radii,
        ]
        if through := self.problem.through:
            spots, direction = self.stations(layout)
            rows = np.arange(len(spots))
            for point in through:
                target = positions([point.at])[0]
                nearest = np.abs(spots - target).argmin(axis=1)
                local = (target - spots[rows, nearest]) / direction[rows, nearest]
                aside = local.imag - layout.curvature[rows, self.element[nearest]] * local.real**2 / 2
                found.append(point.within - _SPARE + np.column_stack([aside, -aside]))
        return np.hstack(found)
