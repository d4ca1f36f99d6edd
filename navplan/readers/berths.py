"""The fenders that each berth may have: the bundled ones, or the engineer's catalogue."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from navplan.berths.selection import Offer
from navplan.errors import InputError, suggest
from navplan.notes import Notes
from navplan.readers import cells
from navplan.readers.places import Places
from navplan.readers.table import open_source, read_table
from navplan.site import Site
from navplan.study.berths import Berth, Fender, FenderChoice
from navplan.study.explain import validate
from navplan.study.schema import repeated
from navplan.text import plain
from navplan.units import METRES_PER, G
from navplan_data import FENDERS

_MOST_FENDERS = 2000
# Each key, and the words that head its column.
_HEADINGS = {
    "energy_knm": "energy|energia",
    "reaction_kn": "reaction|reacao",
    "deflection_pct": "deflection|deflexao",
    "tolerance_pct": "tolerance|tolerancia",
    "length": "length|comprimento",
    "size": "size|height|diameter|tamanho|altura|diametro",
    "grade": "grade|grau",
    "type": "type|tipo",
    "name": "name|model|nome|modelo",
}
_QUALIFIERS = "rated|nominal|absorbed|absorption|absorvida|force|forca|de|outer|externo|fender|defensa|[dhlre]"
_REQUIRED = ("name", "type", "size", "energy_knm", "reaction_kn")
_WORDS = ("name", "type", "grade")
_FORCE_UNITS = {"kn": 1.0, "mn": 1000.0, "tf": G, "t": G, "ton": G, "tonf": G}
_LENGTH_UNITS = {"m": 1.0, "mm": 0.001, "cm": 0.01, "ft": METRES_PER["ft"]}
_UNITS = {
    "energy_knm": {"kj": 1.0, **{f"{force}m": factor for force, factor in _FORCE_UNITS.items()}},
    "reaction_kn": _FORCE_UNITS,
    "size": _LENGTH_UNITS,
    "length": _LENGTH_UNITS,
}
_TYPES = {"conica": "cone", "celula": "cell", "cilindrica": "cylindrical", "cylinder": "cylindrical"}
_TYPES |= {"pneumatica": "pneumatic", "espuma": "foam"}


def read_berths(places: Places, site: Site, notes: Notes) -> dict[str, tuple[Offer, ...]]:
    """By the berth's name."""
    study, offers = places.study, {}
    for name, _, berth in site.berths:
        place, given = f"berths[{name!r}]", berth.fenders
        _check_names(site, place, berth)
        listed: Sequence[Fender] = ()
        if given.path is not None:
            path = study.locate(given.path, f"{place}.fenders.path")
            listed = read_fenders(path, given.layer, given.decimal)
            places.record("fenders", given.path, path, {"count": len(listed)})
        offers[name] = on_offer(given, listed, study._file, f"{place}.fenders")
    return offers


def _check_names(site: Site, place: str, berth: Berth) -> None:
    study = site.study
    for name in berth.vessels:
        if name not in study.vessels:
            raise study.error(f"{place}.vessels", f"no vessel is named '{name}'", suggest(name, study.vessels))
        if (cb := study.vessels[name].implied_block_coefficient) and not 0.2 <= cb <= 1:
            found = f"the displacement implies a block coefficient of {cb:.2f}, and it sets the berthing energy"
            raise study.error(f"vessels.{name}.displacement_t", found, "It is in tonnes, and is not the deadweight.")
    known = [station.name for station in site.stations]
    for name in berth.control_points or ():
        if name not in known:
            raise study.error(f"{place}.control_points", f"no control point is named '{name}'", suggest(name, known))


@cache
def _bundled() -> tuple[Offer, ...]:
    return tuple(Offer(fender, "N" if fender.type == "cone" else "S") for fender in read_fenders(FENDERS))


def on_offer(given: FenderChoice, listed: Sequence[Fender], file: Path, place: str) -> tuple[Offer, ...]:
    """The engineer's own if there are any, else the bundled ones; of the types asked for."""
    offers = tuple(Offer(fender) for fender in (*given.offered, *listed)) or _bundled()
    if name := repeated(offer.fender.name for offer in offers):
        raise InputError(file, place, f"two fenders are named '{name}'", "Give each a name of its own.")
    wanted = tuple(offer for offer in offers if not given.types or offer.fender.type in given.types)
    if not wanted:
        kinds = ", ".join(dict.fromkeys(offer.fender.type for offer in offers))
        remedy = f"Those on offer are: {kinds}. For any other type, give the maker's catalogue."
        raise InputError(file, place, f"no fender on offer is of type {' or '.join(given.types)}", remedy)
    names = [offer.fender.name for offer in wanted]
    if given.use and given.use not in names:
        raise InputError(file, place, f"no fender on offer is named '{given.use}'", suggest(given.use, names))
    return wanted


def _key_of(heading: str) -> str | None:
    found = cells.words(heading)
    return next((key for key, form in _HEADINGS.items() if any(re.fullmatch(form, word) for word in found[:3])), None)


def _unit_factor(path: Path, key: str, heading: str) -> float:
    """From the unit in brackets, or else after the name; with none, the key's own."""
    units, named = _UNITS.get(key), f"{_HEADINGS[key]}|{_QUALIFIERS}"
    bracketed = re.search(r"[(\[](.*?)[)\]]", heading)
    said = cells.words(bracketed[1] if bracketed else heading)
    unit = "".join(word for word in said if not re.fullmatch(named, word))
    if units and unit and unit not in units:
        raise InputError(path, f"column '{heading}'", "its unit is not known", f"Use one of: {', '.join(units)}.")
    return units.get(unit, 1.0) if units else 1.0


def read_fenders(path: Path, sheet: str | None = None, decimal: str | None = None) -> tuple[Fender, ...]:
    fenders = tuple(validate(Fender, row, path, f"line {line}") for line, row in _rows(path, sheet, decimal))
    if len(fenders) > _MOST_FENDERS:
        found = f"it lists {len(fenders):,} fenders, and the most is {_MOST_FENDERS:,}"
        raise InputError(path, "", found, "Keep the series that could suit the berth.")
    return fenders


def _rows(path: Path, sheet: str | None, decimal: str | None) -> Iterator[tuple[int, dict[str, Any]]]:
    def is_header(found: list[str]) -> bool:
        return {"energy_knm", "reaction_kn"} <= set(map(_key_of, found))

    source = open_source(path, sheet, decimal)
    source.require_legible()
    table = read_table(source, 3, is_header, "a fender's size, energy and reaction")
    keys = [_key_of(heading) for heading in table.header]
    if missing := [key for key in _REQUIRED if key not in keys]:
        remedy = "Head the columns name, type, size (m), length (m), energy (kNm) and reaction (kN)."
        raise InputError(path, "", f"no column is headed {missing[0].partition('_')[0]}", remedy)
    if twice := repeated(filter(None, keys)):
        both = " and ".join(f"'{heading}'" for key, heading in zip(keys, table.header, strict=True) if key == twice)
        raise InputError(path, "", f"the columns {both} both give the {twice.partition('_')[0]}", "Keep one of them.")
    columns = {key: column for column, key in enumerate(keys) if key}
    below = dict(enumerate(table.units))
    scales = {
        key: _unit_factor(
            path, key, table.header[column] + (f" ({below[column].strip('()[]')})" if below.get(column) else "")
        )
        for key, column in columns.items()
        if key not in _WORDS
    }
    mark = table.decimal_mark([columns[key] for key in scales])
    for row in table.rows():
        table.check_width(row)
        values: dict[str, Any] = {
            key: " ".join(row[column].split()) for key, column in columns.items() if not cells.is_missing(row[column])
        }
        for key in values.keys() & scales:
            if (number := cells.number(values[key].removesuffix("%").strip(), mark)) is None:
                raise table.fault(row, f"has '{values[key]}' for the {key.partition('_')[0]}, which is not a number")
            values[key] = round(number * scales[key], 9)
        kind = plain(values.get("type", ""))
        if kind not in ("foam", "donut", "espuma"):  # A rubber grade is already in its rating.
            values.pop("grade", None)
        elif "grade" in values:
            values["grade"] = re.sub(r"[ -]+", "_", values["grade"])
        yield row.line, values | ({"type": _TYPES[kind]} if kind in _TYPES else {})
