"""A least-cost search over position and heading, in which only lawful straights and arcs can be sailed.

A state is a cell and a heading. It has three nodes: on a straight long enough for any bend to begin, and on an arc to
either side. An arc is left only by a leap over the least straight. A straight follows a digital line, so that no
heading drifts, however many cells it crosses.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from navplan.alignment.ground import ROUGH, Ground
from navplan.alignment.plane import Indices, Positions, evenly
from navplan.units import Array, Mask

_STRAIGHT, _LEFT, _RIGHT = range(3)
_WIDE_HEADINGS, _WIDE_CELLS = 48, 8000
_NEAR_HEADINGS, _NEAR_CELLS = 120, 6000
_OFF_THE_GUIDE = math.radians(42)
_SHARING = 4  # This many neighbouring headings share one cross-section.
_SHARPEST = math.radians(140)
UNFIT_THICKNESS = 1.0  # Each degree off a fit heading weighs as a cut this thick.


def across(ground: Ground, water: Mask, bend_cost: float) -> Positions | None:
    """The waypoints of the cheapest route anywhere on the water, on a coarse lattice."""
    cell = max(ground.cell * math.sqrt(water.sum() / _WIDE_CELLS), ground.cell, ground.problem.templates.narrowest / 4)
    cells = _cells(ground, ground.position(*np.nonzero(water)), cell)
    return _Lattice(ground, cell, cells, np.full((len(cells), _WIDE_HEADINGS), True)).cheapest(bend_cost)


def beside(ground: Ground, guide: Positions, reach: float, bend_cost: float) -> Positions | None:
    """Likewise on a fine lattice, within reach of a guide and on headings near its own."""
    templates, start = ground.problem.templates, ground.problem.own[0]
    way = evenly(guide, reach / 8)
    tree = KDTree(np.column_stack([way.real, way.imag]))
    cell = max(math.sqrt(reach**2 / 4 * len(way) / _NEAR_CELLS), templates.narrowest / 6)
    block = np.arange(-(reach // cell) - 1, reach // cell + 2) * cell
    cells = _cells(ground, (way[::4, None, None] + block[:, None] + 1j * block).ravel(), cell)
    spots = start + cell * cells
    away, nearest = tree.query(np.column_stack([spots.real, spots.imag]))
    kept = (away <= reach) & (ground.sample(ground.clear, spots) > templates.narrowest / 4 - cell)
    span = max(round(4 * templates.radius / reach), 2)
    course = way[np.minimum(nearest + span, len(way) - 1)] - way[np.maximum(nearest - span, 0)]
    headings = np.exp(2j * np.pi * np.arange(_NEAR_HEADINGS) / _NEAR_HEADINGS)
    allowed = np.abs(np.angle(headings * course[kept, None].conj())) <= _OFF_THE_GUIDE
    return _Lattice(ground, cell, cells[kept], allowed).cheapest(bend_cost) if kept.any() else None


def _cells(ground: Ground, spots: Positions, cell: float) -> Positions:
    """Those that hold the spots, counted from the start of the route."""
    cells = np.round((spots - ground.problem.own[0]) / cell)
    corner = complex(cells.real.min(), cells.imag.min())
    x, y = (cells - corner).real.astype(int), (cells - corner).imag.astype(int)
    held = np.zeros((x.max() + 1, y.max() + 1), bool)
    held[x, y] = True
    x, y = np.nonzero(held)
    return np.asarray(corner + x + 1j * y)


@dataclass(frozen=True)
class _Move:
    """Where each state leads, and at what cost. One more state, the last, stands for nowhere."""

    to: Indices
    cost: Array

    def repeated(self, times: Indices) -> "_Move":
        to, cost, doubled = np.arange(len(self.to)), np.zeros(len(self.to)), self
        for bit in range(int(times.max()).bit_length()):
            taken = (times >> bit & 1).astype(bool)
            to, cost = np.where(taken, doubled.to[to], to), cost + taken * doubled.cost[to]
            doubled = _Move(doubled.to[doubled.to], doubled.cost + doubled.cost[doubled.to])
        return _Move(to, cost)


class _Lattice:
    def __init__(self, ground: Ground, size: float, cells: Positions, allowed: Mask) -> None:
        self.ground, self.size, self.count = ground, size, allowed.shape[1]
        self.turn = 2 * np.pi / self.count
        which, self.heading = np.nonzero(allowed)
        self.nowhere = len(which)
        self.cell = cells[which]
        self.spot = ground.problem.own[0] + size * self.cell
        self.corner = complex(cells.real.min() - 1, cells.imag.min() - 1)
        self.index = np.full((int(np.ptp(cells.real)) + 3, int(np.ptp(cells.imag)) + 3), len(cells))
        self.index[self._pixel(cells)] = np.arange(len(cells))
        self.state = np.full((len(cells) + 1, self.count), self.nowhere, np.int32)
        self.state[which, self.heading] = np.arange(self.nowhere)
        self.region = ground.problem.templates.region(ground.problem.own[0] + size * cells)[which]
        self.rules = ground.problem.templates.rules.of(self.region)
        self.density = np.r_[self._density(which), 0]

    def _pixel(self, cells: Positions) -> tuple[Indices, Indices]:
        x, y = (cells - self.corner).real.astype(int), (cells - self.corner).imag.astype(int)
        return x.clip(0, self.index.shape[0] - 1), y.clip(0, self.index.shape[1] - 1)

    def _at(self, cells: Positions, heading: Indices) -> Indices:
        return np.asarray(self.state[self.index[self._pixel(cells)], heading % self.count])

    def _density(self, which: Indices) -> Array:
        """The cost of a metre, at the best of a few places across the cell: a channel may be narrower than a cell."""
        ground, problem = self.ground, self.ground.problem
        shared = (self.heading + _SHARING // 2) % self.count // _SHARING
        _, first, back = np.unique(which * self.count + shared, return_index=True, return_inverse=True)
        heading = shared[first] * _SHARING * self.turn
        direction, template = np.exp(1j * heading), problem.templates.at(self.region[first], heading)
        least, rules = np.full(len(first), np.inf), self.rules.of(first)
        coarse = self.size > problem.templates.narrowest / 2
        for shift in np.linspace(-0.7, 0.7, 5) if coarse else (-0.4, 0.4):
            spots = self.spot[first] + 1j * direction * shift * self.size
            overlap = template.half - ground.sample(ground.clear, spots) - max(ground.cell, self.size / 5)
            cost = ground.dredging(spots, direction, template.half, template.depth, rules, ROUGH)
            if problem.strict:
                cost += ground.bank_toll(spots, direction, template.half, template.depth, self.region[first], False)
            least = np.minimum(least, cost + ground.toll(overlap) / 10)
        density = least[back] + problem.sailing
        if problem.strict:
            exact = problem.templates.at(self.region, self.heading * self.turn)
            density += problem.dearest * UNFIT_THICKNESS * 2 * exact.half * exact.unfit_deg
        return np.asarray(density)

    def _straights(self) -> tuple[_Move, _Move, _Move]:
        """One step, and the least straights before a bend the same way and the other way."""
        direction = np.exp(1j * self.turn * np.arange(self.count))
        eastward = np.abs(direction.real) >= np.abs(direction.imag)
        major = np.where(eastward, direction.real, direction.imag)
        stride = (direction / np.abs(major))[self.heading]
        gone = np.where(eastward[self.heading], self.cell.real, self.cell.imag) * np.sign(major)[self.heading]
        nudge = 1e-6 * (1 + 1j)  # Halves must all round one way.
        to = self._at(self.cell + np.round((gone + 1) * stride + nudge) - np.round(gone * stride + nudge), self.heading)
        length = self.size * np.abs(stride)
        step = _Move(np.r_[to, self.nowhere], np.r_[length * (self.density[:-1] + self.density[to]) / 2, 0])
        same, reverse = (
            step.repeated(np.r_[np.maximum(np.rint(least / length), 1), 0].astype(int))
            for least in (self.rules.same_way, self.rules.reverse)
        )
        return step, same, reverse

    def _arc(self, way: int) -> _Move:
        """To the next heading. Positions are rounded from the arc's centre, so that the errors do not add up."""

        def from_centre(steps: float) -> Positions:
            outward = -1j * way * np.exp(1j * self.turn * (np.arange(self.count) + way * steps))
            return np.asarray(np.round(self.rules.radius / self.size * outward[self.heading]))

        centre = self.cell - from_centre(0)
        middle, to = (self._at(centre + from_centre(steps), self.heading + way) for steps in (0.5, 1))
        mean = (self.density[:-1] + 2 * self.density[middle] + self.density[to]) / 4
        to = np.where(middle == self.nowhere, self.nowhere, to)
        return _Move(np.r_[to, self.nowhere], np.r_[self.rules.radius * self.turn * mean, 0])

    def _approach(self, step: _Move, stop: complex, within: float, most: int) -> tuple[Array, Array]:
        """For each state, the steps and the cost of sailing straight on to a stop, if that takes at most `most`."""
        steps, cost = np.full(self.nowhere + 1, np.inf), np.full(self.nowhere + 1, np.inf)
        away = np.abs(self.spot - stop)
        front = np.flatnonzero(away <= max(within, 0.75 * self.size, away.min() + 1e-6))
        steps[front], cost[front] = 0, (away[front] - within).clip(0) * self.density[front]
        behind = np.full(self.nowhere + 1, self.nowhere)
        behind[step.to[:-1]] = np.arange(self.nowhere)
        for count in range(1, most + 1):
            front = behind[front]
            front = front[(front != self.nowhere) & np.isinf(steps[front])]
            steps[front], cost[front] = count, step.cost[front] + cost[step.to[front]]
        return steps, cost

    def cheapest(self, bend_cost: float) -> Positions | None:
        """Node 3·s + k is state s in its kth manner. Each stop is a stage, which starts where the last one ended."""
        problem, states = self.ground.problem, np.arange(self.nowhere + 1)
        step, same, reverse = self._straights()
        left, right = self._arc(1), self._arc(-1)
        edges = [
            *((step, _STRAIGHT, 0), (left, _LEFT, bend_cost), (right, _RIGHT, bend_cost)),
            *((left, _LEFT, 0), (same, _LEFT, bend_cost), (reverse, _STRAIGHT, 0)),
            *((right, _RIGHT, 0), (same, _RIGHT, bend_cost), (reverse, _STRAIGHT, 0)),
        ]
        to = np.column_stack([3 * move.to + manner for move, manner, _ in edges]).astype(np.int32).reshape(-1, 3)
        weights = np.column_stack([move.cost + extra for move, _, extra in edges]).reshape(-1, 3)
        source, longest = len(to), int(self.rules.reverse.max() / self.size) + 1

        entered = 3 * states[self._approach(step, problem.own[0], 0, 0)[0] == 0]
        paid, came_from = np.zeros(len(entered)), entered
        stages = []
        for stop, within in zip(problem.stops[1:], problem.leeway[1:], strict=True):
            starts = np.r_[np.arange(0, 3 * source + 1, 3), 3 * source + len(entered)].astype(np.int32)
            links = np.r_[weights.ravel(), paid + 1], np.r_[to.ravel(), entered].astype(np.int32), starts
            graph = csr_array(links, shape=(source + 1,) * 2)
            (cost,), (previous,) = dijkstra(graph, indices=[source], return_predecessors=True)
            order = np.argsort(-paid, kind="stable")
            stages.append((previous, dict(zip(entered[order].tolist(), came_from[order].tolist(), strict=True))))
            steps, remaining = self._approach(step, stop, within, longest)
            near = (3 * states[np.isfinite(steps), None] + np.arange(3)).ravel()
            near = near[np.isfinite(cost[near])]
            if not near.size:
                return None
            # The next stage starts at the stop itself, or at the end of a leap that passes it.
            there, turning = near[steps[near // 3] == 0], near[near % 3 != _STRAIGHT]
            leaps = np.abs(self.spot[to[turning, 1:] // 3 % self.nowhere] - self.spot[turning // 3, None])
            passing, leap = np.nonzero(leaps >= np.abs(stop - self.spot[turning // 3, None]))
            came_from = np.r_[there, turning[passing]]
            entered = np.r_[there, to[turning[passing], leap + 1]]
            paid = cost[came_from] + np.r_[np.zeros(len(there)), weights[turning[passing], leap + 1]]

        path = [int(near[(cost[near] + remaining[near // 3]).argmin()])]
        for previous, origin in reversed(stages):
            while previous[path[-1]] != source:
                path.append(int(previous[path[-1]]))
            path.append(origin[path[-1]])
        return self._waypoints(np.array(path[::-1]) // 3)

    def _waypoints(self, path: Indices) -> Positions:
        """Where the tangents of each arc meet."""
        path = path[np.r_[True, np.diff(path) != 0]]
        turns = (np.diff(self.heading[path]) + 1) % self.count - 1
        found = [self.ground.problem.own[0]]
        for arc in np.split(np.arange(len(turns)), np.flatnonzero(np.diff(turns)) + 1):
            if arc.size and turns[arc[0]]:
                for piece in np.array_split(arc, math.ceil(len(arc) * self.turn / _SHARPEST)):
                    first, last = path[piece[0]], path[piece[-1] + 1]
                    tangent = self.rules.radius[first] * math.tan(len(piece) * self.turn / 2)
                    before, after = np.exp(1j * self.turn * self.heading[[first, last]])
                    found.append((self.spot[first] + self.spot[last] + tangent * (before - after)) / 2)
        return np.array([*found, self.ground.problem.own[-1]])
