"""What a click shows, as plain data. The page builds it with `textContent`, so no text can become markup."""

from collections.abc import Sequence
from typing import Any

from navplan.channel.parts import Crossing, Part, Section, SwingingRoom, TurningBasin
from navplan.metocean.climate import Climate, DesignValue
from navplan.metocean.stations import Station
from navplan.notes import Finding, Place
from navplan.result import Design
from navplan_maps import overview, tables
from navplan_maps.roses import describe_design_value, rose, unit_of
from navplan_maps.tables import Cell, Num, Table
from navplan_maps.text import Words

Block = dict[str, Any]


def table_block(table: Table, words: Words) -> Block:
    rows = [[tables.shown(cell, words) for cell in row] for row in table.rows]
    numeric = [index for index, figures in enumerate(table.numeric) if figures]
    return {"table": [list(table.head), *rows], "strong": list(table.strong), "numeric": numeric}


class Popups:
    """Each method gives a popup: its title, and the blocks under it."""

    def __init__(self, design: Design, words: Words) -> None:
        self.design = design
        self.words = words

    def table(self, table: Table) -> Block:
        return table_block(table, self.words)

    def facts(self, heading: str, unit: str, **facts: Cell) -> Block:
        return self.table(Table([heading, unit], [[self.words(f"label.{key}"), cell] for key, cell in facts.items()]))

    def popup(self, title: str, *blocks: Block, place: Place | None = None) -> Block:
        found = [finding for finding in self.design.findings if finding.place == place]
        return {
            "title": title[:1].upper() + title[1:] if place and not place.route else title,
            "blocks": [*blocks, *self.findings(found)],
        }

    def judged(self, item: Part | TurningBasin | SwingingRoom | Crossing, *blocks: Block) -> Block:
        """Unless it holds, the title says so, and the findings stand above the figures."""
        verdict = self.design.verdict(item)
        popup = self.popup(self.words.place(item.place), *blocks, place=item.place) | {"verdict": verdict}
        if verdict == "holds":
            return popup
        title = f"{popup['title']} · {self.words.word(verdict)}"
        return popup | {"title": title, "blocks": [*popup["blocks"][len(blocks) :], *blocks]}

    def findings(self, findings: Sequence[Finding], *, placed: bool = False) -> list[Block]:
        return [
            {
                "finding": self.words.finding(finding),
                "severity": finding.severity,
                "label": self.words.word(finding.severity)
                + (f" · {self.words.place(finding.place)}" if placed else ""),
            }
            for finding in findings
        ]

    def part(self, part: Part) -> Block:
        words = self.words
        more = [self.table(tables.squat_table(part.depth.governing, words))]
        volumes = self.table(tables.volumes_table(self.design.dredging.of(part.place), words))
        more.append(
            {"row": [self.table(tables.conditions_table(part, words)), volumes]} if part.conditions else volumes
        )
        if part.quarters:
            more[:0] = [
                self.table(overview.verdicts_table([part], words)),
                self.table(overview.quarters_table([part], words)),
            ]
        least = words.number(part.least.depth if part.least else None)
        return self.judged(
            part,
            {"note": f"{tables.describe(part, words)}. {words('label.least_depth')}: {least} m."},
            {"note": tables.why_no_less(part.depth.governing, words)},  # The sum may lie well short of the depth.
            {
                "row": [
                    self.table(tables.depth_table(part.depth, words)),
                    self.table(tables.width_table(part.width, words)),
                ]
            },
            {"more": words("map.more"), "blocks": more},
            {"note": words("label.sources")},
        )

    def section(self, part: Part, section: Section) -> Block:
        profile = {
            "first": section.profile.first_offset,
            "step": section.profile.step,
            "cm": [None if depth is None else round(100 * depth) for depth in section.profile.depths],
            "half": round(section.toe_width / 2, 2),
            "depth": part.depth.built,
            "slope": part.side_slope,
            "band": [round(edge, 1) for edge in section.band],
            "overbanks": [round(section.overbank_port, 2), round(section.overbank_starboard, 2)],
            "dout": round(section.outside_depth, 2),
        }
        title = self.words("label.station", route=part.place.name, station=section.station)
        return self.popup(title, {"profile": profile}, self.table(tables.section_table(section, self.words)))

    def basin(self, basin: TurningBasin) -> Block:
        facts = self.facts(
            basin.vessel,
            "m",
            diameter=Num(basin.diameter, 1),
            required_diameter=Num(basin.required_diameter.value, 1),
            design_depth=Num(basin.depth),
            dredge_level=Num(basin.dredge_level),
            least_depth=Num(basin.least.depth if basin.least else None),
        )
        volumes = self.table(tables.volumes_table(self.design.dredging.of(basin.place), self.words))
        return self.judged(basin, {"row": [facts, volumes]})

    def anchorage(self, room: SwingingRoom) -> Block:
        least = Num(room.least.depth if room.least else None)
        facts = self.facts(
            room.vessel, "m", radius=Num(room.radius, 0), required_depth=Num(room.required_depth), least_depth=least
        )
        return self.judged(room, facts)

    def bridge(self, crossing: Crossing) -> Block:
        required = Num(crossing.required.value if crossing.required else None)
        facts = self.facts(crossing.vessel or "", "m", air_available=Num(crossing.available), air_required=required)
        return self.judged(crossing, facts)

    def control_point(self, point: Station) -> Block:
        roses = [
            self._rose(variable, climate, point.design_values[variable]) for variable, climate in point.climate.items()
        ]
        return self.popup(f"{self.words('label.control_point')} {point.name}", {"row": roses})

    def _rose(self, variable: str, climate: Climate, design_value: float) -> Block:
        words, (unit, size) = self.words, unit_of(variable)
        value = design_value / size
        block: Block = {"title": words(f"label.rose_{variable}")}
        if isinstance(climate, DesignValue):
            arrows = list(dict.fromkeys(climate.sector or ()))
            notes = [
                words("map.design_value", value=value, unit=words.word(unit)),
                *describe_design_value(climate, words),
            ]
            return {"rose": block | {"arrows": arrows, "inwards": variable != "current", "notes": notes}}
        bands = rose(climate, variable, words)
        notes = [
            words("map.exceeded", value=value, unit=words.word(unit), share=climate.exceedance_pct),
            words("map.ring", share=bands.shares.sum(axis=0).max()),
        ]
        return {"rose": block | {"shares": bands.shares.round(2).tolist(), "labels": bands.labels, "notes": notes}}
