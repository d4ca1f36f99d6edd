"""The tables of one floating pier, for the calculator and for the report."""

from collections.abc import Callable

from navplan.piers.parts import Attitude, Floating, Laden, LoadCase, Mooring, Stability
from navplan.result import Design
from navplan.units import KNOT
from navplan_maps.overview import verdict
from navplan_maps.tables import Cell, Num, Table
from navplan_maps.text import Words


def pier_heads(words: Words, *keys: str) -> list[str]:
    return [words(f"pier_head.{key}") if key else "" for key in keys]


def piers_table(design: Design, words: Words) -> Table:
    """A row for each loading of each pier, for a summary."""
    rows: list[list[Cell]] = []
    for pier in design.piers:
        mooring = pier.floating.mooring
        for laden in pier.floating.loadings:
            afloat = laden.stability
            figures = (laden.draught.value, afloat.gm.value, afloat.greatest_gz) if afloat else (None,) * 3
            load = Num(laden.loads.worst.total if laden.loads else None, 1)
            whole = Num(mooring.chain_mm if mooring else None, 1), words.word(pier.verdict)
            first = laden is pier.floating.loadings[0]
            rows.append(
                [pier.place.name * first, laden.name, *map(Num, figures), load, *(whole if first else ("", ""))]
            )
    keys = "pier", "loading", "draught", "gm", "gz", "load", "size"
    return Table([*pier_heads(words, *keys), words("head.verdict")], rows)


def _vanishing(stability: Stability | None) -> Cell:
    if stability and stability.vanishing_deg is None and stability.arms[-1] > 0:
        return f"> {len(stability.arms) - 1}"
    return Num(stability.vanishing_deg if stability else None, 1)


def stability_table(floating: Floating, words: Words) -> Table:
    """A column for each loading."""
    least = floating.given.criteria

    def row(key: str, figure: Callable[[Laden], float | None], decimals: int = 3, need: str = "") -> list[Cell]:
        return [words(f"pier.{key}"), need, *(Num(figure(laden), decimals) for laden in floating.loadings)]

    def afloat(figure: Callable[[Stability], float | None]) -> Callable[[Laden], float | None]:
        return lambda laden: figure(laden.stability) if laden.stability else None

    def at_rest(figure: Callable[[Attitude], float]) -> Callable[[Laden], float | None]:
        return afloat(lambda stability: figure(stability.attitude) if stability.attitude else None)

    rows = [
        row("mass", lambda laden: laden.mass_t, 2),
        row("from_aft", lambda laden: laden.centre[0]),
        row("off_centre", lambda laden: laden.centre[1]),
        row("kg", lambda laden: laden.centre[2]),
        row("draught", lambda laden: laden.draught.value if laden.stability else None),
        row("trim", at_rest(lambda rest: rest.trim)),
        row("list", at_rest(lambda rest: rest.heel_deg), 1),
        row("freeboard", at_rest(lambda rest: rest.freeboard), need="> 0"),
        row("gm", afloat(lambda item: item.gm.value), need=words.format("≥ {:.2f}", least.gm)),
        row("gz", afloat(lambda item: item.greatest_gz), need=words.format("≥ {:.2f}", least.gz)),
        row("gz_angle", afloat(lambda item: item.greatest_gz_deg), 1, words.format("≥ {:g}", least.gz_angle_deg)),
        row("deck_edge", afloat(lambda item: item.deck_edge_deg), 1),
        [words("pier.vanishing"), "", *(_vanishing(laden.stability) for laden in floating.loadings)],
    ]
    rows.append([words("pier.stability"), "", *(verdict(laden.holds, words) for laden in floating.loadings)])
    head = [*pier_heads(words, "", "criterion"), *(laden.name for laden in floating.loadings)]
    return Table(head, rows, [len(rows) - 1])


def loads_line(floating: Floating, words: Words) -> str:
    wind, current = floating.wind_speed, floating.current_speed
    speeds = {"wind": wind, "wind_kn": wind / KNOT, "current": current, "current_kn": current / KNOT}
    return words("pier.design_load", load=floating.design_load, **speeds)


def loads_table(floating: Floating, words: Words) -> Table:
    """Each loading's scenarios, and then its worst pair of headings."""

    def row(name: str, case: LoadCase) -> list[Cell]:
        forces = (*case.wind, *case.current, *case.friction, case.total)
        return [name, Num(case.wind_angle_deg, 0), Num(case.current_angle_deg, 0), *map(Num, forces)]

    rows, strong = [], []
    for laden in floating.loadings:
        if laden.loads:
            rows += [row(laden.name, case) for case in laden.loads.scenarios]
            strong.append(len(rows))
            rows.append(row(words("pier.worst", loading=laden.name), laden.loads.worst))
    parts = [f"{flow}_{way}" for flow in ("wind", "current", "friction") for way in ("along", "across")]
    return Table(pier_heads(words, "loading", "wind_from", "current_from", *parts, "total"), rows, strong)


def chain_line(mooring: Mooring, words: Words) -> str:
    chain = {"size": mooring.chain_mm, "grade": mooring.grade, "used": 100 * mooring.utilisation}
    anchor = max(line.anchor_load for line in mooring.lines)
    return words("pier.chain", count=len(mooring.lines), anchor=anchor, offset=mooring.offset, **chain)


def lines_table(mooring: Mooring, words: Words) -> Table:
    rows: list[list[Cell]] = [
        [
            str(line.number),
            Num(line.angle_deg, 0),
            *(Num(value, 1) for value in (line.depth, line.reach, line.length)),
            *(Num(pull.tension, 1) for pull in line.pulls.values()),
            Num(line.anchor_load, 1),
            Num(line.uplift, 1),
        ]
        for line in mooring.lines
    ]
    keys = "line", "lead", "bed", "reach", "chain", "at_lowest", "at_highest", "anchor", "uplift"
    return Table(pier_heads(words, *keys), rows)


def riding_table(mooring: Mooring, words: Words) -> Table:
    rows: list[list[Cell]] = [
        [
            case.loading,
            words.word(f"pier_{case.level}"),
            *(Num(value, 1) for value in (case.tension, case.offset, case.yaw_deg)),
            Num(abs(case.attitude.heel_deg) if case.attitude else None, 1),
            Num(case.attitude.freeboard) if case.attitude else words("pier.founders"),
        ]
        for case in mooring.riding
    ]
    return Table(pier_heads(words, "loading", "level", "tension", "offset", "yaw", "heel", "freeboard"), rows)
