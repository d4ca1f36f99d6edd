"""A term's formula with its numbers substituted."""

import math
import re
from collections.abc import Iterable

from navplan.notes import SYMBOL, Term
from navplan_maps.report.blocks import Working
from navplan_maps.tables import mark
from navplan_maps.text import Words

_FIGURES = 5


def figure(value: float, words: Words) -> str:
    """To five significant figures, so that a hand calculation lands within a millimetre or two."""
    decimals = min(max(_FIGURES - 1 - math.floor(math.log10(abs(value))), 0), 8) if value else 0
    text = f"{value:.{decimals}f}"
    text = text.rstrip("0").rstrip(".") if decimals else text
    return words.formula("0" if text == "-0" else text).replace("-", "−")


def substituted(term: Term, words: Words) -> str:
    def number(match: re.Match[str]) -> str:
        text = figure(term.number(match[0]), words)
        return f"({text})" if text.startswith("−") else text

    return SYMBOL.sub(number, words.formula(term.method))


def line(term: Term, words: Words, symbol: str | None = None) -> tuple[str, str, str, str]:
    formula, numbers = words.formula(term.method), substituted(term, words)
    unit = term.unit if term.unit in ("", "°") else f" {term.unit}"
    shown = f"{symbol or term.symbol} = {formula}"
    return shown, "" if numbers == formula else f"= {numbers}", f"= {figure(term.value, words)}{unit}", mark(term)


def worked(title: str, terms: Iterable[Term], words: Words) -> Working:
    return Working(title, [line(term, words) for term in terms])
