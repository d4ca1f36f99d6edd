"""What a search for a route must keep to, and what things cost."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from navplan.study.fields import Length, Name, Position, Table
from navplan.study.places import Located, Spot


class Area(Located):
    """Polygons: the corners of one, or all those of a file, or those of it that bear the name in `feature`."""

    name: Name | None = None
    points: tuple[Position, ...] | None = Field(None, min_length=3)
    feature: Name | None = None

    @model_validator(mode="before")
    @classmethod
    def _path_alone(cls, data: Any) -> Any:
        return {"path": data} if isinstance(data, str) else data

    @model_validator(mode="after")
    def _is_placed(self) -> Self:
        self._require_one("points")
        return self


class RockArea(Area):
    """Rock lies from `depth` below datum downwards; with no depth, from the bed."""

    depth: float | None = Field(None, ge=-100, le=200)


class Through(Spot):
    """A point that the axis must pass, no further off than `within`."""

    route: Name | None = None
    within: float = Field(1, ge=1, le=50_000)


_OneOrSeveral = BeforeValidator(lambda value: [value] if isinstance(value, str | dict) else value)


class Alignment(Table):
    """The three costs are in any one currency."""

    soft_cost_m3: float = Field(10, gt=0, le=1e9)
    rock_cost_m3: float = Field(100, gt=0, le=1e9)
    sailing_cost_km: float = Field(20_000, ge=0, le=1e15)
    alternatives: int = Field(3, ge=1, le=8)
    reach: Length | None = None
    land_above: float = Field(0, ge=0, le=100)
    no_go: Annotated[tuple[Area, ...], _OneOrSeveral] = ()
    rock: Annotated[tuple[RockArea, ...], _OneOrSeveral] = ()
    through: Annotated[tuple[Through, ...], _OneOrSeveral] = ()
    compare: Annotated[tuple[Name, ...], _OneOrSeveral] = ()
