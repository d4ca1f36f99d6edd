"""The calculators for piers."""

from navplan.calculators.calculation import Calculator

CALCULATORS: dict[str, Calculator] = {}
