"""The chapter on berths."""

from collections.abc import Iterator
from dataclasses import replace

from navplan.berths.parts import Bollards, MooredShip, SizedBerth
from navplan.methods.fenders import PLATE_MM
from navplan.result import Design
from navplan_maps.figures.berths import berth_plan, load_polars
from navplan_maps.report import berths_tables as tables
from navplan_maps.report.berths_tables import METHODS, columns
from navplan_maps.report.blocks import Block, Drawing, Heading, Row, Text, Working
from navplan_maps.report.formulas import line, worked
from navplan_maps.tables import Cell, Num, Table
from navplan_maps.text import Words

_CANDIDATES_LISTED = 5


def chapter(design: Design, words: Words) -> Iterator[Block]:
    if not design.berths:
        return
    yield Heading(1, words("berth.chapter"))
    yield summary_table(design, words)
    for berth in design.berths:
        yield Heading(2, berth.place.name)
        for section in (_layout, _energy, _fenders, _mooring):
            yield from section(berth, words)


def summary_table(design: Design, words: Words) -> Table:
    rows: list[list[Cell]] = [
        [
            berth.place.name,
            Num(berth.length, 1),
            Num(berth.pocket.depth),
            Num(berth.deck.level),
            Num(berth.energy.design_knm, 0),
            tables.fender_name(berth.fenders.chosen, words) if berth.fenders.chosen else "–",
            _bollards(berth.bollards, words),
            words.word(berth.verdict),
        ]
        for berth in design.berths
    ]
    head = columns(words, "berth", "length", "depth", "deck", "energy", "fender", "bollard", "verdict")
    return Table(head, rows, [index for index, berth in enumerate(design.berths) if berth.verdict != "holds"])


def _bollards(bollards: Bollards | None, words: Words) -> Cell:
    if bollards and bollards.count > 1:
        return words.format("{} × {:g}", bollards.count, bollards.size_t)
    return Num(bollards.size_t if bollards else None, 0)


def _layout(berth: SizedBerth, words: Words) -> Iterator[Block]:
    pocket = berth.pocket
    said = {"structure": words(f"berth.{berth.structure}"), "side": words.word(berth.side)}
    sentences = [words("berth.lies", heading=berth.heading_deg, length=berth.length, **said)]
    sentences.append(words("berth.pocket", width=pocket.width, depth=pocket.depth, level=pocket.dredge_level))
    sentences += [words("berth.least", least=pocket.least.depth)] if pocket.least else []
    sentences += [words("berth.tugs", reach=berth.tug_reach)] if berth.tug_room else []
    yield Text(" ".join(sentences))
    yield Drawing(berth_plan(berth, words), words("berth.plan_caption", vessel=berth.longest.hull.name))
    lines = [line(berth.required_length, words), line(pocket.required_depth, words), line(berth.deck.required, words)]
    yield Working(words("berth.layout_working", vessel=pocket.vessel), lines)
    yield Text(words("berth.layout_note", hs=pocket.hs, wave=words(f"berth.wave_{berth.deck.wave_from}")), "note")


def _energy(berth: SizedBerth, words: Words) -> Iterator[Block]:
    energy = berth.energy
    yield Heading(3, words("berth.energy"))
    said = {"approach": words(f"berth.approach_{energy.approach}"), "case": tables.case_name(energy.governing, words)}
    yield Text(
        words("berth.sized_by", angle=energy.angle_deg, method=METHODS[energy.method], energy=energy.design_knm, **said)
    )
    yield tables.energy_table(energy, words)
    yield Text(words("berth.energy_note"), "note")
    for method in energy.governing.by:
        case = max(energy.cases, key=lambda case: case.by[method].design_knm)
        terms = [term for term in case.by[method].terms.values() if term.source != "given"]
        yield worked(f"{METHODS[method]}: {tables.case_name(case, words)}", terms, words)
    if energy.risk:
        yield Text(tables.risk_line(energy.risk, words))


def _fenders(berth: SizedBerth, words: Words) -> Iterator[Block]:
    selection = berth.fenders
    yield Heading(3, words("berth.fenders"))
    holds = selection.chosen and not selection.chosen.failures
    yield Text(tables.fender_line(selection, words), "body" if holds else "violation")
    yield tables.candidates_table(selection, words, _CANDIDATES_LISTED)
    yield Text(words("berth.ranking", count=len(selection.candidates)), "note")
    if not (chosen := selection.chosen):
        return
    terms = [chosen.capacity, chosen.reaction, *filter(None, [chosen.spacing_limit])]
    if panel := chosen.panel:
        chains = (replace(chain.tension, symbol=words(f"berth.{chain.kind}_tension")) for chain in panel.chains)
        terms += [panel.pressure, *chains]
    if chosen.pile:
        terms += [chosen.pile.energy, chosen.pile.stress]
    title = words("berth.fender_working", case=tables.case_name(berth.energy.cases[chosen.case], words))
    yield worked(title, terms, words)
    yield Text(words("berth.factors_note"), "note")
    yield tables.particulars_table(chosen, words)
    if panel:
        yield Text(words("berth.plates", two=PLATE_MM[2], one=PLATE_MM[1], none=PLATE_MM[0]), "note")
    if selection.contacts:
        yield tables.contacts_table(selection, words)
        yield Text(words("berth.contacts_note"), "note")


def _mooring(berth: SizedBerth, words: Words) -> Iterator[Block]:
    yield Heading(3, words("berth.mooring"))
    yield Text(words("berth.flows", wind=berth.flows.wind, current=max(berth.flows.current)))
    # At low water the current presses hardest, and the wind is the same at any level.
    loads = [(ship.hull.name, load) for ship in berth.ships for load in ship.loads if load.level.name == "low"]
    yield tables.loads_table(loads, words)
    for method in dict.fromkeys(load.method for _, load in loads):
        vessel, load = max((pair for pair in loads if pair[1].method == method), key=lambda pair: pair[1].total_kn)
        case = tables.state(load.loading.name, load.level.name, words)
        yield worked(f"{METHODS[method]}: {vessel}, {case}", load.terms, words)
    yield Text(words("berth.loads_note"), "note")
    ship = max(berth.ships, key=lambda ship: ship.holding.pull_kn if ship.holding else float("inf"))
    polars = load_polars(ship.loads, berth.flows, words)
    yield Row([Drawing(svg, words(f"berth.{flow}_polar", vessel=ship.hull.name)) for flow, svg in polars.items()])
    yield Text(tables.bollards_line(berth.bollards, words), "body" if berth.bollards else "violation")
    yield from _lines(ship, words)


def _lines(ship: MooredShip, words: Words) -> Iterator[Block]:
    if not ship.holding:
        return
    yield tables.lines_table(ship.holding, words)
    yield Text(words("berth.lines_note", vessel=ship.hull.name), "note")
