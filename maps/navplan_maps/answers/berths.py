"""What the calculators for berths show."""

from collections.abc import Iterator

from navplan.calculators import Calculation
from navplan_maps.answers.shown import Answer
from navplan_maps.report import berths_tables as tables
from navplan_maps.report.berths_tables import METHODS, columns
from navplan_maps.tables import Cell, Num, Table, mark, method
from navplan_maps.text import Words

_DECIMALS = {"": 3, "m/s": 3, "t": 0}
_CANDIDATES_LISTED = 6


def _berthing(result: Calculation, words: Words) -> Iterator[str | Table]:
    energy = result.detail
    case = energy.governing
    own = case.by[energy.method]
    yield words(
        "berth.answer", normal=own.normal_knm, design=own.design_knm, factor=own.factor, method=METHODS[energy.method]
    )
    for key, by in case.by.items():
        rows: list[list[Cell]] = [
            [
                symbol,
                f"{method(term, words)} {mark(term)}".strip(),
                Num(term.value, _DECIMALS.get(term.unit, 1)),
                term.unit,
            ]
            for symbol, term in by.terms.items()
        ]
        yield Table([METHODS[key], *columns(words, "formula", "value", "")], rows, [len(rows) - 2, len(rows) - 1])
    yield words("berth.added_masses", **case.added_mass)
    if energy.risk:
        yield tables.risk_line(energy.risk, words)


def _fender(result: Calculation, words: Words) -> Iterator[str | Table]:
    selection = result.detail
    yield tables.fender_line(selection, words)
    yield tables.candidates_table(selection, words, _CANDIDATES_LISTED)
    if selection.chosen:
        yield tables.particulars_table(selection.chosen, words)
    if selection.contacts:
        yield tables.contacts_table(selection, words)


def _mooring(result: Calculation, words: Words) -> Iterator[str | Table]:
    moored = result.detail
    yield tables.bollards_line(moored.bollards, words)
    yield tables.loads_table([(moored.hull.name, load) for load in moored.loads], words)
    if moored.holding:
        yield tables.lines_table(moored.holding, words)


ANSWERS: dict[str, Answer] = {"berthing": _berthing, "fender": _fender, "mooring": _mooring}
