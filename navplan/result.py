"""The finished design."""

from dataclasses import dataclass
from typing import TypeAlias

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
from navplan.notes import Assumption, Finding, Place, Verdict
from navplan.operations.operate import Operation
from navplan.piers.parts import SizedPier
from navplan.site import InputFile
from navplan.study.schema import Study
from navplan.units import Point

_UNKNOWNS = ("unsurveyed", "danger_unknown", "air_draught_unknown")
_Judged: TypeAlias = Part | TurningBasin | SwingingRoom | Crossing | SizedBerth | SizedPier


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

    @property
    def unproven(self) -> tuple[Place, ...]:
        """No violation stands for these, so a count of violations alone would pass them."""
        items: list[_Judged] = [*self.parts, *self.basins, *self.anchorages, *self.bridges, *self.berths, *self.piers]
        return tuple(dict.fromkeys(item.place for item in items if self.verdict(item) == "unproven"))

    def verdict(self, item: _Judged) -> Verdict:
        """It fails by any violation. It is unproven where a check rests on something that is not known."""
        if isinstance(item, SizedBerth | SizedPier):
            return item.verdict
        found = [finding for finding in self.findings if finding.place == item.place]
        # A bridge may be too low or too narrow for only one of its routes.
        own = {"vessel": item.vessel, "route": item.route} if isinstance(item, Crossing) else {}
        violations = (finding.values for finding in found if finding.severity == "violation")
        if any(all(values.get(key, own[key]) == own[key] for key in own) for values in violations):
            return "fails"
        to_be_dredged = isinstance(item, TurningBasin) or (isinstance(item, Part) and not item.existing)
        return "unproven" if not to_be_dredged and any(finding.code in _UNKNOWNS for finding in found) else "holds"

    def __repr__(self) -> str:
        return f"<Design {self.study.name!r}: {len(self.routes)} routes, {len(self.findings)} findings>"
