"""The search for the cheapest route."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from navplan_api.http.routes.common import Base, RevisionNumber, Wait
from navplan_api.http.routes.jobs import JobReply, get_job
from navplan_api.http.service import Served
from navplan_maps.text import Language

router = APIRouter(tags=["Alignment"])


@router.post("/studies/{study}/alignments", status_code=202)
async def start_alignment(
    study: str,
    response: Response,
    service: Served,
    base: Base,
    route: Annotated[str | None, Query(max_length=120, description="Needed if the study has several.")] = None,
    lang: Language = "en",
    revision: RevisionNumber = None,
    wait: Wait = 0,
) -> JobReply:
    """Queue a search between a route's two ends. The job's `result` is the GeoJSON that `navplan align` writes."""
    job = await service.start("alignment", service.workspace.revision(study, revision), {"route": route, "lang": lang})
    response.headers["Location"] = f"{base}/jobs/{job.id}"
    return await get_job(job.id, service, wait)
