"""The API's definition: what FastAPI derives, and what it cannot know."""

from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi

from navplan.study.schema import Study
from navplan_api.http.problems import MEDIA_TYPE, Problem
from navplan_api.http.settings import Settings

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
    # In a namespace of their own, since a study's tables and the replies may share a name.
    study = Study.model_json_schema(ref_template=f"{_SCHEMAS}Study.{{model}}")
    schemas |= {f"Study.{name}": table for name, table in study.pop("$defs").items()}
    schemas |= {"Study": study, "Problem": Problem.model_json_schema()}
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
