"""The tide, and how often a channel is open."""

import json
from typing import Annotated, Any

from fastapi import APIRouter, Body

from navplan.metocean.tide_prediction import TidePrediction, TideRequest, predict_tide
from navplan_api.http.problems import Refusal
from navplan_api.http.service import Served, naming_fields

router = APIRouter(tags=["Tide and operations"])

_EXAMPLE = {
    "constituents": [
        {"name": "M2", "amplitude_m": 0.2, "phase_deg": 80},
        {"name": "S2", "amplitude_m": 0.1, "phase_deg": 60},
    ],
    "mean_level": 0.6,
    "phase_zone": -3,
    "start": "2025-03-01T00:00:00-03:00",
    "end": "2025-03-02T00:00:00-03:00",
    "step_min": 60,
}


@router.post("/tide")
async def predict_heights(
    request: Annotated[TideRequest, Body(examples=[_EXAMPLE])], service: Served
) -> TidePrediction:
    """Predict the tide from its harmonic constants. Times are given back in UTC."""
    with naming_fields(request.model_dump()):
        return await service.call(predict_tide, request)


@router.get("/designs/{design}/operations")
def get_operations(design: str, service: Served) -> dict[str, Any]:
    """Tidal windows, availability and the rest of the `operations` key of `design.json`."""
    folder = service.written(service.issued(design))
    found: dict[str, Any] | None = json.loads((folder / "design.json").read_bytes()).get("operations")
    if not found:
        raise Refusal(404, "The design's study has neither [tide] nor [operations].", field="design")
    return found
