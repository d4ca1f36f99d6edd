"""The findings about a layout."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
import shapely

from navplan.marks import defence, mooring
from navplan.marks.gates import Toes
from navplan.marks.layout import SHARED_WITHIN, Plan
from navplan.marks.lighting import Guide
from navplan.marks.network import seems_reversed
from navplan.marks.parts import Gate, Mark, Widening
from navplan.marks.waters import Fairway, Waters
from navplan.methods import buoys
from navplan.notes import STUDY, Notes, Place, Source
from navplan.units import NAUTICAL_MILE

_DEFAULTS: dict[str, dict[str, Source]] = {
    "": {"rules": "S", "spacing": "U", "chain_ratio": "U", "dangers_within": "N"},
    "buoy": dict.fromkeys(
        ("wind_area_m2", "current_area_m2", "focal_height", "least_depth", "chain_grade", "sinker_density"), "U"
    ),
    "lights": {"visibility_nm": "U", "background": "U", "eye_height": "S"},
}


def note_assumptions(waters: Waters, marks: Sequence[Mark], notes: Notes, *, leading: bool) -> None:
    given = waters.given
    for table, sources in _DEFAULTS.items():
        notes.assume_defaults(STUDY, getattr(given, table, given), sources, f"marks.{table}.".replace("..", "."))
    if given.highest_wave is None:
        notes.assume(STUDY, "marks.highest_wave / Hs", buoys.HIGHEST_WAVE_RATIO, "U", estimated=True)
    for key, least in (("wind_kn", mooring.STORM_KN), ("current_kn", mooring.LEAST_CURRENT_KN)):
        if getattr(given.buoy, key) is None:
            notes.assume(STUDY, f"marks.buoy.{key} ≥", least, "U", estimated=True)
    if given.position_accuracy is None and not given.catzoc:
        notes.assume(STUDY, "marks.position_accuracy", defence.POSITION_ACCURACY, "U")
        if zones := sorted({caveat.zone for caveat in waters.caveats if caveat.zone}):
            notes.assume(STUDY, "marks.catzoc", " / ".join(zones), "S")
    if any(mark.structure == "beacon" for mark in marks):
        notes.assume_defaults(STUDY, given.lights, {"beacon_height": "N"}, "marks.lights.")
    if leading:
        notes.assume_defaults(STUDY, given.leading, {"eye_height": "U", "tallest": "N"}, "marks.leading.")


def check_layout(plan: Plan, marks: Sequence[Mark], guides: Mapping[str, Sequence[Guide]], notes: Notes) -> None:
    waters = plan.waters
    for way, toes in zip(waters.fairways, plan.toes, strict=True):
        place = way.place(way.line.point(way.line.length / 2))
        own = [mark for mark in marks if mark.route == way.name]
        dry = toes.stations[(toes.dry & ~toes.taken).any(axis=0)]
        if dry.size:
            notes.find("toe_on_land", way.place(way.line.point(dry[0])), first=float(dry[0]), last=float(dry[-1]))
        if waters.bed.surveys and (blind := sum(mark.depth is None for mark in own)):
            notes.find("marks_unsurveyed", place, count=blind)
        if beacons := [mark for mark in own if mark.structure == "beacon" and not mark.edit]:
            notes.find("beacons", way.place(beacons[0].at), count=len(beacons), needed=waters.given.buoy.least_depth)
        for first, last in pairwise([0.0, *(guide.station for guide in guides[way.name]), way.line.length]):
            if last - first > plan.spacing + 1:
                middle = way.place(way.line.point((first + last) / 2))
                notes.find("marks_far_apart", middle, gap=last - first, spacing=plan.spacing)
        _check_shared(way, toes, [marks[guide.spot] for guide in guides[way.name]], place, notes)
        landlocked = way.name in plan.approaches and plan.approaches[way.name] is None
        if seems_reversed(waters, way, landlocked=landlocked):
            notes.find("route_seems_reversed", way.place(way.line.point(0)))
        elif landlocked:
            notes.find("no_safe_water", way.place(way.line.point(0)))
    for mark in marks:
        _check_mark(waters, mark, notes)
    if not waters.bed.surveys:
        notes.find("marks_without_survey", STUDY)
    if any(mark.structure == "buoy" and mark.mooring is None for mark in marks):
        notes.find("marks_without_depth", STUDY)


def _check_shared(way: Fairway, toes: Toes, guiding: Sequence[Mark], place: Place, notes: Notes) -> None:
    own = [mark for mark in guiding if mark.route == way.name and mark.side]
    for mark in (mark for mark in guiding if mark.route != way.name and mark.side):
        station, offset = (float(values[0]) for values in way.abreast([mark.at]))
        shared = toes.holds(toes.taken[0] & toes.taken[1], station) and 0 < station < way.line.length
        on_toe = np.abs(way.outline.edges(station) - offset).min() < SHARED_WITHIN
        if shared and on_toe and (offset > 0) != (mark.side == "starboard"):
            notes.find("buoyage_opposed", place, route=mark.route)
        for twin in own:
            later = (twin.number or 0) > (mark.number or 0)
            if later and twin.side != mark.side and math.dist(twin.at, mark.at) < SHARED_WITHIN:
                notes.find("junction_mark", way.place(twin.at), route=mark.route)


def _check_mark(waters: Waters, mark: Mark, notes: Notes) -> None:
    light = mark.lantern
    seen = NAUTICAL_MILE * min(light.luminous_nm, light.geographic_nm, waters.given.lights.visibility_nm)
    if light.seen_from > seen + 1:
        notes.find("light_short", mark.place, distance=light.seen_from, seen=seen)
    if mark.edit and shapely.intersects_xy(waters.navigable, *mark.at):
        notes.find("mark_in_channel", mark.place)
    design = waters.fairway(mark.route).reaches[0].depth
    if mark.kind == "safe_water" and design and mark.depth is not None and mark.depth < design:
        notes.find("safe_water_shoal", mark.place, depth=mark.depth, design=design)
    if mark.kind == "isolated_danger" and mark.edit != "added":
        notes.find("isolated_danger", mark.place)


def check_gates(waters: Waters, gates: Sequence[Gate], widenings: Sequence[Widening], notes: Notes) -> None:
    """One finding of each kind for a route, at its worst gate."""
    for way in waters.fairways:
        own = [gate for gate in gates if gate.part.name == way.name]
        if narrow := [gate for gate in own if gate.widening]:
            worst = max(narrow, key=lambda gate: gate.widening or 0)
            offered = next(widening.offered for widening in widenings if widening.part == worst.part)
            figures = {"clear": worst.clear_width, "required": worst.required_width, "offered": offered}
            notes.find("swing", _at(way, worst), count=len(narrow), gate=worst.number, **figures)
        if shoal := [gate for gate in own if gate.defends is False]:
            worst = min(shoal, key=lambda gate: (gate.defended_depth or 0) - (gate.depth or 0))
            figures = {"defended": worst.defended_depth, "depth": worst.depth}
            notes.find("depth_not_defended", _at(way, worst), count=len(shoal), gate=worst.number, **figures)
        if waters.bed.surveys and (unknown := [gate for gate in own if gate.defended_depth is None]):
            notes.find("defence_unknown", _at(way, unknown[0]), count=len(unknown))


def _at(way: Fairway, gate: Gate) -> Place:
    return way.place(way.line.point(gate.station))
