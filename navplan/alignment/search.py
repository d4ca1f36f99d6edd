"""The search itself: from valleys of cost, through lattices, to a few refined routes that are really different."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from navplan.alignment import guides, lattice
from navplan.alignment.estimate import Estimate
from navplan.alignment.fitting import Fitted, fit, sized
from navplan.alignment.ground import Ground, surveyed_part
from navplan.alignment.plane import Positions, apart, line, points
from navplan.alignment.problem import Problem
from navplan.alignment.refine import BEND_LENGTH, BEND_SHARE, Draft, draft, improve, settle
from navplan.units import Mask
from navplan.workers import Progress

_WIDE_CELLS, _FINE_CELLS = 350_000, 2_000_000
_WIDENINGS = (1, 3, 9)
_ATTEMPTS = 3
_TRIALS_FOR_THE_BEST, _TRIALS_FOR_OTHERS = 14, 4
_RIVAL = 1.25


@dataclass(frozen=True)
class Search:
    """The feasible routes, cheapest first by their estimates. With none, either the water is cut in two, or `nearest`
    is the route that came closest."""

    ground: Ground
    routes: tuple[Fitted, ...]
    nearest: Fitted | None = None


def search(problem: Problem, progress: Progress) -> Search:
    progress("Charting the water", 0.0)
    wide = _wide_ground(problem)
    nearest, as_charted = None, wide.clear.copy()
    for attempt in range(_ATTEMPTS):
        water = guides.reached(wide)
        if not guides.joins_the_stops(wide, water):
            break
        tried = _attempt(wide, water, progress if not attempt else lambda step, done: progress("Trying another way", 1))
        if routes := tuple(route for route in tried if route.feasible):
            return Search(wide, routes)
        nearest = nearest or tried[0]
        # Shut the way where it failed, and look for another.
        spots = np.array([route.draft.tightest for route in tried if route.hits])
        spots = spots[np.abs(spots[:, None] - problem.stops).min(axis=1) > 2 * problem.berthing_radius]
        if not spots.size:
            break
        wide.avoid(spots, problem.templates.narrowest / 4)
    wide.clear = as_charted
    return Search(wide, (), nearest)


def _wide_ground(problem: Problem) -> Ground:
    """Around the study's own route; and further, while the water runs on beyond and the ends are not yet joined."""
    given, templates = problem.site.study.alignment.reach, problem.templates
    core = shapely.MultiPoint(points(np.r_[problem.own, problem.stops])).convex_hull
    usual = max(shapely.minimum_bounding_radius(core), 2.5 * templates.radius, 10 * templates.widest)
    for reach in [given + templates.widest] if given else np.multiply(usual, _WIDENINGS):
        area = core.buffer(reach)
        ground = Ground(problem, surveyed_part(problem, area), templates.narrowest / 8, _WIDE_CELLS)
        water = guides.reached(ground)
        spots = ground.position(*np.nonzero(water))
        inner = core.buffer(reach - templates.widest - 3 * ground.cell)
        if guides.joins_the_stops(ground, water) or shapely.intersects_xy(inner, spots.real, spots.imag).all():
            break
    return ground


def _attempt(wide: Ground, water: Mask, progress: Progress) -> list[Fitted]:
    problem, templates = wide.problem, wide.problem.templates
    count = problem.site.study.alignment.alternatives
    progress("Following the deep water", 0.08)
    per_metre = guides.cost_of_a_metre(wide)
    ways = guides.guides(wide, water, per_metre, count + 1)

    def bend_cost(way: Positions) -> float:
        return (
            BEND_SHARE * float(per_metre[wide.cell_of(way[1:])] @ np.abs(np.diff(way))) + BEND_LENGTH * problem.sailing
        )

    progress("Searching position and heading", 0.15)
    seeds = [problem.own, problem.stops]
    if (coarse := lattice.across(wide, water, bend_cost(ways[0]))) is not None:
        seeds.append(coarse)
        ways.insert(0, Estimate(wide, coarse).axis(coarse))
    ways.append(guides.shortest(wide, water))

    reach = max(1.5 * templates.widest, 0.3 * templates.radius, 4 * wide.cell)
    margin = 1.5 * reach + templates.widest
    if problem.strict:
        margin += templates.rules.side_slope.max() * templates.deepest + problem.site.study.sections.overbank_band
    corridor = shapely.union_all([line(way).simplify(wide.cell).buffer(margin, quad_segs=4) for way in (*ways, *seeds)])
    finest = max(min(problem.site.bed.resolution / 2, templates.narrowest / 16), templates.narrowest / 40)
    fine = Ground(problem, corridor.intersection(wide.area), finest, _FINE_CELLS)
    ways = list(_unlike(ways, reach / 2))
    for index, way in enumerate(ways):
        progress("Fitting straights and arcs", 0.3 + 0.25 * index / len(ways))
        if (found := lattice.beside(fine, way, reach, bend_cost(way))) is not None:
            seeds.append(found)
    drafts = sorted((settle(fine, _cleaned(seed), 25, rough=True) for seed in seeds), key=lambda it: it.rank)

    tried: list[Fitted] = []
    for index, start in enumerate(_contenders(drafts, problem)):
        kept = [route for route in tried if route.feasible]
        if (len(kept) >= count and start.score > _RIVAL * drafts[0].score) or len(tried) > count + 1:
            break
        if kept and start.overlap > templates.narrowest / 2:
            continue
        progress("Refining the waypoints", 0.6 + 0.4 * index / len(drafts))
        rival = start.score <= _RIVAL * drafts[0].score and len(tried) < 2
        # A rival may take a better route's place. Any other is worth showing only while it stays apart.
        allowed = partial(_differs, [] if rival else kept, problem)
        if not allowed(start):
            continue
        better = improve(fine, start, _TRIALS_FOR_THE_BEST if rival else _TRIALS_FOR_OTHERS, allowed)
        if _differs([route for route in kept if route.draft.score <= better.score], problem, better):
            tried.append(fit(fine, better, polish=rival))
    # The estimate errs by a little, so the study's own route may be the true best where it comes close.
    own = draft(fine, _cleaned(problem.own))
    if own.cost <= 1.05 * min((it.draft.cost for it in tried if it.feasible), default=np.inf):
        tried += [fitted] if (fitted := sized(fine, own)).feasible else []
    return sorted(tried, key=lambda route: (not route.lawful, route.cost))


def _cleaned(waypoints: Positions) -> Positions:
    """Without those that repeat the one before, or lie in line with their neighbours."""
    kept = waypoints[np.r_[np.abs(np.diff(waypoints)) > 1, True]]
    kept[0] = waypoints[0]
    legs = np.diff(kept)
    return kept[np.r_[True, np.abs(np.angle(legs[1:] / legs[:-1])) > np.radians(0.5), True]]


def _unlike(ways: Sequence[Positions], distance: float) -> Iterator[Positions]:
    kept: list[Positions] = []
    for way in ways:
        if all(apart(way, other, distance / 2) > distance for other in kept):
            kept.append(way)
            yield way


def _contenders(drafts: Sequence[Draft], problem: Problem) -> list[Draft]:
    """The best of each valley, and the runner-up in the first if it has another number of bends."""
    kept: list[Draft] = []
    for start in drafts:
        alike = [other for other in kept if apart(start.axis, other.axis, problem.apart / 4) < problem.apart]
        runner_up = len(kept) == 1 and len(start.waypoints) != len(kept[0].waypoints)
        if not alike or (runner_up and start.score <= _RIVAL * drafts[0].score):
            kept.append(start)
    return kept


def _differs(others: Sequence[Fitted], problem: Problem, route: Draft) -> bool:
    return all(apart(route.axis, other.draft.axis, problem.apart / 4) >= problem.apart for other in others)
