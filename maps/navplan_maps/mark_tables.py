"""The tables of a signalling project, ready for any medium."""

from collections.abc import Callable, Sequence
from typing import Any

from navplan.marks.audit import Audit
from navplan.marks.parts import Gate, Lantern, LeadingLine, Mark, Quantity, Tower, Widening
from navplan.marks.signalling import Signalling
from navplan_maps.overview import part_name
from navplan_maps.tables import Cell, Num, Table
from navplan_maps.text import Words

Sign = Mark | Tower

POSITIONS = ("label", "kind", "easting", "northing", "latitude", "longitude", "bed")
LIGHTS = ("label", "light_pt", "light", "phases", "needed", "intensity", "luminous", "geographic")
MOORINGS = ("label", "water", "chain", "chain_mm", "sinker", "low_water", "swing", "least")
BEACONS = ("label", "kind", "colour", "topmark", "bed", "height", "focal")
TOWERS = ("label", "easting", "northing", "latitude", "longitude", "focal", "light", "needed")
EVERYTHING = (
    *("label", "name", "route", "kind", "body", "colour", "topmark", "station", "easting", "northing", "latitude"),
    *("longitude", "bed", "light_pt", "light", "phases", "seen_from", "needed", "intensity", "peak", "nominal"),
    *("luminous", "geographic", "focal", "height", "chain", "chain_mm", "sinker", "swing", "least", "edit", "draft"),
)


def heads(words: Words, *keys: str) -> list[str]:
    return [words(f"mark_head.{key}") for key in keys]


def kind(mark: Mark, words: Words) -> str:
    return words(f"mark_kind.{mark.side or mark.kind}")


def colour(bands: str, words: Words) -> str:
    return "-".join(map(words.word, bands.split("-")))


def character(light: Lantern, words: Words) -> str:
    return light.character.portuguese if words.language == "pt" else light.character.international


def cells(sign: Sign, words: Words, line: LeadingLine | None = None) -> dict[str, Cell]:
    """All that is known of a mark, or of a leading line's tower, by column."""
    light = sign.lantern
    found: dict[str, Cell] = {
        "label": sign.label,
        "name": sign.name,
        "easting": Num(sign.at[0], 1),
        "northing": Num(sign.at[1], 1),
        "latitude": words.formula(sign.position.latitude),
        "longitude": words.formula(sign.position.longitude),
        "bed": Num(sign.depth, 1),
        "light": light.character.international,
        "light_pt": light.character.portuguese,
        "phases": " ".join(words.format("{:g} ({:g})", *phase) for phase in light.phases),
        "seen_from": Num(light.seen_from, 0),
        "needed": Num(light.needed_cd, 2),
        "intensity": Num(light.intensity_cd, 1),
        "peak": Num(light.peak_cd, 1),
        "nominal": Num(light.nominal_nm, 1),
        "luminous": Num(light.luminous_nm, 1),
        "geographic": Num(light.geographic_nm, 1),
        "focal": Num(light.focal_height, 1),
        "height": Num(sign.height, 1),
    }
    if isinstance(sign, Tower):
        assert line is not None
        rank = "front" if sign is line.front else "rear"
        return found | {"route": line.part.name, "kind": words(f"mark_kind.{rank}"), "body": words("mark_body.tower")}
    found |= {
        "route": sign.route,
        "kind": kind(sign, words),
        "body": words(f"mark_body.{sign.shape}"),
        "colour": colour(sign.colour, words),
        "topmark": words(f"mark_top.{sign.topmark}"),
        "station": Num(sign.station, 0),
        "least": Num(sign.least, 1),
        "edit": words(f"marks.{sign.edit}") if sign.edit else "",
        "draft": sign.draft or "",
    }
    if mooring := sign.mooring:
        found |= {
            "water": Num(sign.swing.number("H"), 1),
            "chain": Num(mooring.chain_length, 1),
            "chain_mm": Num(mooring.chain_mm, 1),
            "sinker": Num(mooring.sinker_kg, 0),
            "low_water": Num(mooring.low_water_swing, 1),
            "swing": Num(sign.swing.value, 1),
        }
    return found


def signs(marks: Sequence[Mark], lines: Sequence[LeadingLine], columns: Sequence[str], words: Words) -> Table:
    order = list(dict.fromkeys(mark.route for mark in marks))
    ranked = sorted(marks, key=lambda mark: (order.index(mark.route), _rank(mark), mark.number or 0))
    rows = [cells(mark, words) for mark in ranked]
    rows += [cells(tower, words, line) for line in lines for tower in (line.front, line.rear)]
    return Table(heads(words, *columns), [[row.get(column, "") for column in columns] for row in rows])


def _rank(mark: Mark) -> int:
    return {"safe_water": 0, "lateral": 1}.get(mark.kind, 2)


def _table(items: Sequence[Any], words: Words, strong: Sequence[int] = (), **columns: Callable[[Any], Cell]) -> Table:
    return Table(heads(words, *columns), [[cell(item) for cell in columns.values()] for item in items], strong)


def kinds(marks: Sequence[Mark], words: Words) -> Table:
    groups: dict[tuple[str, ...], list[Mark]] = {}
    for mark in sorted(marks, key=lambda mark: (_rank(mark), mark.side or mark.kind, mark.structure)):
        groups.setdefault((mark.kind, mark.colour, mark.shape), []).append(mark)
    return _table(
        list(groups.values()),
        words,
        kind=lambda group: kind(group[0], words),
        body=lambda group: words(f"mark_body.{group[0].shape}"),
        colour=lambda group: colour(group[0].colour, words),
        topmark=lambda group: words(f"mark_top.{group[0].topmark}"),
        count=lambda group: Num(len(group), 0),
    )


def edits(signalling: Signalling, words: Words) -> Table:
    rows = [(mark.edit, mark.draft or "", mark.label, mark.at) for mark in signalling.marks if mark.edit]
    return _table(
        [*rows, *(("dropped", gone.draft, "", gone.at) for gone in signalling.dropped)],
        words,
        edit=lambda row: words(f"marks.{row[0]}"),
        draft=lambda row: row[1],
        label=lambda row: row[2],
        easting=lambda row: Num(row[3][0], 1),
        northing=lambda row: Num(row[3][1], 1),
    )


def gates(found: Sequence[Gate], words: Words) -> Table:
    return _table(
        found,
        words,
        [index for index, gate in enumerate(found) if gate.defends is False],
        gate=lambda gate: str(gate.number),
        marks=lambda gate: ", ".join(gate.marks),
        station=lambda gate: Num(gate.station, 0),
        width=lambda gate: Num(gate.width, 1),
        required=lambda gate: Num(gate.required_width, 1),
        clear=lambda gate: Num(gate.clear_width, 1),
        lacks=lambda gate: Num(gate.widening, 1),
        depth=lambda gate: Num(gate.depth, 1),
        defended=lambda gate: Num(gate.defended_depth, 1),
    )


def widenings(found: Sequence[Widening], words: Words) -> Table:
    return _table(
        found,
        words,
        route=lambda offer: offer.part.name,
        part=lambda offer: part_name(offer.part, words),
        width=lambda offer: Num(offer.built, 1),
        required=lambda offer: Num(offer.required, 1),
        widening=lambda offer: Num(offer.widening, 1),
        offered=lambda offer: Num(offer.offered, 0),
    )


def leading_lines(lines: Sequence[LeadingLine], words: Words) -> Table:
    return _table(
        lines,
        words,
        label=lambda line: line.label,
        part=lambda line: words.place(line.part),
        bearing=lambda line: Num(line.bearing_deg, 2),
        near=lambda line: Num(line.near, 0),
        far=lambda line: Num(line.far, 0),
        apart=lambda line: Num(line.apart, 0),
        separation=lambda line: words.format(
            "{:.1f}–{:.1f}", line.least_separation_mrad, line.greatest_separation_mrad
        ),
        offset=lambda line: Num(line.offset.value, 1),
        share=lambda line: Num(line.offset_pct, 0),
        rating=lambda line: words(f"marks.{line.rating}"),
    )


def quantities(bill: Sequence[Quantity], words: Words) -> Table:
    def variety(entry: Quantity) -> str:
        named = []
        if entry.item in ("buoy", "beacon"):
            which, bands, shape = entry.variety
            named = [words(f"mark_kind.{which}"), colour(bands, words)]
            named += [words(f"mark_body.{shape}")] if entry.item == "buoy" else []
        elif entry.variety:
            named = [words(f"{'mark_top' if entry.item == 'topmark' else 'word'}.{entry.variety[0]}")]
        if entry.size is not None:
            named.append(words.format("{:,g} {}", entry.size, words(f"mark_item.{entry.size_unit}")))
        return "; ".join(named)

    return _table(
        bill,
        words,
        item=lambda entry: words(f"mark_item.{entry.item}"),
        variety=variety,
        amount=lambda entry: Num(entry.amount, int(entry.unit == "m")),
        unit=lambda entry: words(f"mark_item.{entry.unit}"),
    )


def audited(audit: Audit, words: Words) -> Table:
    return _table(
        audit.marks,
        words,
        name=lambda mark: mark.name,
        side=lambda mark: words.word(mark.side),
        light=lambda mark: mark.light or "",
        station=lambda mark: Num(mark.station, 0),
        off_toe=lambda mark: Num(mark.off_toe, 0),
        least=lambda mark: Num(mark.least, 1),
        faults=lambda mark: ", ".join(words(f"mark_fault.{fault}") for fault in mark.faults or ("none",)),
    )


def audit_line(audit: Audit, rules: str, words: Words) -> str:
    return words(
        "marks.audit_intro",
        count=len(audit.marks),
        buoys=sum(mark.structure == "buoy" for mark in audit.marks),
        rules=rules,
        faulty=sum(bool(mark.faults) for mark in audit.marks),
        elsewhere=audit.elsewhere,
        others=audit.not_lateral,
    )
