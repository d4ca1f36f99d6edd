"""What the calculator for piers shows."""

from collections.abc import Iterator

from navplan.calculators import Calculation
from navplan_maps.answers import piers_tables as tables
from navplan_maps.answers.shown import Answer
from navplan_maps.tables import Table
from navplan_maps.text import Words


def _pontoon(result: Calculation, words: Words) -> Iterator[str | Table]:
    floating = result.detail
    yield tables.stability_table(floating, words)
    if floating.design_load is not None:
        yield tables.loads_line(floating, words)
        yield tables.loads_table(floating, words)
    if floating.mooring:
        yield tables.chain_line(floating.mooring, words)
        yield tables.lines_table(floating.mooring, words)
        yield tables.riding_table(floating.mooring, words)


ANSWERS: dict[str, Answer] = {"pontoon": _pontoon}
