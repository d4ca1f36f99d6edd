"""The routes that a search found, each ready to take the place of the study's own."""

from navplan.alignment.adopt import OF_THE_OLD_LINE
from navplan.alignment.comparison import Comparison
from navplan_maps.report import alignment
from navplan_maps.report.blocks import Text
from navplan_maps.text import Words
from navplan_maps.views.bed import picture
from navplan_maps.views.plain import View, blocks, finding, shape

# The workbench renumbers the segments itself.
_RENUMBERED = "segments_renumbered"


def suggestions_view(comparison: Comparison, words: Words) -> View:
    """`dropped` are the keys of a route that belong to its old line."""
    notes = [*alignment.faults(comparison, words), alignment.costs_line(comparison, words)]
    return {
        "verdict": alignment.verdict(comparison, words),
        "synthetic": comparison.synthetic,
        "bed": picture(comparison.bed, comparison.study.levels.highest),
        "dropped": OF_THE_OLD_LINE,
        "routes": [
            {
                "rank": route.rank,
                "axis": shape(route.axis),
                "waypoints": route.waypoints,
                "segments": route.segments,
                "compliant": route.compliant,
            }
            for route in (comparison.own, *comparison.alternatives)
        ],
        "table": blocks([alignment.routes_table(comparison, words)], words)[0],
        "findings": [finding(found, words) for found in comparison.findings if found.code != _RENUMBERED],
        "notes": blocks([Text(line, "note") for line in notes], words),
    }
