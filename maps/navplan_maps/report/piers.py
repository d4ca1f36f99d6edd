"""The chapter on floating piers."""

from collections.abc import Iterator
from typing import Literal

from navplan.piers.loads import WANDER_DEG
from navplan.piers.parts import Floating, Mooring, SizedPier
from navplan.result import Design
from navplan.study.piers import Pier
from navplan_maps.answers import piers_tables as tables
from navplan_maps.answers.piers_tables import pier_heads
from navplan_maps.figures import piers as figures
from navplan_maps.overview import heads
from navplan_maps.report.blocks import Block, Drawing, Heading, Row, Text
from navplan_maps.report.formulas import worked
from navplan_maps.tables import Cell, Num, Table
from navplan_maps.text import Words

_STYLES: dict[str, Literal["holds", "violation", "warning"]] = {
    "holds": "holds",
    "fails": "violation",
    "unproven": "warning",
}


def chapter(design: Design, words: Words) -> Iterator[Block]:
    if not design.piers:
        return
    yield Heading(1, words("pier.chapter"))
    yield Text(words("pier.intro"))
    for pier in design.piers:
        floating, hull = pier.floating, pier.floating.given
        sizes = {"length": hull.length, "beam": hull.beam, "height": hull.height, "water": words.word(hull.water)}
        sizes |= {"lowest": floating.levels["lowest"], "highest": floating.levels["highest"]}
        text = words("pier.hull", heading=pier.heading_deg, depth=floating.depth, **sizes)
        yield Heading(2, pier.place.name)
        yield Text(text, _STYLES[pier.verdict], f"{words.word(pier.verdict).capitalize()}.")
        yield Drawing(figures.pier_plan(design, pier, words), words("pier.plan_caption"))
        yield from _stability(floating, words)
        if floating.design_load is not None:
            yield from _loads(floating, words)
        if floating.mooring:
            yield from _mooring(pier, floating.mooring, words)


def _stability(floating: Floating, words: Words) -> Iterator[Block]:
    hull = floating.given
    yield Heading(3, words("pier.stability"))
    carried = [(words("pier.every_loading"), hull.weights), *((item.name, item.weights) for item in hull.loadings)]
    rows: list[list[Cell]] = [
        [
            weight.name,
            name,
            Num(weight.mass_t),
            Num(hull.length / 2 if weight.from_aft is None else weight.from_aft, 3),
            Num(weight.off_centre, 3),
            Num(weight.above_keel, 3),
            Num(weight.free_surface_tm or None),
        ]
        for name, weights in carried
        for weight in weights
    ]
    yield Table(pier_heads(words, "weight", "loading", "mass", "from_aft", "off_centre", "above_keel", "slack"), rows)
    yield tables.stability_table(floating, words)
    afloat = [(laden, laden.stability) for laden in floating.loadings if laden.stability]
    for laden, stability in afloat:
        yield worked(words("pier.upright", loading=laden.name), (laden.draught, stability.km, stability.gm), words)
    if afloat:
        yield Drawing(figures.gz_graph(floating, words), words("pier.gz_caption"))


def _loads(floating: Floating, words: Words) -> Iterator[Block]:
    loaded = [(laden.name, laden.loads) for laden in floating.loadings if laden.loads]
    yield Heading(3, words("pier.loads"))
    yield Text(tables.loads_line(floating, words))
    yield Text(words("pier.loads_method"), "note")
    if isinstance(floating.given, Pier) and floating.given.directions == "climate":
        yield Text(words("pier.from_climate", wander=WANDER_DEG), "note")
    rows: list[list[Cell]] = [
        [name, words.word(flow), *map(Num, (shown.frontal_m2, shown.lateral_m2, shown.cl, shown.ct))]
        for name, loads in loaded
        for flow, shown in (("wind", loads.to_wind), ("current", loads.to_current))
    ]
    yield Table([*pier_heads(words, "loading", ""), "AT\n(m²)", "AL\n(m²)", "CL", "CT"], rows)
    for name, loads in loaded:
        yield worked(words("pier.abeam", loading=name), loads.abeam, words)
    yield tables.loads_table(floating, words)
    wind, current = figures.load_polars(floating, words)
    yield Row([Drawing(wind, words("pier.wind_caption")), Drawing(current, words("pier.current_caption"))])


def _mooring(pier: SizedPier, mooring: Mooring, words: Words) -> Iterator[Block]:
    yield Heading(3, words("pier.lines"))
    yield Text(tables.chain_line(mooring, words))
    yield Text(words("pier.lines_method", weight=mooring.weight, pretension=mooring.pretension), "note")
    yield tables.lines_table(mooring, words)
    yield worked(words("pier.strength"), (mooring.required, mooring.breaking_load), words)
    yield Drawing(figures.chain_profile(pier.floating, mooring, words), words("pier.profile_caption"))
    yield tables.riding_table(mooring, words)
    yield Text(words("pier.riding_note"), "note")
    rows: list[list[Cell]] = [
        [str(number), *(Num(value, 1) for value in line.coords[-1])] for number, line in enumerate(pier.lines, start=1)
    ]
    yield Table([words("pier.anchor"), *heads(words, "easting", "northing")], rows)
