"""The findings about a segment's classes in the width table."""

from navplan.channel.width import Lanes
from navplan.methods import width
from navplan.notes import Notes, Place


def check_classes(place: Place, lanes: Lanes, notes: Notes) -> None:
    for condition in lanes.conditions:
        scale = width.SCALES[condition.variable]
        if not scale.covers[0] <= condition.value <= scale.covers[1]:
            notes.find("beyond_table", place, variable=condition.variable, value=condition.value, unit=condition.unit)
        if condition.adopted != condition.computed and not condition.stand_in:
            # A slower class asks for more room in wind and current, so a pinned speed is never plainly safe.
            milder = scale.classes.index(condition.adopted) < scale.classes.index(condition.computed)
            code = "class_pinned_milder" if milder or condition.variable == "speed" else "class_pinned"
            notes.find(code, place, variable=condition.variable, pinned=condition.adopted, computed=condition.computed)
    for variable in width.untabled(lanes.classes, lanes.settings.exposure):
        notes.find("inner_untabled", place, variable=variable, adopted=lanes.classes[variable])
