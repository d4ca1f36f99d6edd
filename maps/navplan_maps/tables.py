"""The tables that describe one part of a design, ready for any medium."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from navplan.channel.parts import Depth, DepthCase, Part, Section, Squat, Width
from navplan.channel.volumes import Volumes
from navplan.notes import Term
from navplan_maps.text import Words, phrases


@dataclass(frozen=True)
class Num:
    """A figure of the design, and how finely to show it."""

    value: float | None
    decimals: int = 2


Cell: TypeAlias = str | Num


@dataclass(frozen=True)
class Table:
    """`strong` holds the indexes of the rows that are results."""

    head: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    strong: Sequence[int] = ()

    @property
    def numeric(self) -> list[bool]:
        """For each column, whether it holds figures."""
        return [any(isinstance(row[column], Num) for row in self.rows) for column in range(len(self.head))]


def shown(cell: Cell, words: Words) -> str:
    return cell if isinstance(cell, str) else words.number(cell.value, cell.decimals)


def mark(term: Term) -> str:
    """Its source's mark; none for what the study gives."""
    return "" if term.source == "given" else f"[{term.source}]"


def method(term: Term, words: Words) -> str:
    return words.word(term.method) if f"word.{term.method}" in phrases() else words.formula(term.method)


def describe(part: Part, words: Words) -> str:
    if part.curve is None:
        return words("label.straight", length=part.length, bearing=part.bearing_deg, slope=part.side_slope)
    side = words.word("starboard" if part.curve.turn_deg > 0 else "port")
    return words(
        "label.curve", turn=abs(part.curve.turn_deg), side=side, radius=part.curve.radius, slope=part.side_slope
    )


def case_label(case: DepthCase, words: Words) -> str:
    return words("label.case", vessel=case.vessel, direction=words.word(case.direction), speed=case.speed_kn)


def depth_table(depth: Depth, words: Words) -> Table:
    case = depth.governing

    def row(term: Term) -> list[Cell]:
        how = method(term, words) if term.symbol == "squat" or term.method in ("cap", "default") else ""
        return [words(f"depth.{term.symbol}"), f"{how} {mark(term)}".strip(), Num(term.value)]

    rows = [row(term) for term in case.terms.values()]
    summed = len(rows)
    rows += [
        [words("label.sum"), "", Num(case.total)],
        [words("label.required_depth"), "", Num(depth.required)],
        [words("label.given_depth" if depth.given else "label.design_depth"), "", Num(depth.built)],
        *(row(term) for term in depth.tolerances.values()),
        [words("label.dredge_level"), "", Num(depth.dredge_level)],
    ]
    return Table([words("label.depth"), case_label(case, words), "m"], rows, [summed, summed + 2, len(rows) - 1])


def width_table(width: Width, words: Words) -> Table:
    def how(term: Term) -> str:
        if "k" not in term.inputs:
            return f"{method(term, words)} {mark(term)}"
        times = "" if term.inputs["n"] == 1 else f"{term.inputs['n']} × "
        basis = words.word(str(term.inputs["class"])) if term.inputs["class"] else ""
        if term.symbol == "depth":
            basis = words.format("h/T {:.2f}", term.inputs["h/T"])
        return words.format("{}{}{:g} B {}", basis and f"{basis}: ", times, term.inputs["k"], mark(term)).strip()

    rows: list[list[Cell]] = [[words(f"width.{key}"), how(term), Num(term.value)] for key, term in width.terms.items()]
    rows += [
        [words("label.required_width"), "", Num(width.required)],
        [words("label.given_width" if width.given else "label.design_width"), "", Num(width.built)],
    ]
    lanes = words("label.one_lane" if width.lanes == 1 else "label.two_lanes", vessel=width.vessel)
    return Table([words("label.width"), lanes, "m"], rows, [len(rows) - 2, len(rows) - 1])


def adopted_squat(case: DepthCase) -> Squat | None:
    """None where the study gives the squat in metres: the formulas are then only for comparison."""
    return next((item for item in case.squats if item.adopted and case.terms["squat"].source != "given"), None)


def squat_table(case: DepthCase, words: Words) -> Table:
    adopted = adopted_squat(case)
    rows: list[list[Cell]] = [
        [
            f"{item.title} [{item.source}]",
            Num(item.value),
            words.word("adopted" if item is adopted else "yes" if item.fits else "no"),
            words.limits(", ".join(item.broken_limits)),
        ]
        for item in case.squats
    ]
    head = [words("label.squat"), "m", words("label.fits"), words("label.limits")]
    return Table(head, rows, [index for index, item in enumerate(case.squats) if item is adopted])


def conditions_table(part: Part, words: Words) -> Table:
    rows: list[list[Cell]] = []
    for item in part.conditions:
        pin = f" ({words.word('pinned')}; {words.word(item.computed)})" if item.pinned else ""
        point = words.word("stand_in") if item.stand_in else item.control_point or ""
        name = f"{words(f'width.{item.variable}')} ({words.word(item.unit)})"
        rows.append([name, Num(item.value), words.word(item.adopted) + pin, point])
    return Table([words(f"label.{key}") for key in ("variable", "value", "class", "control_point")], rows)


def volumes_table(volumes: Volumes, words: Words) -> Table:
    figures = {"cut": volumes.cut_m3, "slopes": volumes.slope_m3, "over": volumes.over_m3, "total": volumes.total_m3}
    rows: list[list[Cell]] = [[words(f"label.{key}"), Num(value, 0)] for key, value in figures.items()]
    if volumes.end_area_m3 is not None:
        rows.append([words("label.end_area"), Num(volumes.end_area_m3, 0)])
    rows.append([words("label.nodata"), Num(volumes.nodata_pct, 1)])
    return Table([words("label.dredging"), "m³"], rows, [3])


def section_table(section: Section, words: Words) -> Table:
    def overbank(side: str, depth: float, surveyed: bool) -> list[Cell]:
        return [words(f"label.overbank_{side}") + ("" if surveyed else f" ({words('label.not_surveyed')})"), Num(depth)]

    rows: list[list[Cell]] = [
        [words("label.mean_depth"), Num(section.mean_depth)],
        overbank("port", section.overbank_port, section.overbanks_surveyed[0]),
        overbank("starboard", section.overbank_starboard, section.overbanks_surveyed[1]),
        [words("label.outside_depth"), Num(section.outside_depth)],
        [words("label.trench_height"), Num(section.trench_height)],
        [words("label.area"), Num(section.area, 0)],
        [words("label.blockage"), Num(section.blockage, 3)],
    ]
    return Table([f"{words('label.section')}: {words.word(section.type)}", "m"], rows, [3])


def why_no_less(case: DepthCase, words: Words) -> str:
    given = {} if adopted_squat(case) else {"formula": words.word("given")}
    return words("label.last_failure", **vars(case.last_failure) | given) if case.last_failure else ""
