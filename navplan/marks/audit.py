"""The audit of existing marks against a channel [N]."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from navplan.marks.defence import allowing_for_the_survey, least_depths
from navplan.marks.lighting import suits
from navplan.marks.mooring import moor
from navplan.marks.parts import Spot
from navplan.marks.waters import Fairway, Waters
from navplan.methods import buoys, lights
from navplan.methods.buoys import Side
from navplan.notes import STUDY, Notes, Place, Value
from navplan.study.marks import Structure
from navplan.text import plain
from navplan.units import SHORTFALL, Point

# A mark belongs to a channel within the first distance of its toe, or within the second if it is named as they are.
_REACH = (250.0, 1000.0)
_LEAST_BEND = math.radians(10)
_MARKS_A_BEND = 300.0
_CHECKS = {
    "toe": "the_distance_from_the_toe",
    "depth": "the_depth_defended",
    "colour": "colours",
    "number": "numbers",
    "light": "lights",
}
_GENERIC = re.compile(r"\b(lighted|light|buoy|daybeacon|beacon|boia|luminosa|cega|baliza|farolete|no?|\d+[a-z]?)\b|\W")


@dataclass(frozen=True)
class Standing:
    """An existing mark, as its file describes it. One that is not `lateral` is counted, and not judged."""

    at: Point
    name: str = ""
    number: int | None = None
    side: Side | None = None
    colour: str | None = None
    structure: Structure = "buoy"
    swing: float | None = None
    lateral: bool = True
    light: str | None = None

    @cached_property
    def character(self) -> lights.Character | None:
        """None also for a light that navplan has no notation for, such as a sectored one."""
        try:
            return lights.parse(self.light or "")
        except ValueError:
            return None


@dataclass(frozen=True)
class Inventory:
    """The marks to audit. `within` replaces the rule by which marks are taken to belong to a channel."""

    marks: tuple[Standing, ...]
    within: float | None
    toe_tolerance: float


@dataclass(frozen=True)
class Audited:
    """`side` is the one on which it stands. `off_toe` is positive outside the channel; None if it has no width."""

    name: str
    route: str
    number: int | None
    side: Side
    colour: str | None
    light: str | None
    structure: Structure
    at: Point
    station: float
    offset: float
    off_toe: float | None
    swing: float | None
    least: float | None
    faults: tuple[str, ...]


@dataclass(frozen=True)
class Audit:
    """`elsewhere` counts the lateral marks of other channels, and `not_lateral` the rest. `unchecked` names the
    checks that lacked what they need, for some marks or all."""

    marks: tuple[Audited, ...]
    elsewhere: int
    not_lateral: int
    unchecked: tuple[str, ...]


@dataclass(frozen=True)
class _Placed:
    mark: Standing
    way: Fairway
    station: float
    offset: float
    off_toe: float

    @property
    def side(self) -> Side:
        return "starboard" if self.offset > 0 else "port"

    @property
    def series(self) -> str:
        """Its name without its number and its kind, which the marks of one channel have in common."""
        return _GENERIC.sub("", plain(self.mark.name))

    @property
    def name(self) -> str:
        mark = self.mark
        return mark.name or (f"({mark.at[0]:.0f}, {mark.at[1]:.0f})" if mark.number is None else str(mark.number))


def audit(waters: Waters, inventory: Inventory, spacing: float, notes: Notes, *, has_width: bool = True) -> Audit:
    lateral = [mark for mark in inventory.marks if mark.lateral]
    placed = _belonging(list(_placed(waters, lateral)), inventory.within)
    swings = [_swing(waters, item) for item in placed]
    circles = [
        allowing_for_the_survey(waters, item.way.reach_at(item.station), item.mark.at, swing, 0)
        for item, swing in zip(placed, swings, strict=True)
    ]
    least, whole = least_depths(waters, circles)
    disordered = _disordered(placed)

    audited, unchecked = [], set() if has_width else {"toe"}
    if not any(item.mark.light for item in placed):  # Else one with none is taken to be unlit.
        unchecked.add("light")
    for index, item in enumerate(placed):
        mark, depth = item.mark, item.way.reach_at(item.station).depth
        faults = dict(_misdescribed(waters, item))
        if index in disordered:
            faults["audit_out_of_order"] = {"number": mark.number}
        if has_width and abs(item.off_toe) > inventory.toe_tolerance:
            faults["audit_off_toe" if item.off_toe > 0 else "audit_inside"] = {"distance": abs(item.off_toe)}
        if depth and least[index] < depth - SHORTFALL:
            faults["audit_depth"] = {"least": float(least[index]), "depth": depth}
        elif not (depth and whole[index]):
            unchecked.add("depth")
        unchecked |= {key for key in ("colour", "number") if getattr(mark, key) is None}
        if mark.light and not mark.character:
            unchecked.add("light")
            notes.find("audit_light_unread", Place("mark", item.name, at=mark.at), light=mark.light)
        for code, values in faults.items():
            notes.find(code, Place("mark", item.name, at=mark.at), **values)
        audited.append(
            Audited(
                name=item.name,
                route=item.way.name,
                number=mark.number,
                side=item.side,
                colour=mark.colour,
                light=mark.character.international if mark.character else mark.light,
                structure=mark.structure,
                at=mark.at,
                station=item.station,
                offset=item.offset,
                off_toe=item.off_toe if has_width else None,
                swing=None if math.isnan(swings[index]) else swings[index],
                least=float(least[index]) if whole[index] or "audit_depth" in faults else None,
                faults=tuple(code.removeprefix("audit_") for code in faults),
            )
        )
    for way in waters.fairways:
        _check_route(way, placed, [mark for mark in inventory.marks if not mark.lateral], spacing, notes)
        _check_lights(way, placed, notes)
    for check in sorted(unchecked):
        notes.find("audit_unchecked", STUDY, check_word=_CHECKS[check])
    if len(placed) < len(lateral):
        notes.find("audit_elsewhere", STUDY, count=len(lateral) - len(placed), audited=len(placed))
    return Audit(
        tuple(audited), len(lateral) - len(placed), len(inventory.marks) - len(lateral), tuple(sorted(unchecked))
    )


def _placed(waters: Waters, marks: Sequence[Standing]) -> Iterator[_Placed]:
    """Each on the route whose toe is nearest. Of routes that share a toe, the first."""
    options = [list(_along(way, marks)) for way in waters.fairways]
    order = [way.name for way in waters.fairways]
    nearest = (min(choices, key=lambda item: round(abs(item.off_toe))) for choices in zip(*options, strict=True))
    yield from sorted(nearest, key=lambda item: (order.index(item.way.name), item.station))


def _along(way: Fairway, marks: Sequence[Standing]) -> Iterator[_Placed]:
    stations, offsets = way.abreast([mark.at for mark in marks])
    abeam = np.clip(stations, 0, way.line.length)
    port, starboard = way.outline.edges(abeam)
    outside = np.where(offsets > 0, offsets - starboard, port - offsets)
    # Well beyond an end, its distance is from that end.
    beyond = np.abs(stations - abeam)
    outside = np.where(beyond > _REACH[0], np.hypot(beyond, np.maximum(outside, 0)), outside)
    for mark, *figures in zip(marks, stations.tolist(), offsets.tolist(), outside.tolist(), strict=True):
        yield _Placed(mark, way, *figures)


def _belonging(placed: Sequence[_Placed], within: float | None) -> list[_Placed]:
    near, far = (within, within) if within else _REACH
    series = {(item.way.name, item.series) for item in placed if item.off_toe <= near}
    # Beyond the route's end the channel may turn, so a mark there has no side to be judged by.
    beside = (item for item in placed if abs(item.station - item.way.within(item.station)) <= near)
    return [item for item in beside if item.off_toe <= far and (item.way.name, item.series) in series]


def _swing(waters: Waters, item: _Placed) -> float:
    """As its file gives it; else that of a mooring by the study's rules."""
    mark, reach = item.mark, item.way.reach_at(item.station)
    if mark.swing is not None or mark.structure == "beacon":
        return mark.swing or 0.0
    bed = waters.bed.depth_at(mark.at)
    depth = reach.depth if bed is None else max(bed, float(waters.dredged_to(*np.array([mark.at]).T)[0]), 0.1)
    return moor(waters, depth, reach.sea(mark.at)).swing.value


def _misdescribed(waters: Waters, item: _Placed) -> Iterator[tuple[str, dict[str, Value]]]:
    """Against the side on which it stands. With no side stated, its colour and number together may tell one."""
    mark, rules, side = item.mark, waters.given.rules, item.side
    wanted = buoys.colour(rules, side)
    miscoloured = mark.colour not in (None, wanted)
    misnumbered = mark.number is not None and mark.number % 2 != buoys.number(rules, side, 1) % 2
    if mark.side not in (None, side) or (mark.side is None and miscoloured and misnumbered):
        yield "audit_wrong_side", {"side_word": side}
    if miscoloured:
        yield "audit_wrong_colour", {"colour_word": mark.colour, "side_word": side, "wanted_word": wanted}
    if misnumbered:
        yield "audit_wrong_number", {"number": mark.number, "side_word": side, "rules": rules}
    if mark.character and not suits(
        waters, Spot("lateral", item.way.name, item.station, mark.at, side), mark.character
    ):
        yield "audit_wrong_light", {"light": mark.light, "side_word": side, "wanted_word": wanted}


def _disordered(placed: Sequence[_Placed]) -> set[int]:
    """The fewest marks without which the numbers of each side rise from seaward. 5 and 5A may follow each other."""
    rows: dict[tuple[str, str, Side], list[int]] = {}
    for index, item in enumerate(placed):
        if item.mark.number is not None:
            rows.setdefault((item.way.name, item.series, item.side), []).append(index)
    found = set()
    for row in rows.values():
        ranks = [(placed[index].mark.number or 0, _suffix(placed[index].mark.name)) for index in row]
        longest: list[list[int]] = []
        for at, rank in enumerate(ranks):
            before = [longest[k] for k in range(at) if ranks[k] < rank]
            longest.append([*sorted([[], *before], key=len, reverse=True)[0], row[at]])
        found |= set(row).difference(sorted(longest, key=len, reverse=True)[0])
    return found


def _suffix(name: str) -> str:
    return found[1].upper() if (found := re.search(r"\d([A-Za-z])\s*$", name)) else ""


def _check_route(
    way: Fairway, placed: Sequence[_Placed], others: Sequence[Standing], spacing: float, notes: Notes
) -> None:
    """A route is also served by any other mark on its edge, such as a junction's or another route's."""
    beside = _along(way, [*others, *(item.mark for item in placed if item.way is not way)])
    serving = [item for item in placed if item.way is way] + [item for item in beside if abs(item.off_toe) < 100]

    def gaps(items: Sequence[_Placed], most: float) -> list[tuple[float, float]]:
        stations = sorted([0.0, *(way.within(item.station) for item in items), way.line.length])
        return [(first, last) for first, last in pairwise(stations) if last - first > most + 1]

    def middle(first: float, last: float) -> Place:
        return way.place(way.line.point((first + last) / 2))

    bare = gaps(serving, spacing)
    for first, last in bare:
        notes.find("audit_gap", middle(first, last), first=first, last=last, spacing=spacing)
    for side in buoys.SIDES:  # Staggered marks leave each side twice the gap.
        for first, last in gaps([item for item in serving if item.side == side], 2 * spacing):
            if last - first - sum(end - start for start, end in bare if first <= start and end <= last) > spacing:
                notes.find("audit_side_gap", middle(first, last), first=first, last=last, side_word=side)
    for bend, reach in zip(way.line.elements, way.reaches, strict=True):
        marked = any(bend.start - _MARKS_A_BEND <= item.station <= bend.end + _MARKS_A_BEND for item in serving)
        if abs(bend.turn) >= _LEAST_BEND and not marked:
            notes.find("audit_unmarked_bend", reach.place, turn_deg=abs(math.degrees(bend.turn)))


def _check_lights(way: Fairway, placed: Sequence[_Placed], notes: Notes) -> None:
    """Many channels repeat one character on purpose, so that is remarked on once, and is no fault of a mark."""
    lit = [(item, item.mark.character) for item in placed if item.way is way and item.mark.character]
    rows = ([each for each in lit if each[0].side == side] for side in buoys.SIDES)
    alike = [
        (one, other)
        for row in rows
        for (one, first), (other, second) in pairwise(row)
        if not lights.distinguishable(first, second)
    ]
    if alike:
        one, other = alike[0]
        notes.find("audit_lights_alike", way.place(one.mark.at), count=len(alike), one=one.name, other=other.name)
