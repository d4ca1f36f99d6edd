"""Each design as an OGC API - Features service (part 1: core, and GeoJSON)."""

import json
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, ConfigDict, Field

from navplan.errors import suggest
from navplan_api.http.layers import Box, Layer, read_layer
from navplan_api.http.problems import Refusal
from navplan_api.http.routes.common import GEOJSON, Base, Link
from navplan_api.http.service import Served, Service
from navplan_api.http.settings import API

router = APIRouter(prefix="/designs/{design}", tags=["OGC API - Features"])

CRS84 = "http://www.opengis.net/def/crs/OGC/1.3/CRS84"
MOST_FEATURES = 10_000
_CLASSES = [f"http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/{name}" for name in ("core", "geojson")]


class GeoJSONResponse(JSONResponse):
    media_type = GEOJSON


class LandingPage(BaseModel):
    title: str
    description: str
    links: list[Link]


class Conformance(BaseModel):
    conformsTo: list[str]


class Collection(BaseModel):
    id: str = Field(examples=["channel"])
    title: str
    itemType: Literal["feature"] = "feature"
    crs: list[str] = [CRS84]
    extent: dict[str, Any] | None = Field(None, description="An empty layer has none.")
    links: list[Link]


class Collections(BaseModel):
    collections: list[Collection]
    links: list[Link]


class Feature(BaseModel):
    type: Literal["Feature"]
    id: int
    properties: dict[str, Any] = Field(examples=[{"route": "Entrance", "width_m": 150.0, "depth_m": 14.5}])
    geometry: dict[str, Any] | None
    links: list[Link] = []


class Features(BaseModel):
    type: Literal["FeatureCollection"]
    numberMatched: int
    numberReturned: int
    links: list[Link]
    features: list[Feature]


class Page(BaseModel):
    """The standard has an unknown parameter refused: a filter that was passed over would give a wrong answer."""

    model_config = ConfigDict(extra="forbid")

    bbox: str | None = Field(None, description="West, south, east, north.", examples=["-48.7,-27.9,-48.4,-27.3"])
    limit: int = Field(MOST_FEATURES, ge=1, description=f"No page holds more than {MOST_FEATURES}.")
    offset: int = Field(0, ge=0)
    datetime: str | None = Field(None, description="A design has no time, so every feature matches.")
    f: Literal["json", "geojson"] | None = None


def landing_links(href: str) -> list[Link]:
    site = href.rpartition(API)[0]
    return [
        Link(rel="data", href=f"{href}/collections", title="Its layers"),
        Link(rel="conformance", href=f"{href}/conformance", title="The classes that it conforms to"),
        Link(rel="service-desc", href=f"{site}/openapi.json", title="The API's definition"),
        Link(rel="service-doc", href=f"{site}/docs", title="The API's documentation", type="text/html"),
    ]


def _files(design: str, service: Service) -> dict[str, Path]:
    folder = service.written(service.issued(design))
    return {file.stem: file for file in sorted(folder.glob("geojson/*.geojson"))}


def _layer(design: str, name: str, service: Service) -> Layer:
    files = _files(design, service)
    if name not in files:
        raise Refusal(404, f"The design has no such layer. {suggest(name, files)}", field="layer")
    return read_layer(files[name])


@router.get("/")
def get_landing_page(design: str, service: Served, base: Base) -> LandingPage:
    """The address to give QGIS."""
    job, href = service.issued(design), f"{base}/designs/{design}"
    name = service.workspace.revision(job.study, job.revision).document.name
    return LandingPage(
        title=f"{name}: {job.label}" if job.label else name,
        description=f"Designed by navplan from revision {job.revision}. A concept design: not for navigation.",
        links=[Link(rel="self", href=f"{href}/", title="This page"), *landing_links(href)],
    )


@router.get("/conformance")
def get_conformance(design: str, service: Served) -> Conformance:
    """The classes of the standard that the service conforms to."""
    service.issued(design)
    return Conformance(conformsTo=_CLASSES)


@router.get("/collections", response_model_exclude_none=True)
def list_collections(design: str, service: Served, base: Base) -> Collections:
    """A design's layers."""
    return Collections(
        collections=[get_collection(design, name, service, base) for name in _files(design, service)],
        links=[Link(rel="self", href=f"{base}/designs/{design}/collections", title="This list")],
    )


@router.get("/collections/{layer}", response_model_exclude_none=True)
def get_collection(design: str, layer: str, service: Served, base: Base) -> Collection:
    """A layer's extent."""
    bounds, href = _layer(design, layer, service).bounds, f"{base}/designs/{design}/collections/{layer}"
    return Collection(
        id=layer,
        title=layer,
        extent={"spatial": {"bbox": [bounds], "crs": CRS84}} if bounds else None,
        links=[
            Link(rel="self", href=href, title=layer),
            Link(rel="items", href=f"{href}/items", title="Its features", type=GEOJSON),
        ],
    )


@router.get("/collections/{layer}/items", response_model=Features, response_class=GeoJSONResponse)
def get_layer(design: str, layer: str, page: Annotated[Page, Query()], request: Request, service: Served) -> Response:
    """A layer's features as GeoJSON, in longitude and latitude."""
    _check_times(page.datetime)
    matched, size = _layer(design, layer, service).within(_box(page.bbox)), min(page.limit, MOST_FEATURES)
    shown = matched[page.offset : page.offset + size]
    pages = {"self": request.url}
    if page.offset + size < len(matched):
        pages["next"] = request.url.include_query_params(offset=page.offset + size)
    if page.offset:
        pages["prev"] = request.url.include_query_params(offset=max(0, page.offset - size))
    links = [{"rel": rel, "href": str(url), "title": f"The {rel} page", "type": GEOJSON} for rel, url in pages.items()]
    head = {"type": "FeatureCollection", "numberMatched": len(matched), "numberReturned": len(shown), "links": links}
    return Response(f'{json.dumps(head)[:-1]}, "features": [{",".join(shown)}]}}', media_type=GEOJSON)


@router.get("/collections/{layer}/items/{feature}", response_class=GeoJSONResponse)
def get_feature(design: str, layer: str, feature: int, service: Served, base: Base) -> Feature:
    """One feature."""
    features, href = _layer(design, layer, service).features, f"{base}/designs/{design}/collections/{layer}"
    if not 1 <= feature <= len(features):
        raise Refusal(404, f"The layer has {len(features)} features, counted from 1.", field="feature")
    links = [
        Link(rel="self", href=f"{href}/items/{feature}", title="This feature", type=GEOJSON),
        Link(rel="collection", href=href, title=layer),
    ]
    return Feature(**json.loads(features[feature - 1]), links=links)


def _box(text: str | None) -> Box | None:
    if text is None:
        return None
    wrong = Refusal(400, "'bbox' is west,south,east,north, in degrees.", field="bbox")
    try:
        edges = [float(edge) for edge in text.split(",")]
        west, south, east, north = edges[:2] + edges[3:5] if len(edges) == 6 else edges  # A design has no heights.
    except ValueError:
        raise wrong from None
    if not (-90 <= south <= north <= 90 and abs(west) <= 180 and abs(east) <= 180):
        raise wrong
    return west, south, east, north


def _check_times(text: str | None) -> None:
    try:
        for end in (text or "").split("/", 1):
            if end not in ("", ".."):
                datetime.fromisoformat(end)
    except ValueError:
        raise Refusal(400, "'datetime' is a time by RFC 3339, or two joined by '/'.", field="datetime") from None
