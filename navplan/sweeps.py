"""One study, designed for every combination of some values of its keys."""

import copy
import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from navplan.caps import within_cap
from navplan.errors import InputError, suggest
from navplan.notes import Notes
from navplan.pipeline import design
from navplan.readers.inputs import open_inputs
from navplan.result import Design
from navplan.study.load import load_study, study_data, study_from
from navplan.study.schema import Study
from navplan.text import read_bytes
from navplan.workers import Progress, processes, reporting, spread

_READING = 0.1  # Its share of the progress bar.


@dataclass(frozen=True)
class RouteFigures:
    """The greatest depth and width as built, among its segments and bends."""

    name: str
    length_m: float
    depth_m: float
    width_m: float


@dataclass(frozen=True)
class Figures:
    """`nodata_pct` is that of the least surveyed part: volumes leave such ground out. Findings are given by code."""

    routes: tuple[RouteFigures, ...]
    cut_m3: float
    slope_m3: float
    over_m3: float
    total_m3: float
    nodata_pct: float
    marks: int
    violations: tuple[str, ...]
    warnings: tuple[str, ...]
    synthetic: bool


@dataclass(frozen=True)
class Alternative:
    """With its figures, or the reason why it cannot be designed."""

    values: Mapping[str, Any]
    figures: Figures | None
    error: str | None


def sweep(path: Path, varied: Mapping[str, Sequence[Any]], progress: Progress) -> tuple[Alternative, ...]:
    """The last key varies fastest. A value that the study file would refuse is an error before anything is designed."""
    within_cap("alternatives", math.prod(map(len, varied.values())), path)
    base = load_study(path)
    data = study_data(read_bytes(base._file), base._file)
    choices = [dict(zip(varied, values, strict=True)) for values in itertools.product(*varied.values())]
    studies = [_with_values(base, data, choice) for choice in choices]

    found = []
    progress("Reading the site", 0)
    # Held open, so that its soundings are triangulated once, and stay in the cache however large they are.
    with reporting(lambda step, done: progress(step, _READING * done)), open_inputs(base, Notes()), processes():
        progress("Designing the alternatives", _READING)
        for choice, outcome in zip(choices, spread(_outcome, studies), strict=True):
            found.append(Alternative(choice, *outcome))
            progress("Designing the alternatives", _READING + (1 - _READING) * len(found) / len(choices))
    return tuple(found)


def _with_values(base: Study, data: dict[str, Any], choice: Mapping[str, Any]) -> Study:
    changed = copy.deepcopy(data)
    for key, value in choice.items():
        try:
            _set(changed, key, value)
        except LookupError as error:
            raise base.error(key, *error.args) from error
    return study_from(changed, base._file)


def _set(table: Any, key: str, value: Any) -> None:
    """In a list of tables, the key's next part may choose one by its name or number; or else it is set in them all."""
    if isinstance(table, list) and table and all(isinstance(item, dict) for item in table):
        named = {str(number): item for number, item in enumerate(table, start=1)}
        named |= {str(item["name"]): item for item in table if "name" in item}
        if name := _leading(key, named):
            _set(named[name], key[len(name) + 1 :], value)
        elif key.partition(".")[0].isdecimal():
            raise LookupError(f"no entry has the number {key.partition('.')[0]}", suggest(key, named))
        else:
            for item in table:
                _set(item, key, value)
    elif not isinstance(table, dict):
        raise LookupError(f"{table!r} is not a table with a key '{key}'", "Write it out as a table in the study.")
    elif key in table or "." not in key:
        table[key] = value
    else:
        name = _leading(key, table) or key.partition(".")[0]
        _set(table.setdefault(name, {}), key[len(name) + 1 :], value)


def _leading(key: str, names: Mapping[str, Any]) -> str | None:
    """A name may hold a full stop itself."""
    return max((name for name in names if key.startswith(f"{name}.")), key=len, default=None)


def _outcome(study: Study) -> tuple[Figures | None, str | None]:
    try:
        return _figures(design(study)), None
    except InputError as error:
        return None, str(error).removeprefix(f"{study._file}, ")


def _figures(result: Design) -> Figures:
    def codes(severity: str) -> tuple[str, ...]:
        return tuple(finding.code for finding in result.findings if finding.severity == severity)

    dug = result.dredging
    routes = tuple(
        RouteFigures(
            route.name,
            route.length,
            max(part.depth.built for part in route.parts),
            max(part.width.built for part in route.parts),
        )
        for route in result.routes
    )
    unsurveyed = max((part.nodata_pct for part in dug.parts), default=0.0)
    volumes = dug.cut_m3, dug.slope_m3, dug.over_m3, dug.total_m3
    return Figures(
        routes, *volumes, unsurveyed, len(result.marks), codes("violation"), codes("warning"), result.synthetic
    )
