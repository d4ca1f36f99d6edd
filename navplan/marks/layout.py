"""Where every mark stands: the draft, and then the draft as the engineer has edited it."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from navplan.marks import others
from navplan.marks.dangers import dangers
from navplan.marks.gates import Toes, gate_stations, survey_toes
from navplan.marks.network import open_ends
from navplan.marks.parts import Spot
from navplan.marks.waters import Fairway, Waters
from navplan.methods import buoys
from navplan.methods.buoys import Side

_LEAST_MERGE = 100.0
# Two routes' marks that stand closer than this are one mark.
SHARED_WITHIN = 30.0
# A junction's mark stands for both routes' lateral marks within this distance.
JUNCTION_SERVES = 100.0
_LETTERS = {"safe_water": "A", "isolated_danger": "D", "special": "S"} | dict.fromkeys(buoys.PREFERRED_HAND, "J")


@dataclass(frozen=True)
class Anchor:
    """A gate that the engineer has fixed. A side holds its mark, or None to stay empty; one left out is filled."""

    route: str
    station: float
    sides: Mapping[Side, Spot | None]


@dataclass(frozen=True)
class Changes:
    """`replaced` holds, by draft label, what becomes of marks that are not lateral. `added` ones move no other."""

    anchors: Sequence[Anchor] = ()
    vacated: Sequence[tuple[str, float]] = ()
    replaced: Mapping[str, Spot | None] = field(default_factory=dict)
    added: Sequence[Spot] = ()


class Plan:
    """The toes and the bed are searched once, however often the gates are then spaced."""

    def __init__(self, waters: Waters, spacing: float) -> None:
        self.waters = waters
        self.spacing = spacing
        self.toes = survey_toes(waters)
        self.approaches = {way.name: others.safe_water(waters, way, spacing) for way in open_ends(waters)}
        forks = others.junctions(waters)
        laterals = self._laterals(Changes(), forks)
        rest = [*filter(None, self.approaches.values()), *forks, *others.basin_marks(waters, [*laterals, *forks])]
        self._others = [replace(spot, draft=spot.label) for spot in _lettered([*rest, *dangers(waters)])]
        self.draft = [replace(spot, draft=spot.label) for spot in laterals] + self._others

    def edited(self, changes: Changes) -> list[Spot]:
        kept = [changes.replaced.get(spot.label, spot) for spot in self._others]
        rest = [*filter(None, kept), *(spot for spot in changes.added if spot.kind != "lateral")]
        drafted = {(spot.route, spot.at): spot.label for spot in self.draft}
        laterals = self._laterals(changes, [spot for spot in rest if spot.kind in buoys.PREFERRED_HAND])
        laterals = [replace(spot, draft=spot.draft or drafted.get((spot.route, spot.at))) for spot in laterals]
        return laterals + _lettered(rest)

    def _laterals(self, changes: Changes, forks: Sequence[Spot]) -> list[Spot]:
        """Gates and numbers run on from route to route, so that each is unique in the study."""
        rules, spots, gate = self.waters.given.rules, list[Spot](), 0
        for way, toes in zip(self.waters.fairways, self.toes, strict=True):
            gates = list(self._gates(way, toes, changes, forks, tuple(spots)))
            for spot in changes.added:
                if spot.kind == "lateral" and spot.route == way.name:
                    _join(gates, spot)
            for marks in sorted(filter(None, gates), key=lambda marks: marks[0].station):
                gate += 1
                for spot in marks:
                    assert spot.side
                    number = buoys.number(rules, spot.side, gate)
                    spots.append(replace(spot, gate=gate, number=number, label=str(number)))
        return spots

    def _gates(
        self, way: Fairway, toes: Toes, changes: Changes, forks: Sequence[Spot], earlier: Sequence[Spot]
    ) -> Iterator[list[Spot]]:
        given, free = self.waters.given, toes.free
        merge = min(given.merge_within or max(way.longest_ship, _LEAST_MERGE), self.spacing / 2)
        anchors = [anchor for anchor in changes.anchors if anchor.route == way.name]
        fixed = [anchor.station for anchor in anchors]
        vacated = [station for route, station in changes.vacated if route == way.name]
        stations = gate_stations(way, toes, self.spacing, merge, fixed, vacated)
        anchors += [Anchor(way.name, station, {}) for station in stations if station not in fixed]
        along = np.array([anchor.station for anchor in anchors])
        for anchor, ends in zip(anchors, np.transpose(way.line.locate(along, way.outline.edges(along))), strict=True):
            marks, station = [], anchor.station
            for index, (side, (x, y)) in enumerate(zip(buoys.SIDES, ends.tolist(), strict=True)):
                spot = Spot("lateral", way.name, station, (x, y), side)
                if side in anchor.sides:
                    marks.append(anchor.sides[side])
                elif toes.holds(free[index], station) and not _is_served(spot, earlier, forks):
                    marks.append(spot)
            yield list(filter(None, marks))


def _is_served(spot: Spot, earlier: Sequence[Spot], forks: Sequence[Spot]) -> bool:
    twins = (other for other in earlier if other.side == spot.side)
    return any(math.dist(other.at, spot.at) < SHARED_WITHIN for other in twins) or any(
        math.dist(fork.at, spot.at) < JUNCTION_SERVES and _same_hand(spot, fork) for fork in forks
    )


def _same_hand(spot: Spot, fork: Spot) -> bool:
    """A junction's mark is passed on one hand in the preferred route, and on the other in the other."""
    return (spot.side == buoys.PREFERRED_HAND[fork.kind]) == (spot.route == fork.route)


def _join(gates: list[list[Spot]], spot: Spot) -> None:
    """An added mark completes a gate that lacks it, or else is a gate by itself."""
    for marks in gates:
        if len(marks) == 1 and marks[0].side != spot.side and abs(marks[0].station - spot.station) < SHARED_WITHIN:
            marks.insert(int(spot.side == "starboard"), spot)
            return
    gates.append([spot])


def _lettered(spots: Sequence[Spot]) -> list[Spot]:
    counts: Counter[str] = Counter()
    found = []
    for spot in spots:
        letter = spot.label[:1] or _LETTERS.get(spot.kind, "C")
        counts[letter] += 1
        found.append(replace(spot, label=f"{letter}{counts[letter]}"))
    return found
