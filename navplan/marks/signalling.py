"""The signalling project as a whole."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import shapely

from navplan.channel.parts import Channel, TurningBasin
from navplan.channel.surface import Cut
from navplan.marks import checks, defence, lighting
from navplan.marks.audit import Audit, Inventory, audit
from navplan.marks.edits import Order, apply_edits
from navplan.marks.equipment import equip
from navplan.marks.layout import Plan
from navplan.marks.leading import leading_lines
from navplan.marks.network import from_seaward
from navplan.marks.parts import Gate, LeadingLine, Mark, Quantity, Widening
from navplan.marks.quantities import quantities
from navplan.marks.waters import Waters, waters_of
from navplan.notes import STUDY, Notes
from navplan.site import Site
from navplan.units import Point


@dataclass(frozen=True)
class Given:
    """What the study asks for, read and placed."""

    orders: tuple[Order, ...] = ()
    existing: Inventory | None = None


@dataclass(frozen=True)
class Dropped:
    draft: str
    at: Point


@dataclass(frozen=True)
class Signalling:
    """`spacing` is the greatest distance allowed between gates, and `spacing_by` what sets it."""

    marks: tuple[Mark, ...] = field(default=(), metadata={"figure": False})  # They have a key of their own.
    spacing: float | None = None
    spacing_by: str | None = None
    gates: tuple[Gate, ...] = ()
    widenings: tuple[Widening, ...] = ()
    leading_lines: tuple[LeadingLine, ...] = ()
    quantities: tuple[Quantity, ...] = ()
    dropped: tuple[Dropped, ...] = ()
    audit: Audit | None = None


def signal(
    site: Site,
    channels: Sequence[Channel],
    basins: Sequence[TurningBasin],
    given: Given,
    notes: Notes,
    occupied: Sequence[shapely.Geometry] = (),
    pockets: Sequence[Cut] = (),
) -> Signalling:
    """No mark stands in the `occupied` water, such as anchorages and berths."""
    if not channels:
        if given.orders or given.existing:
            raise site.study.error("marks", "there is no route to mark", "Add a route, or remove the marks' entries.")
        return Signalling()
    return mark_out(waters_of(site, channels, basins, occupied, pockets), given, notes)


def mark_out(waters: Waters, given: Given, notes: Notes) -> Signalling:
    waters = replace(waters, fairways=from_seaward(waters))
    spacing, cause = lighting.gate_spacing(waters)
    if cause != "spacing":
        notes.find("spacing_reduced", STUDY, spacing=spacing, cause_word=f"by_the_{cause}")
    plan = Plan(waters, spacing)
    spots, dropped = apply_edits(plan, given.orders)
    guides = {way.name: lighting.guiding(waters, way, spots) for way in waters.fairways}
    marks = equip(waters, spots, guides, spacing, notes)
    gates = tuple(defence.gates(waters, marks))
    widenings = tuple(defence.widenings(waters, gates))
    lines = tuple(leading_lines(waters, notes))
    checks.check_layout(plan, marks, guides, notes)
    checks.check_gates(waters, gates, widenings, notes)
    checks.note_assumptions(waters, marks, notes, leading=bool(lines))
    return Signalling(
        marks=marks,
        spacing=spacing,
        spacing_by=cause,
        gates=gates,
        widenings=widenings,
        leading_lines=lines,
        quantities=quantities(marks, lines),
        dropped=tuple(Dropped(spot.draft or spot.label, spot.at) for spot in dropped),
        audit=audit(waters, given.existing, spacing, notes) if given.existing else None,
    )
