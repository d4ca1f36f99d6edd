"""The published figures for marks."""

from collections.abc import Iterator

from navplan.methods import buoys, lights
from navplan.published.record import Case, Comparison


def cases() -> Iterator[Case]:
    swings = [buoys.swing_radius(depth) for depth in (22.5, 17.4)]
    candelas = [lights.intensity_for(miles, lights.NOMINAL_VISIBILITY) for miles in (2, 5)]
    miles = [lights.luminous_range_nm(intensity, lights.NOMINAL_VISIBILITY) for intensity in (5, 77)]
    yield Case(
        "Buoys and lights",
        (
            Comparison(
                "Swing radius in 22.5 and 17.4 m (m)", "63 49", swings, 0.05, "The study rounds down.", "63.6 49.2"
            ),
            Comparison("Allard's law: intensity for nominal ranges of 2 and 5 NM (cd)", "5 77", candelas, 0.5),
            Comparison("Allard's law: nominal range of 5 and 77 cd (NM)", "2.0 5.0", miles, 0.05),
        ),
    )
