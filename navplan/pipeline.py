"""The whole design, step by step."""

from collections.abc import Callable
from functools import partial

import shapely

from navplan.alignment.comparison import Comparison
from navplan.alignment.review import review_routes
from navplan.bathymetry.overview import overview
from navplan.bathymetry.swath import swath
from navplan.berths.sizing import design_berths, pockets
from navplan.channel.basins import design_anchorage, design_basin
from navplan.channel.bridges import check_bridge
from navplan.channel.checks import check_junctions
from navplan.channel.dredging import dredge
from navplan.channel.route import design_route
from navplan.channel.surface import Cut
from navplan.channel.survey_checks import check_survey
from navplan.crs import true_bearing
from navplan.marks.signalling import signal
from navplan.notes import Notes
from navplan.operations.operate import operate
from navplan.piers.sizing import design_piers
from navplan.readers.inputs import Inputs, open_inputs
from navplan.result import Design
from navplan.study.schema import Study
from navplan.workers import reporting


def design(study: Study, *, progress: Callable[[str, float], None] | None = None) -> Design:
    """Design a study, or raise `InputError`. `progress` hears each step's name and the share done before it."""
    step = progress or (lambda name, done: None)
    notes = Notes()

    step("Reading the site", 0.0)
    with reporting(lambda name, done: step(name, 0.2 * done)), open_inputs(study, notes) as given:
        site, routes = given.site, []
        for index, route in enumerate(study.routes):
            step(f"Sizing {route.name}", 0.2 + 0.35 * index / len(study.routes))
            routes.append(design_route(site, route, notes))
        basins = [design_basin(site, routes, *basin, notes) for basin in site.basins]
        check_junctions(routes, basins, notes)
        anchorages = [design_anchorage(site, routes, *anchorage, notes) for anchorage in site.anchorages]
        bridges = [crossing for bridge in study.bridges for crossing in check_bridge(site, routes, bridge, notes)]

        step("Sizing the berths", 0.55)
        berths = design_berths(site, routes, basins, given.berths, notes)
        piers = design_piers(site, routes, notes, [*basins, *anchorages, *berths])
        waters = [(cut.place, cut.toe, cut.depth) for cut in (*map(Cut.of, basins), *pockets(berths))]
        waters += [(room.place, room.polygon, room.required_depth) for room in anchorages]
        check_survey(site, routes, waters, notes)

        step("Measuring the dredging", 0.6)
        dredging = dredge(site, routes, basins, notes, pockets(berths))

        step("Sailing through the tides", 0.75)
        operations = operate(site, routes, basins, bridges, given.operations, notes, dredging)

        step("Laying out the marks", 0.85)
        occupied = [room.polygon for room in anchorages] + [pier.polygon for pier in piers]
        occupied += [berth.polygon.buffer(berth.pocket.width) for berth in berths]  # With room to come alongside.
        signalling = signal(site, routes, basins, given.marks, notes, occupied, pockets(berths))

        search = partial(_compare, given, progress=lambda name, done: step(name, 0.86 + 0.04 * done))
        alignment = review_routes(site, routes, basins, dredging, given.alignment, search, notes)

        step("Charting the bed", 0.9)
        drawn = [route.axis for route in routes] + [basin.polygon for basin in basins]
        bed = overview(site.bed, shapely.GeometryCollection(drawn + occupied))
        along = swath(site.bed, dredging.surroundings) if study.bathymetry and dredging.cuts else None

    return Design(
        study=study,
        inputs=site.inputs,
        vessels=tuple(site.ships.values()),
        control_points=site.stations,
        routes=tuple(routes),
        basins=tuple(basins),
        anchorages=tuple(anchorages),
        bridges=tuple(bridges),
        dredging=dredging,
        signalling=signalling,
        berths=berths,
        piers=piers,
        operations=operations,
        alignment=alignment,
        findings=notes.findings,
        assumptions=notes.assumptions,
        bed=bed,
        swath=along,
        origin=site.origin,
        grid_north_deg=true_bearing(site.crs, site.origin, 0),
        from_wgs84=site.from_wgs84,
    )


def align(
    study: Study, route: str | None = None, *, progress: Callable[[str, float], None] | None = None
) -> Comparison:
    """The cheapest routes between a route's two ends, beside its own line. To find none is no error."""
    step = progress or (lambda name, done: None)
    step("Reading the site", 0.0)
    with open_inputs(study, Notes()) as given:
        return _compare(given, route, step)


def _compare(given: Inputs, route: str | None, progress: Callable[[str, float], None]) -> Comparison:
    from navplan.alignment.compare import compare  # Slow to load, and few designs need it.

    return compare(given.site, given.alignment, route, design, progress)
