"""The calculators for berths."""

from navplan.calculators.calculation import Calculator

CALCULATORS: dict[str, Calculator] = {}
