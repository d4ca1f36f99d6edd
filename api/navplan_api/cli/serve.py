"""`navplan serve`."""

import os
from pathlib import Path
from typing import Annotated, Any

import typer

from navplan_api.http.settings import MB, Settings


def _limit(unit: str, of: str) -> Any:
    return typer.Option(metavar=unit, min=1, help=of)


def serve(
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="0 takes any that is free.")] = 8000,
    workspace: Annotated[Path, typer.Option(help="Where studies and designs are kept.", metavar="DIR")] = Path(
        "navplan-workspace"
    ),
    host: Annotated[str, typer.Option(metavar="ADDRESS", help="Any but loopback needs NAVPLAN_TOKEN.")] = "127.0.0.1",
    workers: Annotated[int, typer.Option(metavar="N", min=1, max=64, help="Worker processes.")] = Settings.workers,
    max_upload_mb: Annotated[int, _limit("MB", "Of one zip or file.")] = Settings.upload_bytes // MB,
    max_study_mb: Annotated[int, _limit("MB", "Of a study, unzipped.")] = Settings.study_bytes // MB,
    max_queue: Annotated[int, _limit("N", "Jobs that run or wait.")] = Settings.queue,
    max_job_s: Annotated[int, _limit("S", "Of one job, in seconds.")] = int(Settings.job_seconds),
) -> None:
    """Run the workbench and the HTTP API, by default for this machine alone."""
    from navplan_api.http.server import run

    settings = Settings(
        workspace,
        token=os.environ.get("NAVPLAN_TOKEN") or None,  # Not a flag, which other users could read in a process list.
        workers=workers,
        upload_bytes=max_upload_mb * MB,
        study_bytes=max_study_mb * MB,
        queue=max_queue,
        job_seconds=max_job_s,
    )
    run(settings, host, port)
