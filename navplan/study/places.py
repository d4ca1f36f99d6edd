"""The things that a study puts on the map: surveys, routes, control points, basins, anchorages and bridges."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from navplan.study.fields import (
    Allowance,
    Choice,
    CrsName,
    DecimalMark,
    Depth,
    Direction,
    Factor,
    Length,
    Mistake,
    Name,
    Names,
    Period,
    Position,
    SideSlope,
    Table,
    Width,
)
from navplan.study.settings import Settings, overlay
from navplan.text import plain


class Survey(Table):
    path: str
    crs: CrsName | None = None
    positive: Annotated[Literal["down", "up"] | None, Choice] = None
    unit: Annotated[Literal["m", "ft", "us-ft", "dm", "cm"] | None, Choice] = None
    datum_offset: float | None = Field(None, ge=-5000, le=5000)
    synthetic: bool = False
    nodata: float | None = None
    band: int | None = Field(None, ge=1)
    layer: Names | None = None
    field: Name | None = None
    columns: tuple[str, ...] | None = None
    decimal: DecimalMark | None = None
    max_edge: float | None = Field(None, gt=0)

    @field_validator("columns")
    @classmethod
    def _names_each_axis(cls, columns: tuple[str, ...] | None) -> tuple[str, ...] | None:
        if columns is not None and any(columns.count(axis) != 1 for axis in "xyz"):
            remedy = 'List the columns in order, such as ["id", "y", "x", "z"]; other names are skipped.'
            raise Mistake("'x', 'y' and 'z' must each appear once", remedy)
        return columns


class Located(Table):
    """Given by coordinates, or by a GIS file. Coordinates are in the study's CRS unless `crs` says otherwise."""

    path: str | None = None
    layer: str | None = None
    crs: CrsName | None = None
    columns: tuple[str, ...] | None = None
    decimal: DecimalMark | None = None

    def _require_one(self, key: str) -> None:
        if (getattr(self, key) is None) == (self.path is None):
            found = f"both '{key}' and 'path' are given" if self.path else f"'{key}' is missing"
            raise Mistake(found, f"Give either {key}, or the path of a file.")


class Land(Located):
    """Polygons that are dry, whatever the surveys say."""

    path: str


class Limits(Located):
    """A channel's toe lines, as a polygon."""

    points: tuple[Position, ...] | None = Field(None, min_length=3)
    feature: Name | None = None

    @model_validator(mode="before")
    @classmethod
    def _path_or_points_alone(cls, data: Any) -> Any:
        return {"path": data} if isinstance(data, str) else {"points": data} if isinstance(data, list) else data

    @model_validator(mode="after")
    def _is_placed(self) -> Self:
        self._require_one("points")
        return self


class Route(Settings, Located):
    name: Name
    waypoints: tuple[Position, ...] | None = Field(None, min_length=2)
    feature: Name | None = None
    reverse: bool = False
    simplify: float | None = Field(None, ge=0, le=1000)
    limits: Limits | None = None
    segments: dict[int, Settings] = Field(default_factory=dict)

    @model_validator(mode="before")
    @classmethod
    def _segments_inherit(cls, data: Any) -> Any:
        if not isinstance(data, dict) or not isinstance(data.get("segments"), dict):
            return data
        inherited = {key: value for key, value in data.items() if key in Settings.model_fields}
        segments = {
            number: _inheriting(inherited, own) if isinstance(own, dict) else own
            for number, own in data["segments"].items()
        }
        return data | {"segments": segments}

    @model_validator(mode="after")
    def _is_placed(self) -> Self:
        self._require_one("waypoints")
        if self.limits and any(own.width or own.bend_width for own in self.every_setting):
            raise Mistake("both limits and a width are given", "Keep one: the limits set the width.")
        return self

    @property
    def every_setting(self) -> tuple[Settings, ...]:
        return self, *self.segments.values()

    def settings(self, segment: int) -> Settings:
        return self.segments.get(segment, self)


def _inheriting(route: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    """A segment with another method for the waves has no use for the keys of the route's."""
    usual, special = (given.get("wave_response") for given in (route, own))
    methods = {plain(str(given.get("method", "rom"))) for given in (usual, special) if isinstance(given, dict)}
    another = isinstance(special, dict) and "method" in special and len(methods) > 1
    return overlay(route | {"wave_response": {}} if another else route, own)


class Spot(Located):
    """A named point. With `path`, one entry stands for every point in the file."""

    name: Name | None = None
    at: Position | None = None

    @model_validator(mode="after")
    def _is_placed(self) -> Self:
        self._require_one("at")
        if self.at is not None and self.name is None:
            raise Mistake("'name' is missing", "Give the point a name.")
        return self


class Variable(Table):
    """A design value, or the path of a frequency table or a time series. With no direction, the worst one is taken."""

    path: str | None = None
    layer: str | None = None
    decimal: DecimalMark | None = None
    station: Name | None = None
    columns: dict[Literal["time", "speed", "hs", "direction", "u", "v", "tp"], str] | None = None
    convention: Annotated[Literal["from", "towards", "cartesian"] | None, Choice] = None

    @model_validator(mode="before")
    @classmethod
    def _path_alone(cls, data: Any) -> Any:
        return {"path": data} if isinstance(data, str) else data

    def _require_one(self, key: str) -> None:
        values = self.model_dump(exclude={*Variable.model_fields, "unit", "tp"}, exclude_none=True)
        if self.path is None and (stray := sorted(self.model_fields_set & {*Variable.model_fields, "unit"} - {"path"})):
            raise Mistake("it is for a file", "Remove it, or give a path.", stray[0])
        if self.path is not None and values:
            raise Mistake("both a design value and a table are given", "Keep one of them.")
        if self.path is None and key not in values:
            raise Mistake(f"'{key}' is missing", "Give a design value, or the path of a table or a series.")


class Flow(Variable):
    speed_kn: float | None = None
    unit: Annotated[Literal["m/s", "kn", "km/h", "cm/s", "mm/s", "mph"] | None, Choice] = None

    @model_validator(mode="after")
    def _has_a_speed(self) -> Self:
        self._require_one("speed_kn")
        return self


class Wind(Flow):
    speed_kn: float | None = Field(None, ge=0, le=200)
    from_deg: Direction | None = None


class Current(Flow):
    speed_kn: float | None = Field(None, ge=0, le=25)
    towards_deg: Direction | None = None


class Waves(Variable):
    """`tp` may be a range, [shortest, longest]; `from_deg` may be a sector, clockwise from the first."""

    hs: float | None = Field(None, ge=0, le=20)
    tp: tuple[Period, Period] | None = None
    from_deg: tuple[Direction, Direction] | None = None

    @field_validator("tp", "from_deg", mode="before")
    @classmethod
    def _as_a_range(cls, value: Any, info: ValidationInfo) -> Any:
        if info.field_name == "tp" and value == 0 and info.data.get("hs") == 0:
            return None  # A flat calm has no period.
        if not isinstance(value, list | tuple):
            return None if value is None else (value, value)
        if len(value) != 2:
            raise Mistake(f"the range has {len(value)} values", "Give one value, or the two ends of the range.")
        return value

    @model_validator(mode="after")
    def _has_a_height(self) -> Self:
        self._require_one("hs")
        if self.tp and self.tp[0] > self.tp[1]:
            raise Mistake("the longer period comes first", "Give [shortest, longest].", "tp")
        return self


class ControlPoint(Spot):
    wind: Wind | None = None
    current: Current | None = None
    waves: Waves | None = None


class VesselSpot(Spot):
    vessel: Name | None = None

    @model_validator(mode="after")
    def _has_a_vessel(self) -> Self:
        if self.at is not None and self.vessel is None:
            raise Mistake("'vessel' is missing", "Name the vessel that sizes it.")
        return self


class Basin(VesselSpot):
    tugs: bool = False
    diameter: Width | None = None
    depth: Depth | None = None
    side_slope: SideSlope | None = None


class Anchorage(VesselSpot):
    radius: Length | None = None
    scope: Factor = 5.0
    margin: float = Field(30, ge=0, le=1000)


class Bridge(Table):
    """A bridge or an overhead cable."""

    name: Name
    line: tuple[Position, ...] = Field(min_length=2)
    crs: CrsName | None = None
    height_above_datum: float = Field(gt=0, le=1000)
    span: Width | None = None
    clearance: Allowance | None = None
    assumed: bool = False
