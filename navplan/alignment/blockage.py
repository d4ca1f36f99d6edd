"""Why there is no feasible route."""

import numpy as np
import shapely

from navplan.alignment import guides
from navplan.alignment.problem import LAND, UNSURVEYED, Obstacle, Problem
from navplan.alignment.search import Search
from navplan.notes import Notes, Place, Value

_MOST_NAMED = 5


def stops_are_afloat(problem: Problem, notes: Notes) -> bool:
    """Whether each end and compulsory point lies on surveyed water that is not forbidden, or right beside it."""
    afloat = True
    for index, (stop, within) in enumerate(zip(problem.stops, problem.leeway, strict=True)):
        around = np.outer(np.linspace(0, 1, 12), np.exp(2j * np.pi * np.arange(24) / 24)).ravel()
        spots = stop + (within + problem.ashore) * around
        depths = problem.site.bed.depth(spots.real, spots.imag)
        spots = stop + within * around
        found = [
            obstacle
            for obstacle in problem.obstacles
            if obstacle.kind == "no-go_area" and shapely.intersects_xy(obstacle.shape, spots.real, spots.imag).all()
        ]
        if not (depths > -problem.site.study.alignment.land_above).any():
            found.append(UNSURVEYED if np.isnan(depths[0]) else LAND)
        for obstacle in found:
            afloat = False
            if 0 < index <= len(problem.through):
                _find("point_blocked", problem, obstacle, stop, notes, point=problem.through[index - 1].name)
            else:
                _find(
                    "end_blocked", problem, obstacle, stop, notes, end_word="landward_end" if index else "seaward_end"
                )
    return afloat


def explain(search: Search, notes: Notes) -> None:
    ground, problem = search.ground, search.ground.problem
    templates, rules = problem.templates, problem.templates.rules
    limits = {"radius": templates.radius, "straight": float(rules.reverse.max())}
    if (nearest := search.nearest) and guides.joins_the_stops(ground, guides.reached(ground, doubt=0)):
        worst_last = sorted(nearest.hits, key=lambda hit: -abs(hit[1] - nearest.draft.tightest))
        for obstacle, spot in dict(worst_last).items():
            width = nearest.channel.part_at(
                nearest.channel.axis.project(shapely.Point(spot.real, spot.imag))
            ).width.built
            _find("no_room", problem, obstacle, spot, notes, width=width, **limits)
        if not nearest.hits:
            notes.find("rules_unmet", Place("route", problem.route.name), **limits)
        return
    for spot, gap in list(guides.narrows(ground))[:_MOST_NAMED]:
        obstacle, _ = ground.obstacle_near(spot)
        if gap:
            _find("gap_narrow", problem, obstacle, spot, notes, gap=gap, width=templates.narrowest)
        else:
            _find("way_blocked", problem, obstacle, spot, notes)


def _find(code: str, problem: Problem, obstacle: Obstacle, spot: complex, notes: Notes, **values: Value) -> None:
    x, y = float(spot.real), float(spot.imag)
    name = f" '{obstacle.name}'" if obstacle.name else ""
    place = Place("route", problem.route.name, at=(x, y))
    notes.find(code, place, obstacle_word=obstacle.kind, name=name, easting=f"{x:.0f}", northing=f"{y:.0f}", **values)
