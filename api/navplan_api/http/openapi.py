"""The API's definition: what FastAPI derives, and what it cannot know."""

from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel

from navplan.calculators import CALCULATORS
from navplan.study.schema import Study
from navplan_api.http.problems import MEDIA_TYPE, Problem
from navplan_api.http.routes.common import JSON
from navplan_api.http.settings import API, Settings

_SCHEMAS = "#/components/schemas/"
_PROBLEM = {"content": {MEDIA_TYPE: {"schema": {"$ref": f"{_SCHEMAS}Problem"}}}}
_PROBLEMS = {
    "4XX": {"description": "Refused. `detail` says why, and `field` where.", **_PROBLEM},
    "5XX": {"description": "navplan failed, or the disk is full.", **_PROBLEM},
}


def definition(app: FastAPI, settings: Settings) -> dict[str, Any]:
    if app.openapi_schema:
        return app.openapi_schema
    found = get_openapi(title=app.title, version=app.version, description=app.description, routes=app.routes)
    schemas = found["components"]["schemas"]
    schemas |= _namespaced("Study", Study) | _namespaced("Problem", Problem)
    general = found["paths"][f"{API}/calc/{{name}}"]["post"]
    for name, (model, _) in CALCULATORS.items():  # The same route, with each calculator's own inputs.
        schemas |= _namespaced(f"calc.{name}", model)
        own = {
            "operationId": f"calculate_{name}",
            "summary": f"Calculate {name}",
            "parameters": [parameter for parameter in general["parameters"] if parameter["in"] != "path"],
            "requestBody": {"required": True, "content": {JSON: {"schema": {"$ref": f"{_SCHEMAS}calc.{name}"}}}},
        }
        found["paths"][f"{API}/calc/{name}"] = {"post": general | own}
    for name in ("HTTPValidationError", "ValidationError"):
        del schemas[name]
    for path in found["paths"].values():
        for operation in path.values():
            operation["responses"].pop("422", None)
            operation["responses"] |= _PROBLEMS
    if settings.token:
        found["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
        found["security"] = [{"token": []}]
    app.openapi_schema = found
    return found


def _namespaced(name: str, model: type[BaseModel]) -> dict[str, Any]:
    """A model's schema and those of its tables, which may share a name with another model's."""
    schema = model.model_json_schema(ref_template=f"{_SCHEMAS}{name}.{{model}}")
    return {f"{name}.{table}": inner for table, inner in schema.pop("$defs", {}).items()} | {name: schema}
