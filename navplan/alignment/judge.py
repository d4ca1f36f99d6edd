"""The last word on a candidate, which is the ordinary design's."""

from collections.abc import Callable
from typing import Protocol, TypeAlias

import shapely

from navplan.alignment.comparison import Alternative, Routing
from navplan.alignment.problem import Problem
from navplan.channel.dredging import Dredging
from navplan.channel.parts import Channel
from navplan.notes import Finding
from navplan.study.places import Route
from navplan.study.schema import Study

# The warnings that bear on the rules of the search.
_WARNINGS = ("straight_short", "route_overlaps", "dry_ground", "unsurveyed", "slope_unsurveyed")
# What no choice of line can change, and what would only slow the verdict.
_LEFT_OUT = ("anchorages", "berths", "piers", "tide", "operations")


class Designed(Protocol):
    @property
    def routes(self) -> tuple[Channel, ...]: ...

    @property
    def dredging(self) -> Dredging: ...

    @property
    def alignment(self) -> Routing: ...

    @property
    def findings(self) -> tuple[Finding, ...]: ...


Designer: TypeAlias = Callable[[Study], Designed]


def alone(problem: Problem, route: Route) -> Study:
    """The study with only this route, and the basins on its way."""
    study = problem.site.study
    through = tuple(point for point in study.alignment.through if point.route in (None, route.name))
    return study.model_copy(
        update={
            **{key: Study.model_fields[key].default for key in _LEFT_OUT},
            "routes": (route,),
            "basins": problem.basins,
            "marks": type(study.marks)(rules=study.marks.rules),
            "alignment": study.alignment.model_copy(update={"compare": (), "through": through}),
        }
    )


def judge(design: Designer, study: Study) -> Alternative:
    """Of a study's only route. It has no rank or saving yet."""
    designed, costs = design(study), study.alignment
    (channel,), total, rock = designed.routes, designed.dredging.total_m3, designed.alignment.rock_m3
    widths, depths = [part.width.built for part in channel.parts], [part.depth.built for part in channel.parts]
    faults = tuple(
        found
        for found in designed.findings
        if found.place.kind in ("route", "segment", "bend", "basin", "bridge")
        and (found.severity == "violation" or found.code in _WARNINGS)
    )
    soft = max(total - rock, 0.0)
    dredging_cost = soft * costs.soft_cost_m3 + rock * costs.rock_cost_m3
    sailing_cost = channel.length / 1000 * costs.sailing_cost_km
    return Alternative(
        name=channel.name,
        rank=0,
        waypoints=channel.waypoints,
        segments=tuple(range(1, len(channel.waypoints))),
        length=channel.length,
        bends=sum(part.kind == "bend" for part in channel.parts),
        widths=(min(widths), max(widths)),
        depths=(min(depths), max(depths)),
        soft_m3=soft,
        rock_m3=rock,
        total_m3=total,
        dredging_cost=dredging_cost,
        sailing_cost=sailing_cost,
        cost=dredging_cost + sailing_cost,
        saving_m3=0.0,
        saving=0.0,
        compliant=not any(found.severity == "violation" for found in faults),
        faults=faults,
        axis=channel.axis,
        floor=shapely.union_all([part.toe for part in channel.parts]),
    )
