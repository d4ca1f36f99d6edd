"""What a study asks of its marks: the engineer's edits, and the existing marks in a chart or a point layer."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import shapely
from pyproj import CRS

from navplan import crs as geodesy
from navplan.errors import InputError, suggest
from navplan.marks.audit import Inventory, Standing
from navplan.marks.edits import Order
from navplan.marks.parts import Edited, Wish
from navplan.marks.signalling import Given
from navplan.methods import lights
from navplan.methods.buoys import Side
from navplan.notes import Notes
from navplan.readers.features import Feature, feature
from navplan.readers.files import companions, parsing, plainly_named
from navplan.readers.frame import agreed_crs
from navplan.readers.places import Places
from navplan.readers.s57 import is_chart, read_chart
from navplan.site import Site
from navplan.study.marks import Edit, Existing, Structure
from navplan.text import one_line, plain
from navplan.units import Point

_LATERAL = ("BOYLAT", "BCNLAT")
_OTHERS = ("BOYCAR", "BCNCAR", "BOYISD", "BCNISD", "BOYSAW", "BCNSAW", "BOYSPP", "BCNSPP")
_COLUMNS = {
    "number": ("number", "numero", "num", "no", "no.", "n°", "n", "nr"),
    "side": ("side", "lado", "bordo", "catlam"),
    "colour": ("colour", "color", "cor", "s57_colour"),
    "kind": ("kind", "type", "tipo", "sinal", "objl_name"),
    "swing": ("swing_m", "swing", "swing_(m)", "raio_de_giro", "raio_de_giro_(m)"),
}
_STRUCTURE_COLUMNS = ("structure", "estrutura", "objl_name", "shape", "formato", "type", "tipo")
_LIGHT_COLUMNS = ("light", "luz", "character", "caracteristica", "light,_international", "luz,_internacional")
_UNLIT = ("", "unlit", "no", "nao", "cega", "cego")
# In English, in Portuguese, and as S-57's codes.
_SIDES: dict[Side, str] = {
    "port": "port|p|left|bombordo|bb|esquerda|1",
    "starboard": "starboard|stbd|s|right|boreste|estibordo|be|direita|2",
}
_COLOURS = {
    "green": "green|g|verde|v|4",
    "red": "red|r|encarnad[ao]|vermelh[ao]|e|3",
    "yellow": "yellow|y|amarel[ao]|a|6",
    "white": "white|w|branc[ao]|1",
    "black": "black|pret[ao]|2",
}
_NOT_LATERAL = re.compile(
    r"prefer|safe|segura|danger|perigo|special|especial|cardin|north|south|east|west|leading|alinhamento"
    r"|(boy|bcn)(car|isd|saw|spp)"
)
_SIDE_IN_KIND = re.compile(r"\b(port|bombordo|starboard|boreste|estibordo)\b")
_STRUCTURES: dict[Structure, str] = {"buoy": r"\bbuoy|^boy|\bboia", "beacon": r"beacon|^bcn|baliza\b|farolete"}
# A chart reaches far beyond the site, and maybe beyond the area that the study's CRS is for.
_NEAR = 200_000.0


def read_marks(places: Places, site: Site, notes: Notes) -> Given:
    existing = places.study.marks.existing
    return Given(read_orders(places), read_existing(places, existing) if existing else None)


def read_orders(places: Places, usual_crs: str | None = None) -> tuple[Order, ...]:
    given, orders = places.study.marks, []

    def located(value: Any, crs: str | None, place: str) -> Any:
        return places.inline([value], crs or usual_crs, place)[0] if isinstance(value, tuple) else value

    def order(edit: Edit, done: Edited, place: str, mark: str | Point | None, at: Point | None) -> Order:
        wish = Wish(done, place, edit.name, _character(places, edit.light, place), edit.structure)
        return Order(wish, located(mark, edit.crs, place), located(at, edit.crs, place))

    for number, pin in enumerate(given.pin, start=1):
        orders.append(order(pin, "pinned", f"marks.pin[{number}]", pin.mark, pin.at))
    for number, move in enumerate(given.move, start=1):
        orders.append(order(move, "moved", f"marks.move[{number}]", move.mark, move.to))
    for number, add in enumerate(given.add, start=1):
        orders.append(replace(order(add, "added", f"marks.add[{number}]", None, add.at), kind=add.kind))
    for number, mark in enumerate(given.drop, start=1):
        place = f"marks.drop[{number}]"
        orders.append(Order(Wish(place=place), located(mark, None, place)))
    return tuple(orders)


def _character(places: Places, text: str | None, place: str) -> lights.Character | None:
    try:
        return None if text is None else lights.parse(text)
    except ValueError as error:
        remedy = 'Write it as "Fl(2) G 6s" or "Q R"; or in Portuguese, as "Lp.(2) V. 6s" or "R. E.".'
        raise places.study.error(f"{place}.light", f"'{text}' is not a light character: {error}", remedy) from None


def read_existing(places: Places, entry: Existing, usual_crs: str | None = None) -> Inventory:
    """`usual_crs` is that of a drawing or a table which states none, if both are in degrees or neither is."""
    path = places.study.locate(entry.path, "marks.existing.path")
    if is_chart(path):
        features, crs = list(_charted(path, entry.layer)), agreed_crs(CRS(geodesy.WGS84), None, str(path))
    else:
        path, layer, crs = places.opened(entry, "marks.existing")
        unstated = not (layer.crs or entry.crs) and (layer.in_study_crs or layer.format == "table")
        if usual_crs and unstated and CRS(usual_crs).is_geographic == crs.is_geographic:
            crs = CRS(usual_crs)
        features = [
            Feature(point, item.attributes)
            for item in layer.of_dimension(0)
            for point in shapely.get_parts(item.geometry)
        ]
    if not features:
        raise InputError(path, "", "it holds no marks", "Give a chart with buoys or beacons, or a layer of points.")
    points = places.placed(entry, "marks", path, shapely.get_coordinates([item.geometry for item in features]), crs)
    if places.frame.near and np.hypot(*np.subtract(points, places.frame.near).T).min() > _NEAR:
        raise InputError(path, "", "none of its marks is near the route", "Check its coordinates and its crs.")
    marks = [
        standing(at, item.name, item.attributes, path, item.name or f"feature {number}")
        for number, (at, item) in enumerate(zip(points, features, strict=True), start=1)
    ]
    return Inventory(tuple(marks), entry.within, entry.toe_tolerance)


def _charted(path: Path, only: str | None) -> Iterator[Feature]:
    read_chart(path)  # Which refuses a cut file, or one that lacks an update.
    with parsing(path, "an S-57 chart"), plainly_named(path, companions(path)) as safe:
        layers = [name for name, _ in pyogrio.list_layers(safe)]
        present = [name for name in layers if name in (*_LATERAL, *_OTHERS)]
        if only and only.upper() not in present:
            raise InputError(path, "", f"it has no layer of marks named '{only}'", suggest(only, present))
        lit = _charted_lights(safe) if "LIGHTS" in layers else {}
        for layer in [only.upper()] if only else present:
            frame = pyogrio.read_dataframe(safe, layer=layer, UPDATES="APPLY")
            wanted = [column for column in ("OBJNAM", "CATLAM", "COLOUR") if column in frame]
            for shape, record in zip(frame.geometry, frame[wanted].to_dict("records"), strict=True):
                if shape is not None:
                    yield feature(shape, record | {"objl_name": layer, "light": lit.get(shape)})


def _charted_lights(path: Path) -> dict[shapely.Geometry, str]:
    """A light is a feature of its own, on the very point of the mark that carries it."""
    rhythms = {str(code): rhythm for rhythm, code in lights.S57_RHYTHMS.items()}
    letters = {str(lights.S57_COLOURS[colour]): letter for colour, (letter, _) in lights.COLOURS.items()}
    frame, found = pyogrio.read_dataframe(path, layer="LIGHTS", UPDATES="APPLY"), dict[shapely.Geometry, list[str]]()
    for record in frame.to_dict("records"):
        given = feature(record["geometry"], record).attributes
        code, group, colours, period = (_text(given.get(key)) for key in ("litchr", "siggrp", "colour", "sigper"))
        rhythm = rhythms.get(code, f"LITCHR {code}")
        group = group.upper().replace("(1)", "").replace("()", "")
        period = f" {period}s" if period and (group or rhythm not in ("Q", "VQ")) else ""
        colour = "".join(letters.get(code, "?") for code in colours.split(","))
        text = f"{rhythm.rstrip('+')}{group}{'+LFl' * rhythm.endswith('+')} {colour}{period}"
        found.setdefault(record["geometry"], []).append(text)
    return {point: ", ".join(dict.fromkeys(texts)) for point, texts in found.items()}


def standing(at: Point, name: str, attributes: Mapping[str, Any], file: Path, place: str) -> Standing:
    """A word that is not understood is an error: a check that it spoilt would pass in silence."""
    name = one_line(name)
    texts = {
        key: next((text for column in columns if (text := _text(attributes.get(column)))), "")
        for key, columns in _COLUMNS.items()
    }

    def chosen(key: str, word: str, choices: Mapping[Any, str]) -> Any:
        for choice, pattern in choices.items():
            if re.fullmatch(pattern, word):
                return choice
        raise InputError(file, place, f"its {key}, '{texts[key]}', is not known", f"Use one of: {', '.join(choices)}.")

    def figure(key: str, pattern: str) -> float | None:
        found = re.fullmatch(pattern, texts[key])
        if texts[key] and not found:
            raise InputError(file, place, f"its {key}, '{texts[key]}', is not a number", "Mend it, or leave it empty.")
        return float(found[1].replace(",", ".")) if found else None

    # GDAL writes a list as (2:3,4). An E is Portuguese for "and" between two colours, and for red alone.
    words = re.findall(r"[a-z]+|\d+", re.sub(r"^\(\d+:|(?<=\w) (and|e) (?=\w)|(?<=\d)\.0\b", " ", texts["colour"]))
    colours = [] if _NOT_LATERAL.search(texts["kind"]) else [chosen("colour", word, _COLOURS) for word in words]
    if _NOT_LATERAL.search(f"{texts['kind']} {texts['side']}") or texts["side"] in ("3", "4"):
        return Standing(at, name, lateral=False)
    hand = re.sub(r"[ -]hand$", "", texts["side"]) or next(iter(_SIDE_IN_KIND.findall(texts["kind"])), "")
    side = chosen("side", hand, _SIDES) if hand else None
    if side is None and colours not in ([], ["green"], ["red"]):
        return Standing(at, name, lateral=False)
    named = re.search(r"(?<![\d.,])(\d{1,4})[a-z]?\W*$", plain(name))
    number = figure("number", r"(\d{1,5})(?:[a-z]|[.,]0+)?") if texts["number"] else named and float(named[1])
    colour = next((colour for colour in colours if colour != "white"), colours[0] if colours else None)
    structure = _structure([*(_text(attributes.get(column)) for column in _STRUCTURE_COLUMNS), plain(name)])
    light = next(
        (one_line(str(attributes[key])) for key in _LIGHT_COLUMNS if _text(attributes.get(key)) not in _UNLIT), None
    )
    swing = figure("swing", r"(\d{1,3}(?:[.,]\d+)?) ?m?")
    return Standing(at, name, None if number is None else int(number), side, colour, structure, swing, light=light)


def _structure(texts: Sequence[str]) -> Structure:
    """By the first text that tells. In doubt it is a buoy, since a beacon is allowed no swing."""
    told = (structure for text in texts for structure, pattern in _STRUCTURES.items() if re.search(pattern, text))
    return next(told, "buoy")


def _text(value: Any) -> str:
    if isinstance(value, list | tuple | np.ndarray):
        return ",".join(map(_text, value))
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = "" if value is None else plain(str(value))
    return "" if text in ("-", "–", "na", "n/a", "null", "none") else text
