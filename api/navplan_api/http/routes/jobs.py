"""Jobs: designs, and other work that takes a while."""

from typing import Annotated, Any

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from navplan_api.http.problems import Problem
from navplan_api.http.routes.common import Wait
from navplan_api.http.service import Served, Service
from navplan_api.http.workspace import Job, Status

router = APIRouter(tags=["Jobs"])


class JobEntry(BaseModel):
    id: str
    kind: str = Field(description="`design` or `alignment`. Any other is the workbench's own.", examples=["design"])
    study: str
    revision: int
    label: str | None
    created: str
    status: Status
    progress: float = Field(ge=0, le=1)
    step: str | None = Field(examples=["Measuring the dredging"])
    error: str | None = Field(description="The `detail` of its `problem`.")
    problem: Problem | None = Field(description="Why it failed. A cancelled job has failed, with the status 409.")


class JobReply(JobEntry):
    result: dict[str, Any] | None = Field(description="Once it is done. A design's results have routes of their own.")


def job_entry(job: Job, service: Service) -> JobEntry:
    step, done = service.progress.get(job.id, (None, 0.0)) if job.status == "running" else (None, job.status == "done")
    own = {key: getattr(job, key) for key in JobEntry.model_fields if hasattr(job, key)}
    return JobEntry(**own, progress=min(1, done), step=step, error=job.problem.detail if job.problem else None)


@router.get("/jobs")
def list_jobs(
    service: Served, status: Status | None = None, limit: Annotated[int, Query(ge=1, le=10_000)] = 100
) -> list[JobEntry]:
    """The newest first."""
    return [job_entry(job, service) for job in service.workspace.jobs(status=status)[:limit]]


@router.get("/jobs/{job}")
async def get_job(job: str, service: Served, wait: Wait = 0) -> JobReply:
    """A job's status and progress, and then its result."""
    await service.wait(job, wait)
    found = service.workspace.job(job)
    result = None if found.kind == "design" else service.workspace.result(job)
    return JobReply(**dict(job_entry(found, service)), result=result)


@router.post("/jobs/{job}/cancel")
async def cancel_job(job: str, service: Served) -> JobReply:
    """Stop a job. One that has ended stays as it is. A design's id is also its job's."""
    service.cancel(job)
    return await get_job(job, service)
