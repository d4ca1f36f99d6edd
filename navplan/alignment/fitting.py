"""From an estimate to a route that is truly clear: sized by the ordinary method, and tried on the survey itself."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from navplan.alignment.adopt import divided, rerouted
from navplan.alignment.checks import trespass
from navplan.alignment.estimate import Estimate
from navplan.alignment.ground import Ground
from navplan.alignment.plane import Positions, points, positions
from navplan.alignment.problem import LAND, UNSURVEYED, Obstacle, Problem
from navplan.alignment.refine import Draft, settle
from navplan.channel.parts import Channel
from navplan.channel.quadrature import over_area
from navplan.channel.route import design_route
from navplan.channel.surface import Cut
from navplan.notes import Notes
from navplan.study.places import Route

_REPAIRS = 4
_UNLAWFUL = ("arc_does_not_fit", "straight_short", "route_overlaps")


@dataclass(frozen=True)
class Fitted:
    """`route` is the study's, on the draft's line, and `cost` is estimated with its true widths and depths.

    `hits` are the obstacles that it still meets, and where. `violations` are the codes of those of its sizing.
    """

    draft: Draft
    route: Route
    segments: tuple[int, ...]
    channel: Channel
    cost: float
    lawful: bool
    hits: tuple[tuple[Obstacle, complex], ...]
    violations: frozenset[str]

    @property
    def feasible(self) -> bool:
        return self.lawful and not self.hits


def fit(ground: Ground, draft: Draft, *, polish: bool) -> Fitted:
    """Nudged off whatever it still touches. With `polish`, it settles again with its true widths and depths anyway."""
    first = latest = sized(ground, draft)
    for attempt in range(_REPAIRS if len(draft.waypoints) > 2 and (polish or not first.feasible) else 0):
        if latest.hits:
            ground.avoid(np.array([spot for _, spot in latest.hits]), attempt * ground.cell / 2)
        latest = sized(ground, settle(ground, latest.draft.waypoints, 30, latest.channel))
        if latest.feasible or latest.draft.overlap > ground.problem.templates.narrowest / 4 + 2 * ground.cell:
            break
    return min(latest, first, key=lambda route: (not route.feasible, len(route.violations), route.cost))


def sized(ground: Ground, draft: Draft) -> Fitted:
    problem, notes = ground.problem, Notes()
    site, name = problem.site, problem.route.name
    loa = max(site.ships[vessel].loa for vessel in problem.route.vessels)
    radii = Estimate(ground, draft.waypoints).radii.tolist()
    waypoints, segments = divided(problem.route, site.waypoints[name], points(draft.waypoints), radii, loa)
    route = rerouted(problem.route, waypoints, segments)
    study = site.study.model_copy(update={"routes": (route,)})
    channel = design_route(replace(site, study=study, waypoints={name: waypoints}, traces={}), route, notes)
    lawful = not any(found.code in _UNLAWFUL for found in notes.findings) and all(
        channel.axis.distance(shapely.Point(point.at)) <= point.within for point in problem.through
    )
    cost = float(Estimate(ground, draft.waypoints, channel).costs(draft.waypoints[None]).sum())
    violations = frozenset(found.code for found in notes.findings if found.severity == "violation")
    return Fitted(draft, route, segments, channel, cost, lawful, tuple(_hits(problem, channel)), violations)


def _hits(problem: Problem, channel: Channel) -> Iterator[tuple[Obstacle, complex]]:
    bed, shore = problem.site.bed, -problem.site.study.alignment.land_above
    for cut in map(Cut.of, channel.parts):
        floor, step = cut.toe.difference(problem.berthing), cut.step(bed)
        if (least := bed.least(floor)) and least.depth <= shore:
            yield LAND, complex(*least.at)
        x, y, _ = over_area(floor, step)
        spots = np.r_[x + 1j * y, positions(shapely.segmentize(floor, step))]
        for spot in _a_few(spots[np.isnan(bed.depth(spots.real, spots.imag))], problem.templates.narrowest / 4):
            yield UNSURVEYED, complex(spot)
        for obstacle in problem.obstacles:
            if obstacle.kind == "no-go_area" and (at := trespass(bed, cut, obstacle.shape)):
                yield obstacle, complex(*at)
            elif obstacle.kind == "bridge" and cut.toe.intersects(obstacle.shape):
                yield obstacle, complex(positions(cut.toe.intersection(obstacle.shape).centroid)[0])
    # Around the ends the floor is excused, but the axis is not.
    ends = shapely.MultiPoint(channel.waypoints[:: len(channel.waypoints) - 1]).buffer(2 * problem.ashore)
    spots = positions(channel.axis.intersection(problem.berthing).difference(ends).segmentize(2))
    depths = bed.depth(spots.real, spots.imag)
    for obstacle, on_it in ((LAND, depths <= shore), (UNSURVEYED, np.isnan(depths))):
        if on_it.any():
            yield obstacle, complex(spots[on_it][0])


def _a_few(spots: Positions, spacing: float) -> Positions:
    return spots[np.unique(np.round(spots / spacing), return_index=True)[1]]
