"""The engineer's edits: pinning, moving, adding and dropping marks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from navplan.errors import InputError
from navplan.marks.layout import SHARED_WITHIN, Anchor, Changes, Plan
from navplan.marks.parts import Spot, Wish
from navplan.marks.waters import Waters
from navplan.methods import buoys
from navplan.methods.buoys import Side
from navplan.study.marks import Kind
from navplan.units import Point

# A position names the mark that stands within this distance of it.
_NAMED_WITHIN = 30.0
_ONE_SPOT = 2.0
# No lateral mark stands further than this from its channel, and no other mark further than that.
_FURTHEST = (1000.0, 20_000.0)


@dataclass(frozen=True)
class Order:
    """One edit, in the study's CRS. With no `mark` it makes a new one; a wish with no `edit` drops the mark."""

    wish: Wish
    mark: str | Point | None = None
    at: Point | None = None
    kind: Kind = "lateral"


def apply_edits(plan: Plan, orders: Sequence[Order]) -> tuple[list[Spot], list[Spot]]:
    """The marks as edited, and those dropped.

    A label names a mark of the draft. A position may also name one that the other edits have given rise to.
    """
    waters, spots = plan.waters, plan.draft
    new = [(order, _placed(waters, order)) for order in orders if order.mark is None]
    waiting = [order for order in orders if order.mark is not None]
    edited: dict[Spot, Spot | None] = {}
    for attempt in range(len(waiting) + 1) if orders else ():
        named = [(order, _named(order, spots, waters)) for order in waiting]
        waiting = [order for order, spot in named if spot is None]
        if attempt and len(waiting) == len(named):
            raise _error(
                waters, waiting[0], f"no mark stands within {_NAMED_WITHIN:.0f} m of it", "Check the position."
            )
        for order, spot in named:
            if spot is None:
                continue
            if spot.wish.edit or any(other.at == spot.at for other in edited):
                raise _error(waters, order, f"mark {spot.label} is edited twice", "Keep one edit for each mark.")
            edited[spot] = _placed(waters, order, spot) if order.wish.edit else None
        spots = plan.edited(_changes(edited, new))
        if not waiting:
            break
    for spot in spots:
        for other in spots if spot.wish.edit else ():
            if other is not spot and math.dist(other.at, spot.at) < _ONE_SPOT:
                found = f"mark {other.label} stands there already"
                raise waters.study.error(spot.wish.place, found, "Pin, move or drop that one instead.")
    return spots, [was for was, now in edited.items() if now is None]


def _error(waters: Waters, order: Order, found: str, remedy: str) -> InputError:
    return waters.study.error(order.wish.place, found, remedy)


def _named(order: Order, spots: Sequence[Spot], waters: Waters) -> Spot | None:
    if isinstance(order.mark, str):
        for spot in spots:
            if spot.label == order.mark:
                return spot
        numbers = [spot.number for spot in spots if spot.number]
        known = [f"{min(numbers)} to {max(numbers)}"] if numbers else []
        known += [spot.label for spot in spots if not spot.number]
        remedy = f"Edits name the marks as they are before any edit: {', '.join(known)}."
        raise _error(waters, order, f"the draft has no mark {order.mark}", remedy)
    at = order.mark
    assert at is not None
    nearest = min(spots, key=lambda spot: math.dist(spot.at, at), default=None)
    return nearest if nearest and math.dist(nearest.at, at) <= _NAMED_WITHIN else None


def _placed(waters: Waters, order: Order, was: Spot | None = None) -> Spot:
    if order.at is None:
        assert was is not None
        return replace(was, wish=order.wish)
    kind, shown = was.kind if was else order.kind, f"({order.at[0]:.0f}, {order.at[1]:.0f})"
    depth = waters.bed.depth_at(order.at)
    if depth is not None and depth <= 0:
        found = f"{shown} is on land, or on ground that dries {abs(depth):.1f} m"
        raise _error(waters, order, found, "Give a position in the water.")
    way = waters.fairway(was.route) if was else waters.nearest(order.at)[0]
    station, offset = (float(values[0]) for values in way.abreast([order.at]))
    away = math.hypot(station - way.within(station), offset)
    if away > _FURTHEST[kind != "lateral"] + way.widest / 2:
        raise _error(waters, order, f"{shown} lies {away:,.0f} m from {way.name}", "Check the position and its crs.")
    side: Side | None = None
    if kind == "lateral":
        side, station = "starboard" if offset > 0 else "port", way.within(station)
        if abs(offset) < _ONE_SPOT:
            raise _error(waters, order, f"{shown} is on the axis", "A lateral mark stands to one side of it.")
        if was and was.side != side:
            found = f"it takes {was.side} mark {was.label} to the {side} side"
            raise _error(waters, order, found, "Drop it, and add a mark there.")
    spot = was or Spot(kind, way.name, station, order.at)
    return replace(spot, station=station, at=order.at, side=side, wish=order.wish)


def _changes(edited: dict[Spot, Spot | None], new: Sequence[tuple[Order, Spot]]) -> Changes:
    gates: dict[tuple[str, float], dict[Side, Spot | None]] = {}
    for was, now in edited.items():
        if was.side:
            gates.setdefault((was.route, was.station), {})[was.side] = now
    anchors = [anchor for (route, station), sides in gates.items() for anchor in _anchors(route, station, sides)]
    for order, spot in new:
        if order.wish.edit == "pinned":
            assert spot.side
            anchors.append(Anchor(spot.route, spot.station, {spot.side: spot}))
    return Changes(
        _paired(anchors),
        list(gates),
        {str(was.draft): now for was, now in edited.items() if not was.side},
        [spot for order, spot in new if order.wish.edit == "added"],
    )


def _anchors(route: str, station: float, sides: dict[Side, Spot | None]) -> Iterator[Anchor]:
    """A gate follows its moved mark. If both of its marks are edited, each stands where it is told."""
    kept = {side: spot for side, spot in sides.items() if spot}
    if not kept:
        yield Anchor(route, station, sides)
    elif len(kept) == 2 and abs(kept["port"].station - kept["starboard"].station) < SHARED_WITHIN:
        yield Anchor(route, kept["port"].station, kept)
    else:
        for side, spot in kept.items():
            yield Anchor(route, spot.station, dict.fromkeys(sides) | {side: spot})


def _paired(anchors: Sequence[Anchor]) -> list[Anchor]:
    """Two that are abreast, and fix opposite sides, are one gate."""
    found: list[Anchor] = []
    for anchor in sorted(anchors, key=lambda anchor: (anchor.route, anchor.station)):
        last = found[-1] if found and found[-1].route == anchor.route else None
        abreast = last and anchor.station - last.station < SHARED_WITHIN
        if last and abreast and not any(last.sides.get(side) and anchor.sides.get(side) for side in buoys.SIDES):
            both = {side: last.sides.get(side) or anchor.sides.get(side) for side in (*last.sides, *anchor.sides)}
            found[-1] = replace(last, sides=both)
        else:
            found.append(anchor)
    return found
