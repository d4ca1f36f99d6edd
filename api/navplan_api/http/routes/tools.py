"""What needs no study: the calculators, the vessel catalogue and the study's schema."""

from functools import cache
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Body, Query
from pydantic import BaseModel, ConfigDict, Field

from navplan.calculators import CALCULATORS
from navplan.errors import suggest
from navplan.study.catalogue import ships_of
from navplan.study.fields import Mistake
from navplan.study.schema import Study
from navplan_api.http import tasks
from navplan_api.http.documents import without_nulls
from navplan_api.http.problems import Refusal
from navplan_api.http.routes.designs import Finding
from navplan_api.http.service import VERSION, Served, naming_fields
from navplan_maps.text import Language

router = APIRouter(tags=["Tools"])

_SQUAT = {"vessel": "container, 8000 TEU", "speed_kn": 10, "depth": 16}


class Health(BaseModel):
    status: Literal["ok"] = "ok"
    version: str = VERSION
    load: int = Field(description="The work that runs or waits for a worker.")


class Calculator(BaseModel):
    name: str = Field(examples=["squat"])
    description: str
    inputs: dict[str, Any] = Field(serialization_alias="schema", description="The JSON Schema of its inputs.")


class Calculation(BaseModel):
    """All that `navplan calc --json` gives, with its answers by name."""

    model_config = ConfigDict(extra="allow")

    findings: list[Finding]
    blocks: list[dict[str, Any]] = Field(description="The answer as the workbench shows it. Its form may change.")


class TypicalShip(BaseModel):
    name: str = Field(description="As a study or a calculator names it.", examples=["container, 8,000 TEU"])
    type: str
    sizes: dict[str, int]
    loa: float
    lpp: float
    beam: float
    draught: float
    block_coefficient: float


@router.get("/health", openapi_extra={"security": []})
async def get_health(service: Served) -> Health:
    """Whether the service and its workspace answer. It needs no token."""
    service.workspace.result("")
    return Health(load=service.load)


@router.get("/calc")
@cache
def list_calculators() -> list[Calculator]:
    """The calculators, each with the schema of its inputs."""
    schemas = {name: model.model_json_schema() for name, (model, _) in CALCULATORS.items()}
    return [Calculator(name=name, description=own.get("description", ""), inputs=own) for name, own in schemas.items()]


@router.post("/calc/{name}")
async def calculate(
    name: str, values: Annotated[dict[str, Any], Body(examples=[_SQUAT])], service: Served, lang: Language = "en"
) -> Calculation:
    """Work one formula with no study."""
    if name not in CALCULATORS:
        raise Refusal(404, f"There is no such calculator. {suggest(name, CALCULATORS)}", field="name")
    given = without_nulls(values)
    with naming_fields(given):
        return Calculation(**await service.call(tasks.calculate, name, given, lang))


@router.get("/vessels")
def list_vessels(kind: Annotated[str | None, Query(alias="type", examples=["container"])] = None) -> list[TypicalShip]:
    """The catalogue of typical ships."""
    try:
        ships = ships_of(kind)
    except Mistake as error:
        raise Refusal(400, f"The catalogue has no such type. {error.remedy}", field="type") from error
    return [TypicalShip(name=ship.name(), type=ship.type, sizes=ship.sizes, **ship.dimensions) for ship in ships]


@router.get("/schema")
@cache
def get_study_schema() -> dict[str, Any]:
    """The JSON Schema of a study, in its long forms. The short ones of the study file are taken too."""
    return Study.model_json_schema()
