"""The alternatives of a sweep, side by side."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from navplan.sweeps import Alternative, Figures
from navplan_maps.overview import heads
from navplan_maps.tables import Cell, Num, Table
from navplan_maps.text import Words


def comparison(alternatives: Sequence[Alternative], words: Words) -> Table:
    """The one with the least dredging stands out, among those wholly surveyed and with no violation."""
    designed = {index: item.figures for index, item in enumerate(alternatives) if item.figures}
    names = [route.name for figures in list(designed.values())[:1] for route in figures.routes]
    sizes = [f"{name}\n{head}" if names[1:] else head for name in names for head in heads(words, "depth", "width")]
    totals = heads(words, "dredging", "sweep_unsurveyed", "sweep_marks", "sweep_violations", "sweep_warnings")
    rows: list[list[Cell]] = [
        [
            str(number),
            *(_value(value) for value in item.values.values()),
            *(_figures(item.figures) if item.figures else [Num(None)] * len(sizes + totals)),
        ]
        for number, item in enumerate(alternatives, start=1)
    ]
    sound = [index for index, figures in designed.items() if not figures.violations and _is_surveyed(figures)]
    least = sorted(sound, key=lambda index: designed[index].total_m3)[:1]
    return Table(["", *(key.replace(".", ".\n") for key in alternatives[0].values), *sizes, *totals], rows, least)


def _is_surveyed(figures: Figures) -> bool:
    return figures.nodata_pct < 0.05 and "slope_unsurveyed" not in figures.warnings


def _value(value: Any) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Num(value, len(f"{value:.6f}".rstrip("0").partition(".")[2]))
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)


def _figures(figures: Figures) -> Iterator[Cell]:
    for route in figures.routes:
        yield from (Num(route.depth_m), Num(route.width_m, 1))
    yield from (Num(figures.total_m3, 0), Num(figures.nodata_pct, 1), Num(figures.marks, 0))
    yield from (Num(len(figures.violations), 0), Num(len(figures.warnings), 0))


def remarks(alternative: Alternative, words: Words) -> str:
    """What its figures alone do not say."""
    if not (figures := alternative.figures):
        return words("summary.sweep_failed", error=alternative.error)
    said = []
    if figures.violations:
        said.append(words("summary.sweep_breaks", codes=", ".join(dict.fromkeys(figures.violations))))
    if "slope_unsurveyed" in figures.warnings:
        said.append(words("summary.sweep_slopes"))
    return " ".join(said)


def sheet(alternatives: Sequence[Alternative], words: Words) -> Table:
    """The comparison with its remarks, as it must stand alone in a file."""
    table = comparison(alternatives, words)
    rows = []
    for row, item in zip(table.rows, alternatives, strict=True):
        synthetic = words("label.synthetic") if item.figures and item.figures.synthetic else ""
        rows.append([*row, f"{remarks(item, words)} {synthetic}".strip()])
    keys = ["", *alternatives[0].values]
    return Table([*keys, *table.head[len(keys) :], words("head.sweep_remarks")], rows)
