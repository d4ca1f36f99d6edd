"""A frequency table grouped into the few bands that a rose can show."""

import math
from dataclasses import dataclass

import numpy as np

from navplan.metocean.climate import DesignValue, FrequencyTable
from navplan.units import KNOT, Array
from navplan_maps.palette import ROSE
from navplan_maps.text import Words


@dataclass(frozen=True)
class Rose:
    """`shares` has a row for each band and a column for each sector, in per cent."""

    labels: list[str]
    shares: Array


def unit_of(variable: str) -> tuple[str, float]:
    """The unit in which a variable is shown, and its size in SI."""
    return ("m", 1.0) if variable == "waves" else ("kn", KNOT)


def rose(table: FrequencyTable, variable: str, words: Words) -> Rose:
    limits, shares = np.array(table.classes) / unit_of(variable)[1], 100 * np.array(table.shares)
    starts = np.arange(0, len(limits), math.ceil(len(limits) / len(ROSE)))
    ends = np.append(starts[1:], len(limits)) - 1
    decimals = 0 if limits.max() > 10 else 1
    labels = [
        f"{words.number(low, decimals)}–{words.number(high, decimals)}"
        for low, high in zip(limits[starts, 0], limits[ends, 1], strict=True)
    ]
    return Rose(labels, np.add.reduceat(shares, starts))


def describe_design_value(value: DesignValue, words: Words) -> list[str]:
    """Its direction or sector, and its periods."""

    def span(template: str, ends: tuple[float, float]) -> str:
        return "–".join(words.format(template, end) for end in dict.fromkeys(ends))

    direction = span("{:03.0f}°", value.sector) if value.sector else words("map.any_direction")
    return [direction, f"Tp {span('{:g}', value.periods)} s"] if value.periods else [direction]
