"""The cheapest routes between a route's two ends, each judged by the ordinary design, beside the study's own."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from navplan.alignment.adopt import renumbered
from navplan.alignment.banks import OF_THE_BANKS
from navplan.alignment.blockage import explain, stops_are_afloat
from navplan.alignment.checks import note_strays
from navplan.alignment.comparison import Alternative, Comparison
from navplan.alignment.fitting import Fitted
from navplan.alignment.given import Constraints
from navplan.alignment.judge import Designer, alone, judge
from navplan.alignment.plane import apart, positions
from navplan.alignment.problem import Problem, pose
from navplan.alignment.search import search
from navplan.bathymetry.overview import overview
from navplan.crs import true_bearing
from navplan.errors import suggest
from navplan.notes import STUDY, Notes, Place
from navplan.site import Site
from navplan.study.places import Route
from navplan.workers import Progress, spread

_COSTS = ("soft_cost_m3", "rock_cost_m3", "sailing_cost_km")
_SEARCHING = 0.8  # Of the time.


def compare(site: Site, given: Constraints, name: str | None, design: Designer, progress: Progress) -> Comparison:
    """`design` is the ordinary pipeline. With no name, the study must have only one route."""
    route = _named(site, name)
    progress("Tabling widths and depths", 0.0)
    problem, found, blockage = pose(site, route, given), [], Notes()
    if stops_are_afloat(problem, blockage):
        outcome = search(problem, lambda step, done: progress(step, 0.05 + (_SEARCHING - 0.05) * done))
        found = list(outcome.routes)
        if not found:
            explain(outcome, blockage)
        elif _may_be_avoided(broken := found[0].violations, problem):
            step = "Looking for a line with no violation"
            again = search(replace(problem, strict=True), lambda *_: progress(step, _SEARCHING))
            found += [route for route in again.routes if route.violations < broken]

    progress("Designing each candidate", _SEARCHING)
    found = _worth_judging(found, problem)
    studies = [alone(problem, route), *(alone(problem, candidate.route) for candidate in found)]
    judged = []
    for verdict in spread(partial(judge, design), studies):
        judged.append(verdict)
        progress("Designing each candidate", _SEARCHING + (0.98 - _SEARCHING) * len(judged) / len(studies))
    own, *others = judged
    candidates = [replace(it, segments=fitted.segments) for it, fitted in zip(others, found, strict=True)]
    if _keeps_the_rules(own, problem) and not any(it.compliant and it.cost <= own.cost for it in candidates):
        candidates.append(own)
    alternatives = _ranked(candidates, own, problem)

    notes = Notes() if alternatives else blockage
    note_strays(given, notes)
    _note(problem, own, alternatives, notes)
    marked = [shapely.Point(finding.place.at) for finding in notes.findings if finding.place.at]
    shown = shapely.GeometryCollection([*(it.axis for it in (own, *alternatives)), *marked])
    return Comparison(
        route=route.name,
        own=own,
        alternatives=alternatives,
        findings=notes.findings,
        assumptions=notes.assumptions,
        through=problem.through,
        no_go=given.no_go,
        rock=given.rock,
        study=site.study,
        inputs=site.inputs,
        bed=overview(site.bed, shown),
        grid_north_deg=true_bearing(site.crs, own.waypoints[0], 0),
        from_wgs84=site.from_wgs84,
    )


def _named(site: Site, name: str | None) -> Route:
    routes = {route.name: route for route in site.study.routes}
    if not routes:
        raise site.study.error("routes", "the study has no route", "Add one, with its two end points as its waypoints.")
    if name is None and len(routes) > 1:
        raise site.study.error("routes", f"the study has {len(routes)} routes", f"Name one of: {', '.join(routes)}.")
    if name is not None and name not in routes:
        raise site.study.error("routes", f"no route is named '{name}'", suggest(name, routes))
    return routes[name or next(iter(routes))]


def _may_be_avoided(violations: frozenset[str], problem: Problem) -> bool:
    """On other headings, or between deeper overbanks."""
    templates = problem.templates
    by_heading = violations and templates.has_unfit_headings
    return bool(by_heading or (violations & OF_THE_BANKS and templates.least_overbanks.any()))


def _worth_judging(found: Sequence[Fitted], problem: Problem) -> list[Fitted]:
    """Each once. Of several in one valley, only the first is, unless it is the cheapest valley."""
    kept: list[Fitted] = []
    for route in sorted(found, key=lambda route: len(route.violations)):
        gaps = [apart(route.draft.axis, other.draft.axis, problem.apart / 4) for other in kept]
        alike = [other for other, gap in zip(kept, gaps, strict=True) if gap < problem.apart]
        repeated = any(route.route.waypoints == other.route.waypoints for other in alike)
        if not repeated and all(other is kept[0] and route.cost < 1.03 * other.cost for other in alike):
            kept.append(route)
    return kept


def _keeps_the_rules(own: Alternative, problem: Problem) -> bool:
    """Whether the study's line could stand as an alternative: a new channel on its waypoints, with no fault."""
    drawn = _is_built(problem.route) or problem.route.name in problem.site.traces
    return not drawn and all(found.code == "slope_unsurveyed" for found in own.faults)


def _is_built(route: Route) -> bool:
    return bool(route.limits) or any(settings.existing for settings in route.every_setting)


def _ranked(candidates: Sequence[Alternative], own: Alternative, problem: Problem) -> tuple[Alternative, ...]:
    """Those with no violation first, and then by cost. The best bears the route's own name."""
    kept: list[Alternative] = []
    for route in sorted(candidates, key=lambda it: (not it.compliant, it.cost, it.length)):
        gaps = [apart(positions(route.axis), positions(other.axis), problem.apart / 8) for other in kept]
        if min(gaps, default=np.inf) >= problem.apart and (route.compliant or not kept or not kept[0].compliant):
            kept.append(route)
    return tuple(
        replace(
            route,
            name=own.name if rank == 1 else f"{own.name[:110]} ({rank})",
            rank=rank,
            saving_m3=own.total_m3 - route.total_m3,
            saving=own.cost - route.cost,
        )
        for rank, route in enumerate(kept[: problem.site.study.alignment.alternatives], start=1)
    )


def _note(problem: Problem, own: Alternative, alternatives: Sequence[Alternative], notes: Notes) -> None:
    route, costs, place = problem.route, problem.site.study.alignment, Place("route", problem.route.name)
    notes.assume_defaults(STUDY, costs, dict.fromkeys(_COSTS, "N"), "alignment.")
    if not alternatives:
        return
    used = [key for key in _COSTS if key != "rock_cost_m3" or any(it.rock_m3 for it in (own, *alternatives))]
    if missing := [key for key in used if key not in costs.model_fields_set]:
        notes.find("costs_assumed", STUDY, keys=", ".join(missing))
    if not alternatives[0].compliant:
        notes.find("no_compliant_route", place, codes=", ".join(alternatives[0].codes("violation")))
    if "unsurveyed" in own.codes("warning"):
        notes.find("own_route_unsurveyed", place)
    if _is_built(route):
        notes.find("alternatives_are_new", place)
    if len(alternatives) < costs.alternatives:
        notes.find("few_alternatives", place, count=len(alternatives), apart=problem.apart)
    for it in alternatives:
        if "unsurveyed" in it.codes("warning") or ("dry_ground" in it.codes("warning") and not costs.land_above):
            notes.find("end_overlaps", place, rank=it.rank, distance=problem.berthing_radius)
        if renumbered(route, it.segments):
            notes.find("segments_renumbered", place, rank=it.rank, segments=", ".join(map(str, it.segments)))
