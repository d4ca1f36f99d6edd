"""The pages of tables and figures. But for the first, they are the report's own chapters."""

from collections.abc import Iterable, Iterator

from navplan.result import Design
from navplan_maps import overview
from navplan_maps.report.blocks import Block, Heading
from navplan_maps.text import Words
from navplan_maps.views.calendar import calendar_view
from navplan_maps.views.plain import View, blocks


def sheets_of(design: Design) -> list[str]:
    has = {
        "channel": design.routes,
        "volumes": design.study.bathymetry,
        "working": design.routes,
        "climate": design.routes and design.control_points,
        "marks": design.marks,
        "berths": design.berths,
        "piers": design.piers,
        "inputs": True,
    }
    return [key for key, content in has.items() if content]


def sheet_view(design: Design, key: str, words: Words) -> View | None:
    """None if there is no such sheet."""
    # Loaded here, so that a design that is only drawn does not pay for them.
    from navplan_maps.report import berths, inputs, marks, operations, parts, piers, results

    def channel(design: Design, words: Words) -> Iterable[Block]:
        return [*_routes(design, words), *results.areas(design, words), *results.verification(design, words)]

    chapters = {
        "channel": channel,
        "volumes": results.volumes,
        "working": parts.calculations,
        "climate": inputs.climate,
        "marks": marks.chapter,
        "berths": berths.chapter,
        "piers": piers.chapter,
        "inputs": inputs.inputs,
        "operations": operations.chapter,
    }
    if key not in (*sheets_of(design), "operations"):
        return None
    calendar = calendar_view(design, words) if key == "operations" else None
    return {"blocks": blocks(chapters[key](design, words), words), "calendar": calendar}


def _routes(design: Design, words: Words) -> Iterator[Block]:
    yield Heading(1, words("report.routes"))
    for route in design.routes:
        yield Heading(2, overview.route_line(design, route, words))
        yield overview.route_table(design, route, words)
