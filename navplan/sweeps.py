"""One study, designed for every combination of some values of its keys."""

import copy
import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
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
_KEY = re.compile("[a-z0-9_]+")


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


def sweep(
    path: Path, varied: Mapping[str, Sequence[Any]], progress: Progress, *, out: Path | None = None
) -> tuple[Alternative, ...]:
    """The last key varies fastest. A value that the study file would refuse is an error before anything is designed.

    So is an `out`, the file that the caller means to write, which the study reads.
    """
    within_cap("alternatives", math.prod(map(len, varied.values())), path)
    base = load_study(path)
    data = study_data(read_bytes(base._file), base._file)
    choices = [dict(zip(varied, values, strict=True)) for values in itertools.product(*varied.values())]
    studies = [_with_values(base, data, choice) for choice in choices]

    found = []
    progress("Reading the site", 0)
    with (
        reporting(lambda step, done: progress(step, _READING * done)),
        # Held open, so that its soundings are triangulated once, and stay in the cache however large they are.
        open_inputs(base, Notes()) as given,
        processes(),
    ):
        if out and _is_among(out, base, [*(file.path for file in given.site.inputs), *_texts(varied)]):
            raise InputError(out, "", "the study reads this file", "Write the table to another file.")
        progress("Designing the alternatives", _READING)
        for choice, outcome in zip(choices, spread(_outcome, studies), strict=True):
            found.append(Alternative(choice, *outcome))
            progress("Designing the alternatives", _READING + (1 - _READING) * len(found) / len(choices))
    return tuple(found)


def _is_among(file: Path, study: Study, paths: Sequence[str]) -> bool:
    for path in paths:
        with suppress(InputError, OSError):  # It names no file, or `file` is new.
            if file.samefile(study.locate(path, "")):
                return True
    return False


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | Sequence):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _texts(item)


def _with_values(base: Study, data: dict[str, Any], choice: Mapping[str, Any]) -> Study:
    changed, set_by = copy.deepcopy(data), {}
    for key, value in choice.items():
        if (first := key.partition(".")[0]) != key and getattr(base, first, None) == ():
            raise base.error(key, f"the study has no {first}", "Add one to the study first.")
        try:
            places = list(_places(changed, key))
        except LookupError as error:
            raise base.error(key, *error.args) from error
        for table, name in places:
            table[name], set_by[id(table), name] = copy.deepcopy(value), key
    for key in choice:
        if key not in set_by.values():
            raise base.error(key, "a later key sets the same thing", "Give the more general key first.")
    return study_from(changed, base._file)


def _places(table: Any, key: str) -> Iterator[tuple[dict[str, Any], str]]:
    """In a list of tables, the key's next part may choose one by its name or number; or else it is in them all."""
    first = key.partition(".")[0]
    if isinstance(table, list) and table and all(isinstance(item, dict) for item in table):
        named = {str(number): item for number, item in enumerate(table, start=1)}
        named |= {str(item["name"]): item for item in table if "name" in item}
        if name := _leading(key, named):
            yield from _places(named[name], key[len(name) + 1 :])
        elif first.isdecimal():
            raise LookupError(f"no entry has the number {first}", suggest(first, named))
        elif first != key and not _KEY.fullmatch(first):
            raise LookupError(f"no entry is named '{first}'", suggest(first, named))
        else:
            for item in table:
                yield from _places(item, key)
    elif not isinstance(table, dict):
        raise LookupError(f"{table!r} is not a table with a key '{key}'", "Write it out as a table in the study.")
    elif key in table or first == key:
        yield table, key
    else:
        name = _leading(key, table) or first
        yield from _places(table.setdefault(name, {}), key[len(name) + 1 :])


def _leading(key: str, names: Mapping[str, Any]) -> str | None:
    """A name may hold a full stop itself."""
    return max((name for name in names if key.startswith(f"{name}.")), key=len, default=None)


def _outcome(study: Study) -> tuple[Figures | None, str | None]:
    unsearched = study.alignment.model_copy(update={"compare": ()})  # A search is slow, and changes no figure.
    try:
        return _figures(design(study.model_copy(update={"alignment": unsearched}))), None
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
