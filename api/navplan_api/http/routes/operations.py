"""The tide, and how often a channel is open."""

import json
from typing import Any

from fastapi import APIRouter

from navplan.metocean.tide_prediction import TidePrediction, TideRequest, predict_tide
from navplan_api.http.problems import Refusal
from navplan_api.http.service import Served, naming_fields

router = APIRouter(tags=["Tide and operations"])


@router.post("/tide")
async def predict_heights(request: TideRequest, service: Served) -> TidePrediction:
    """Predict the tide from its harmonic constants. Times are given back in UTC."""
    with naming_fields(request.model_dump()):
        return await service.call(predict_tide, request)


@router.get("/designs/{design}/operations")
def get_operations(design: str, service: Served) -> dict[str, Any]:
    """Tidal windows, availability and the rest of the `operations` key of `design.json`."""
    folder = service.written(service.finished(design))
    found: dict[str, Any] | None = json.loads((folder / "design.json").read_bytes()).get("operations")
    if not found:
        raise Refusal(404, "The design's study has neither [tide] nor [operations].", field="design")
    return found
