"""The layers of the berths. Every vessel of a berth is drawn, and `longest` picks out one of them."""

from collections.abc import Callable
from typing import Any

import shapely

from navplan.berths.parts import SizedBerth
from navplan.exports.layers.table import Layer, layer
from navplan.result import Design


def berths_layers(design: Design) -> list[Layer]:
    return [_pockets(design), *_structures(design), *_ships(design)]


def _pockets(design: Design) -> Layer:
    dug = {part.place: part for part in design.dredging.parts}

    def volume(key: str) -> Callable[[SizedBerth], Any]:
        return lambda berth: getattr(dug.get(berth.place), key, None)

    return layer(
        "berths",
        "Polygon",
        design.berths,
        lambda berth: berth.polygon,
        name=("text", lambda berth: berth.place.name),
        structure=("text", lambda berth: berth.structure),
        heading=(1, lambda berth: berth.heading_deg),
        length_m=(2, lambda berth: berth.length),
        req_length=(2, lambda berth: berth.required_length.value),
        width_m=(2, lambda berth: berth.pocket.width),
        depth_m=(2, lambda berth: berth.pocket.depth),
        req_depth=(2, lambda berth: berth.pocket.required_depth.value),
        least_m=(2, lambda berth: berth.pocket.least and berth.pocket.least.depth),
        deck_m=(2, lambda berth: berth.deck.level),
        energy_knm=(1, lambda berth: berth.energy.design_knm),
        fender=("text", lambda berth: berth.fenders.chosen and berth.fenders.chosen.name),
        bollard_t=(0, lambda berth: berth.bollards and berth.bollards.size_t),
        cut_m3=(1, volume("cut_m3")),
        slope_m3=(1, volume("slope_m3")),
        over_m3=(1, volume("over_m3")),
        nodata_pct=(1, lambda berth: berth.pocket.nodata_pct),
        verdict=("text", lambda berth: berth.verdict),
    )


def _structures(design: Design) -> list[Layer]:
    berths = design.berths
    return [
        layer(
            "quays",
            "LineString",
            berths,
            lambda berth: berth.face,
            name=("text", lambda berth: berth.place.name),
            structure=("text", lambda berth: berth.structure),
            deck_m=(2, lambda berth: berth.deck.level),
        ),
        layer(
            "tug_room",
            "Polygon",
            [berth for berth in berths if berth.tug_room],
            lambda berth: berth.tug_room,
            berth=("text", lambda berth: berth.place.name),
            reach_m=(0, lambda berth: berth.tug_reach),
        ),
        layer(
            "fenders",
            "Point",
            [
                (berth.place.name, number, at, chosen)
                for berth in berths
                for number, at in enumerate(berth.fender_positions, start=1)
                if (chosen := berth.fenders.chosen)
            ],
            lambda item: shapely.Point(item[2]),
            berth=("text", lambda item: item[0]),
            number=("int", lambda item: item[1]),
            fender=("text", lambda item: item[3].name),
            type=("text", lambda item: item[3].type),
            generic=("int", lambda item: int(item[3].source != "given")),
            energy_knm=(1, lambda item: item[3].capacity.value),
            react_kn=(1, lambda item: item[3].reaction.value),
            use_pct=(1, lambda item: 100 * item[3].utilisation),
        ),
        layer(
            "bollards",
            "Point",
            [(berth, number, at) for berth in berths for number, at in enumerate(berth.bollard_stations, start=1)],
            lambda item: shapely.Point(item[2].at),
            berth=("text", lambda item: item[0].place.name),
            number=("int", lambda item: item[1]),
            size_t=(0, lambda item: item[0].bollards and item[0].bollards.size_t),
            count=("int", lambda item: item[0].bollards.count if item[0].bollards else 0),
            pull_t=(1, lambda item: item[0].bollards and item[2].pull_t),
        ),
    ]


def _ships(design: Design) -> list[Layer]:
    ships = [(berth, ship) for berth in design.berths for ship in berth.ships]
    return [
        layer(
            "moored_ships",
            "Polygon",
            ships,
            lambda item: item[1].polygon,
            berth=("text", lambda item: item[0].place.name),
            vessel=("text", lambda item: item[1].hull.name),
            loa_m=(2, lambda item: item[1].hull.loa),
            draught_m=(2, lambda item: item[1].hull.laden.draught),
            longest=("int", lambda item: int(item[1] is item[0].longest)),
        ),
        layer(
            "mooring_lines",
            "LineString",
            [(berth, ship, line) for berth, ship in ships if ship.holding for line in ship.holding.lines],
            lambda item: shapely.LineString(item[0].frame.to_map([item[2].fairlead, item[2].bollard])),
            berth=("text", lambda item: item[0].place.name),
            vessel=("text", lambda item: item[1].hull.name),
            line=("text", lambda item: item[2].name),
            count=("int", lambda item: item[2].count),
            tension_kn=(1, lambda item: item[2].tension_kn),
            longest=("int", lambda item: int(item[1] is item[0].longest)),
        ),
    ]
