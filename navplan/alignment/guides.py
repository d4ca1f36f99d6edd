"""The cheapest ways across the ground for a ship that could turn on the spot: one for each valley of cost."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from navplan.alignment.ground import Ground
from navplan.alignment.plane import Positions, evenly
from navplan.units import Array, Mask

_NEIGHBOURS = ((0, 1), (1, 0), (1, 1), (1, -1))
_LEAST_RIDGE = 0.003  # Of the cheapest way's cost.


@dataclass(frozen=True)
class Tree:
    """The least cost from one stop to every node, and the node that it is reached from."""

    cost: Array
    previous: NDArray[np.int32]

    def back_from(self, node: int) -> list[int]:
        path = [node]
        while self.previous[path[-1]] >= 0:
            path.append(int(self.previous[path[-1]]))
        return path


def passable(ground: Ground, doubt: float) -> Mask:
    """An obstacle is known only to a cell, so a gap gets the benefit of the doubt for so many cells a side."""
    return np.asarray(ground.clear > max(ground.problem.templates.narrowest / 2 - doubt * ground.cell, 0))


def reached(ground: Ground, doubt: float = 1.5) -> Mask:
    """The water that a channel can get to from the start."""
    pieces, _ = ndimage.label(passable(ground, doubt), np.ones((3, 3)))
    own = pieces[ground.cell_of(ground.problem.stops[:1])][0]
    return np.asarray((pieces == own) & (own > 0))


def joins_the_stops(ground: Ground, water: Mask) -> bool:
    spots = ground.position(*np.nonzero(water))
    return all(
        np.abs(spots - stop).min(initial=np.inf) <= within + 2 * ground.cell
        for stop, within in zip(ground.problem.stops, ground.problem.leeway, strict=True)
    )


def guides(ground: Ground, water: Mask, per_metre: Array, count: int) -> list[Positions]:
    """The cheapest first. A valley is where the cheapest way through a cell is no dearer than through those around."""
    spots, stops, trees = _trees(ground, water, per_metre)
    stages = [tree.back_from(stop)[::-1] for tree, stop in zip(trees, stops[1:], strict=False)]
    found = [spots[np.concatenate(stages)]]
    extra = np.array([a.cost + b.cost - b.cost[stop] for (a, b), stop in zip(pairwise(trees), stops, strict=False)])
    through = np.full(ground.shape, np.inf)
    through[water] = extra.min(axis=0)
    window = 2 * max(int(ground.problem.templates.narrowest / ground.cell), 1) + 1
    least = float(trees[0].cost[stops[-1]])
    floors = np.flatnonzero((through <= ndimage.minimum_filter(through, window) + 1e-9 * least)[water])
    floors = floors[np.argsort(through[water][floors], kind="stable")]
    floors = floors[np.sort(np.unique(np.round(spots[floors] / ground.problem.apart * 4), return_index=True)[1])]
    while len(found) < count:
        floors = floors[_beyond_a_ridge(ground, through, spots[floors], found[-1], _LEAST_RIDGE * least)]
        if not floors.size:
            break
        node, stage = int(floors[0]), int(extra[:, floors[0]].argmin())
        detour = trees[stage].back_from(node)[::-1] + trees[stage + 1].back_from(node)
        found.append(spots[np.concatenate([*stages[:stage], detour, *stages[stage + 1 :]])])
    return found


def shortest(ground: Ground, water: Mask) -> Positions:
    return _cheapest(ground, water, 1 + _squeeze(ground) / ground.cell)


def narrows(ground: Ground) -> Iterator[tuple[complex, float]]:
    """On the way that is least obstructed, the worst spot of each obstruction, with the width of water there."""
    shut = ~passable(ground, 0)
    squeeze = np.maximum(ground.problem.templates.narrowest / 2 - ground.clear, 0)
    way = _cheapest(ground, np.full(ground.shape, True), 1e-3 + shut + squeeze.astype(float))
    cells = ground.cell_of(way)
    runs, _ = ndimage.label(shut[cells])
    clear = ground.clear[cells] - ground.excused(way)
    for (run,) in ndimage.find_objects(runs):
        worst = run.start + int(clear[run].argmin())
        yield complex(way[worst]), max(2 * float(clear[worst]), 0.0)


def _cheapest(ground: Ground, water: Mask, per_metre: Array) -> Positions:
    spots, stops, trees = _trees(ground, water, per_metre, from_the_last=False)
    stages = [tree.back_from(stop)[::-1] for tree, stop in zip(trees, stops[1:], strict=True)]
    return np.asarray(spots[np.concatenate(stages)])


def _beyond_a_ridge(ground: Ground, through: Array, spots: Positions, way: Positions, height: float) -> Mask:
    """Whether each spot lies far from a way, with dearer ground between. On a grid, many ways in one valley tie."""
    known = evenly(way, ground.problem.apart / 2)
    nearest = known[np.abs(spots[:, None] - known).argmin(axis=1)]
    between = through[ground.cell_of(np.linspace(spots, nearest, 60, axis=1, dtype=np.complex128))]
    return np.asarray((np.abs(spots - nearest) > ground.problem.apart) & (between.max(axis=1) > between[:, 0] + height))


def _squeeze(ground: Ground) -> Array:
    return np.asarray(np.maximum(ground.problem.templates.narrowest / 2 - ground.cell - ground.clear, 0), float)


def cost_of_a_metre(ground: Ground) -> Array:
    """Whatever the heading: the mean cut around each cell, with its slopes."""
    problem, templates = ground.problem, ground.problem.templates
    region = templates.region(problem.own)
    usual, rules = templates.at(region[:, None], np.radians(np.arange(0, 360, 15))), templates.rules.of(region)
    width, depth, price = 2 * usual.half.mean(), usual.depth.mean(), rules.price.mean()

    def area(surface: Array) -> Array:
        cut = np.maximum(depth - surface, 0)
        return ndimage.gaussian_filter(cut * (width + rules.side_slope.mean() * cut), width / 3.5 / ground.cell)

    cost = problem.sailing + price * area(ground.depth.astype(float)) + ground.toll(_squeeze(ground)) / 100
    if ground.rock is not None:
        cost += (problem.site.study.alignment.rock_cost_m3 - price) * area(ground.rock.astype(float))
    return np.asarray(cost)


def _trees(
    ground: Ground, water: Mask, per_metre: Array, *, from_the_last: bool = True
) -> tuple[Positions, list[int], list[Tree]]:
    """The nodes, which are the cells of the water; the node of each stop; and a tree from each stop."""
    rows, columns = np.nonzero(water)
    spots, cost = ground.position(rows, columns), per_metre[water]
    node = np.full(np.add(ground.shape, 2), -1, np.int32)
    node[1:-1, 1:-1][water] = np.arange(len(rows))
    ahead = np.column_stack([node[rows + 1 + down, columns + 1 + right] for down, right in _NEIGHBOURS])
    weights = (cost[:, None] + cost[ahead]) / 2 * ground.cell * np.hypot(*np.transpose(_NEIGHBOURS))
    joined = ahead >= 0
    starts = np.r_[0, joined.sum(axis=1).cumsum()].astype(np.int32)
    graph = csr_array((weights[joined], ahead[joined], starts), shape=(len(rows), len(rows)))
    stops = [int(np.abs(spots - stop).argmin()) for stop in ground.problem.stops]
    for index, point in enumerate(ground.problem.through, start=1):
        if (near := np.flatnonzero(np.abs(spots - ground.problem.stops[index]) <= point.within)).size:
            stops[index] = int(near[cost[near].argmin()])
    costs, previous = dijkstra(graph, False, stops if from_the_last else stops[:-1], return_predecessors=True)
    return spots, stops, [Tree(*tree) for tree in zip(costs, previous, strict=True)]
