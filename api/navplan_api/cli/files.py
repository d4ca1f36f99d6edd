"""`navplan inspect` and `navplan grid`: their flags as a study's keys, and what they print."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from navplan.errors import InputError
from navplan_api.cli.pairs import parse_pairs
from navplan_api.cli.screen import console

_KEYS = "field|band|layer|decimal|columns|station|feature|variable|nodata"
_UNITS = {"survey": "Depths are in metres, positive down. "} | dict.fromkeys(
    ("series", "frequency table"), "Speeds are in m/s, and heights in metres. "
)


def entry(crs: str | None, positive: str | None, unit: str | None, more: Sequence[str] | None) -> dict[str, Any]:
    flags = {"crs": crs, "positive": positive, "unit": unit}
    return parse_pairs(more or ()) | {key: value for key, value in flags.items() if value}


@contextmanager
def in_flags() -> Iterator[None]:
    """A remedy speaks of a study's keys; here they are flags."""
    try:
        yield
    except InputError as error:
        flags = [f"--{key}" for key in ("crs", "positive", "unit") if re.search(rf"\b{key}\b", error.remedy)]
        for key, inner in re.findall(rf"\b({_KEYS}) =(?: {{ (\w+))?", error.remedy)[:1]:
            flags.append(f"--set {key}.{inner}=..." if inner else f"--set {key}=...")
        hint = f" On the command line: {', '.join(flags)}." if flags else ""
        raise InputError(error.file, error.place, error.found, error.remedy + hint) from error


def print_inspection(found: Mapping[str, Any]) -> None:
    screen = console()
    screen.print(f"{found['file']}: {found['kind']}", style="bold", soft_wrap=True)
    for key, value in found.items():
        if key not in ("file", "kind", "study", "design_crs"):
            screen.print(f"  {key.replace('_', ' '):14} {_shown(value)}", soft_wrap=True)
    screen.print(f"\n{_UNITS.get(found['kind'], '')}In a study:\n", style="dim")
    screen.print(found["study"], soft_wrap=True)


def _shown(value: Any) -> str:
    if isinstance(value, Mapping):
        return "; ".join(
            f"{key.replace('_', ' ')} {_shown(item)}" for key, item in value.items() if item not in (None, [])
        )
    if isinstance(value, list):
        return ", ".join(map(_shown, value))
    return "not stated" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)
