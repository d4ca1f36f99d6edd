"""The finished design."""

from dataclasses import dataclass
from typing import Literal

from navplan.alignment.comparison import Routing
from navplan.bathymetry.overview import Overview
from navplan.bathymetry.swath import Swath
from navplan.berths.parts import SizedBerth
from navplan.channel.dredging import Dredging
from navplan.channel.parts import Channel, Crossing, Part, SwingingRoom, TurningBasin
from navplan.crs import Transformation
from navplan.marks.parts import Mark
from navplan.marks.signalling import Signalling
from navplan.methods.ship import Ship
from navplan.metocean.stations import Station
from navplan.notes import Assumption, Finding
from navplan.operations.operate import Operation
from navplan.piers.parts import SizedPier
from navplan.site import InputFile
from navplan.study.schema import Study
from navplan.units import Point


@dataclass(frozen=True, repr=False)
class Design:
    """Every figure of one run. Geometry is in the study's CRS, and no file stays open.

    `grid_north_deg` is the true bearing of grid north at `origin`, the start of the first route or the first berth.
    """

    study: Study
    inputs: tuple[InputFile, ...]
    vessels: tuple[Ship, ...]
    control_points: tuple[Station, ...]
    routes: tuple[Channel, ...]
    basins: tuple[TurningBasin, ...]
    anchorages: tuple[SwingingRoom, ...]
    bridges: tuple[Crossing, ...]
    dredging: Dredging
    signalling: Signalling
    berths: tuple[SizedBerth, ...]
    piers: tuple[SizedPier, ...]
    operations: Operation | None
    alignment: Routing
    findings: tuple[Finding, ...]
    assumptions: tuple[Assumption, ...]
    bed: Overview
    swath: Swath | None
    origin: Point
    grid_north_deg: float
    from_wgs84: Transformation

    @property
    def parts(self) -> tuple[Part, ...]:
        """Every route's segments and bends, in order from seaward."""
        return tuple(part for route in self.routes for part in route.parts)

    @property
    def marks(self) -> tuple[Mark, ...]:
        return self.signalling.marks

    @property
    def synthetic(self) -> bool:
        return any(survey.synthetic for survey in self.study.bathymetry)

    @property
    def violations(self) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if finding.severity == "violation")

    def verdict(self, part: Part) -> Literal["holds", "fails", "unproven"]:
        """It fails by any violation. An existing part is unproven while the depth is unknown anywhere in it."""
        found = [finding for finding in self.findings if finding.place == part.place]
        if any(finding.severity == "violation" for finding in found):
            return "fails"
        unknown = any(finding.code in ("unsurveyed", "danger_unknown") for finding in found)
        return "unproven" if part.existing and unknown else "holds"

    def __repr__(self) -> str:
        return f"<Design {self.study.name!r}: {len(self.routes)} routes, {len(self.findings)} findings>"
