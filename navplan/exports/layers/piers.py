"""The layers of the piers."""

from collections.abc import Callable
from typing import Any, NamedTuple

import shapely

from navplan.exports.layers.table import Kind, Layer, layer
from navplan.piers.parts import Line, Mooring, SizedPier, Stability
from navplan.result import Design


class _Laid(NamedTuple):
    pier: SizedPier
    mooring: Mooring
    line: Line
    drawn: shapely.LineString


def piers_layers(design: Design) -> list[Layer]:
    laid = [
        _Laid(pier, mooring, *pair)
        for pier in design.piers
        if (mooring := pier.floating.mooring)
        for pair in zip(mooring.lines, pier.lines, strict=True)
    ]
    named: dict[str, tuple[Kind, Callable[[_Laid], Any]]] = {
        "pier": ("text", lambda item: item.pier.place.name),
        "number": ("int", lambda item: item.line.number),
    }
    lines = layer(
        "anchor_lines",
        "LineString",
        laid,
        lambda item: item.drawn,
        **named,
        chain_mm=(1, lambda item: item.mooring.chain_mm),
        grade=("text", lambda item: item.mooring.grade),
        length_m=(2, lambda item: item.line.length),
        reach_m=(2, lambda item: item.line.reach),
        low_kn=(1, lambda item: item.line.pulls["lowest"].tension),
        high_kn=(1, lambda item: item.line.pulls["highest"].tension),
        break_kn=(1, lambda item: item.mooring.breaking_load.value),
    )
    anchors = layer(
        "anchors",
        "Point",
        laid,
        lambda item: shapely.get_point(item.drawn, -1),
        **named,
        depth_m=(2, lambda item: item.line.depth),
        load_kn=(1, lambda item: item.line.anchor_load),
        uplift_kn=(1, lambda item: item.line.uplift),
    )
    return [_piers(design), lines, anchors]


def _piers(design: Design) -> Layer:
    def worst(pick: Callable[..., float], figure: Callable[[Stability], float]) -> Callable[[SizedPier], float | None]:
        """Over its loadings; nothing if one of them sinks."""

        def of(pier: SizedPier) -> float | None:
            afloat = [figure(laden.stability) for laden in pier.floating.loadings if laden.stability]
            return pick(afloat) if len(afloat) == len(pier.floating.loadings) else None

        return of

    return layer(
        "piers",
        "Polygon",
        design.piers,
        lambda pier: pier.hull,
        name=("text", lambda pier: pier.place.name),
        heading=(1, lambda pier: pier.heading_deg),
        length_m=(2, lambda pier: pier.floating.given.length),
        beam_m=(2, lambda pier: pier.floating.given.beam),
        depth_m=(2, lambda pier: pier.floating.depth),
        draught_m=(3, worst(max, lambda stability: stability.km.number("T"))),
        gm_m=(3, worst(min, lambda stability: stability.gm.value)),
        gz_m=(3, worst(min, lambda stability: stability.greatest_gz)),
        load_kn=(2, lambda pier: pier.floating.design_load),
        offset_m=(2, lambda pier: pier.floating.mooring and pier.floating.mooring.offset),
        verdict=("text", lambda pier: pier.verdict),
    )
