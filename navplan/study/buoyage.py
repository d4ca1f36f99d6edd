"""What marks are laid out from, or audited against, where there is no study. Neither request names a file."""

from pydantic import Field

from navplan.study.fields import CrsName, Depth, Length, Name, Position, Table, Width
from navplan.study.marks import Marking


class Drawn(Table):
    """How a file with a centreline is read. `crs` is for one that states none."""

    crs: CrsName
    layer: str | None = None
    feature: Name | None = None
    reverse: bool = False


class Line(Table):
    """A centreline from seaward. With no `bend_radius`, its corners stay as they are drawn."""

    name: Name = "Channel"
    crs: CrsName = "EPSG:31982"
    waypoints: tuple[Position, ...] = Field(min_length=2)
    width: Width | None = None
    depth: Depth | None = None
    bend_radius: Length | None = None
    highest_level: float = Field(0, ge=0, le=40)
    marks: Marking = Marking()


class LayoutRequest(Line):
    width: Width


class Standing(Table):
    """An existing mark, in the words that a point layer may use."""

    at: Position
    name: Name | None = None
    number: int | None = Field(None, ge=0, le=99_999)
    side: Name | None = None
    colour: Name | None = None
    light: Name | None = None
    structure: Name | None = None
    swing: float | None = Field(None, ge=0, le=1000)


class AuditRequest(Line):
    existing: tuple[Standing, ...] = Field((), max_length=5000)
    within: float | None = Field(None, ge=1, le=10_000)
    toe_tolerance: float = Field(30, ge=0, le=1000)
