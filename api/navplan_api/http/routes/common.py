"""The parameters and the pieces of replies that several routes share."""

from pathlib import Path
from typing import Annotated, Any, TypeAlias

from fastapi import Depends, Query, Request
from fastapi.responses import FileResponse
from pydantic import BaseModel, Field
from starlette.background import BackgroundTask

from navplan.errors import suggest
from navplan_api.http.confinement import screen_crs
from navplan_api.http.documents import parse_json
from navplan_api.http.problems import Refusal
from navplan_api.http.service import Service, naming_fields
from navplan_api.http.settings import API
from navplan_api.http.uploads import pack
from navplan_maps.text import Language

JSON = "application/json"
GEOJSON = "application/geo+json"
BYTES = "application/octet-stream"
ZIP = "application/zip"
# Clients put these on every request: the workbench its language, and QGIS its format.
_HARMLESS = ("lang", "f")


class Link(BaseModel):
    rel: str
    href: str
    title: str
    type: str = JSON


class StoredFile(BaseModel):
    name: str = Field(examples=["survey.tif"])
    size: int = Field(description="In bytes.")
    href: str


async def _base(request: Request) -> str:
    return str(request.base_url).rstrip("/") + API


Base: TypeAlias = Annotated[str, Depends(_base)]
Lang: TypeAlias = Annotated[Language | None, Query(description="By default, the language that it was run in.")]
RevisionNumber: TypeAlias = Annotated[int | None, Query(ge=1, lt=2**31, description="By default, the latest.")]
Wait: TypeAlias = Annotated[float, Query(ge=0, le=60, description="Hold the reply until the job ends, or so many s.")]


def gives(*media_types: str) -> dict[str, Any]:
    """The arguments of a route that answers with a file."""
    return {"response_class": FileResponse, "responses": {200: {"content": {kind: {} for kind in media_types}}}}


async def json_body(request: Request) -> Any:
    data = parse_json(await request.body())
    with naming_fields(data):
        screen_crs(data)
    return data


async def refuse_unread(request: Request) -> None:
    """A misspelt `revision` that was passed over would give the figures of another one."""
    route = request.scope["route"]
    known = [parameter.alias for parameter in route.dependant.query_params]
    for name in request.query_params:
        if name not in (*known, *_HARMLESS):
            hint = suggest(name, known) if known else "This route takes none."
            raise Refusal(400, f"There is no parameter '{name}'. {hint}", field=name)
    takes_no_body = request.method == "POST" and not route.body_field and not route.openapi_extra
    if takes_no_body and (await request.body()).strip() not in (b"", b"{}", b"null"):
        raise Refusal(400, "This route takes no body. Give any parameter in the query.")


async def screen_body(request: Request) -> None:
    """Before any route validates a JSON body."""
    if request.scope["route"].body_field and await request.body():
        await json_body(request)


def zip_reply(files: dict[str, Path | bytes], name: str, service: Service) -> FileResponse:
    target = service.workspace.scratch_path()
    try:
        pack(files, target)
    except BaseException:
        target.unlink(missing_ok=True)
        raise
    return FileResponse(target, media_type=ZIP, filename=name, background=BackgroundTask(target.unlink))
