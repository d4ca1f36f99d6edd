"""One calculation with no study."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from navplan.calculators import berths, channel, piers
from navplan.calculators.calculation import Calculation
from navplan.errors import InputError, suggest
from navplan.notes import Notes
from navplan.study.explain import validate

__all__ = ["CALCULATORS", "Calculation", "calculate"]

CALCULATORS = channel.CALCULATORS | berths.CALCULATORS | piers.CALCULATORS
_ALIASES = {"cb": "block_coefficient", "vessel": "catalogue", "draft": "draught"}


def calculate(name: str, values: Mapping[str, Any]) -> Calculation:
    if name not in CALCULATORS:
        raise InputError("navplan calc", "", f"there is no calculator '{name}'", suggest(name, CALCULATORS))
    model, function = CALCULATORS[name]
    for alias, key in _ALIASES.items():
        if alias in values and key in values:
            raise InputError(f"navplan calc {name}", alias, f"it is another name for {key}", "Keep one of them.")
    data = {_ALIASES.get(key, key): value for key, value in values.items()}
    return function(validate(model, data, Path(f"navplan calc {name}")), Notes())
