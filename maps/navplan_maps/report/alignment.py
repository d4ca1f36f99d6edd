"""The chapter on alignment."""

from collections.abc import Iterator

from navplan.alignment.comparison import Alternative, Comparison
from navplan.result import Design
from navplan_maps.figures.alignment import alternatives_figure
from navplan_maps.report.blocks import Block, Drawing, Heading, Text
from navplan_maps.tables import Cell, Num, Table
from navplan_maps.text import Words

_COLUMNS = ("route", "length", "bends", "width", "depth", "volume", "rock_volume", "cost", "saving_m3", "saving")


def chapter(design: Design, words: Words) -> Iterator[Block]:
    routing = design.alignment
    if not (routing.comparisons or routing.no_go or routing.through or routing.rock):
        return
    yield Heading(1, words("alignment.title"))
    if routing.no_go or routing.through:
        yield _constraints(design, words)
    if routing.rock:
        yield Text(words("alignment.rock_line", volume=routing.rock_m3))
    for comparison in routing.comparisons:
        yield Heading(2, comparison.route)
        yield from blocks(comparison, words)
    if routing.comparisons:
        yield Text(words("alignment.method"), "note")


def _constraints(design: Design, words: Words) -> Table:
    entered = {found.values["area"] for found in design.findings if found.code == "no_go_entered"}
    missed = {found.values["point"] for found in design.findings if found.code == "point_missed"}
    rows: list[list[Cell]] = [
        [words("alignment.no_go"), name, words.word("no" if name in entered else "yes")]
        for name in dict.fromkeys(area.name for area in design.alignment.no_go)
    ]
    rows += [
        [words("alignment.through", within=it.within), it.name, words.word("no" if it.name in missed else "yes")]
        for it in design.alignment.through
    ]
    return Table([words("alignment.constraint"), "", words("alignment.kept")], rows)


def blocks(comparison: Comparison, words: Words) -> Iterator[Block]:
    yield Text(verdict(comparison, words))
    yield Drawing(alternatives_figure(comparison, words), words("alignment.caption"))
    yield routes_table(comparison, words)
    yield from (Text(line, "note") for line in (*faults(comparison, words), costs_line(comparison, words)))
    for finding in comparison.findings:
        yield Text(" ".join(words.finding(finding)), finding.severity, f"{words.word(finding.severity).capitalize()}.")
    if comparison.alternatives:
        best = comparison.alternatives[0]
        rows: list[list[Cell]] = [
            [str(number), Num(x), Num(y)] for number, (x, y) in enumerate(best.waypoints, start=1)
        ]
        yield Table([words("alignment.waypoint"), "E (m)", "N (m)"], rows)


def verdict(comparison: Comparison, words: Words) -> str:
    if not comparison.alternatives:
        return words("alignment.none")
    best, own = comparison.alternatives[0], comparison.own
    if abs(best.saving) <= 1e-4 * own.cost:
        return words("alignment.same")
    key = "alignment.less" if round(best.saving_m3) >= 0 else "alignment.more"
    line = words(key, volume=best.total_m3, difference=abs(best.saving_m3), length=best.length, own=own.length)
    return f"{line} {words('alignment.dearer')}" if best.saving < 0 else line


def _label(route: Alternative, words: Words) -> str:
    return words("alignment.rank", rank=route.rank) if route.rank else words("alignment.own")


def routes_table(comparison: Comparison, words: Words) -> Table:
    def span(values: tuple[float, float], decimals: int) -> str:
        return "–".join(dict.fromkeys(words.number(value, decimals) for value in values))

    routes = (comparison.own, *comparison.alternatives)
    rows: list[list[Cell]] = [
        [
            _label(route, words),
            Num(route.length, 0),
            Num(route.bends, 0),
            span(route.widths, 0),
            span(route.depths, 1),
            *(Num(value, 0) for value in (route.total_m3, route.rock_m3, route.cost)),
            *(Num(value if route.rank else None, 0) for value in (route.saving_m3, route.saving)),
        ]
        for route in routes
    ]
    shown = [index for index, key in enumerate(_COLUMNS) if key != "rock_volume" or any(it.rock_m3 for it in routes)]
    head = [words(f"alignment.{_COLUMNS[index]}") for index in shown]
    return Table(head, [[row[index] for index in shown] for row in rows], [1] if comparison.alternatives else [])


def faults(comparison: Comparison, words: Words) -> Iterator[str]:
    """For each route, the first finding of each kind that counts against it."""
    for route in (comparison.own, *comparison.alternatives):
        for code in dict.fromkeys(found.code for found in route.faults):
            first, *more = (found for found in route.faults if found.code == code)
            place = words.place(first.place).removeprefix(f"{comparison.route}, ") + (
                f" (+{len(more)})" if more else ""
            )
            yield f"{_label(route, words)} · {words.word(first.severity)} · {place}: {words.finding(first)[0]}"


def costs_line(comparison: Comparison, words: Words) -> str:
    costs = comparison.study.alignment
    return words("alignment.costs", soft=costs.soft_cost_m3, rock=costs.rock_cost_m3, sailing=costs.sailing_cost_km)
