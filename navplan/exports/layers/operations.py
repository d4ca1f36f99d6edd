"""The layers of the operations: each sailing on its route's axis, and the siltation of each part."""

from navplan.exports.layers.table import Layer, layer
from navplan.result import Design


def operations_layers(design: Design) -> list[Layer]:
    operations = design.operations
    if operations is None:
        return []
    axes = {route.name: route.axis for route in design.routes}
    sailings = [(route.name, sailing) for route in operations.routes for sailing in route.sailings]
    return [
        layer(
            "availability",
            "LineString",
            sailings,
            lambda item: axes[item[0]],
            route=("text", lambda item: item[0]),
            vessel=("text", lambda item: item[1].vessel),
            direction=("text", lambda item: item[1].direction),
            avail_pct=(2, lambda item: item[1].available_pct),
            window_pct=(2, lambda item: item[1].windows and item[1].windows.open_pct),
            wait_h=(1, lambda item: item[1].windows and item[1].windows.longest_wait_h),
            tide_m=(2, lambda item: item[1].least_tide.value),
            draught_m=(2, lambda item: item[1].greatest.draught.value),
            speed_kn=(1, lambda item: item[1].greatest.speed_kn.value),
        ),
        layer(
            "siltation",
            "Polygon",
            [part for part in operations.siltation.parts if part.polygon.area] if operations.siltation else [],
            lambda part: part.polygon,
            name=("text", lambda part: part.place.name),
            kind=("text", lambda part: part.place.kind),
            segment=("int", lambda part: part.place.number),
            cover_pct=(1, lambda part: part.covered_pct),
            rate_m_yr=(3, lambda part: part.rate_m_yr),
            peak_m_yr=(3, lambda part: part.peak_rate_m_yr),
            net_m3_yr=(0, lambda part: part.net_m3_yr),
            allow_m=(2, lambda part: part.allowance),
            every_yr=(1, lambda part: part.interval_years),
        ),
    ]
