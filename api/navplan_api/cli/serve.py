"""`navplan serve`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from navplan_api.http.settings import MB, Settings


def serve(
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port; 0 takes any that is free.")] = 8000,
    workspace: Annotated[Path, typer.Option(help="Where studies and designs are kept.", metavar="DIR")] = Path(
        "navplan-workspace"
    ),
    host: Annotated[str, typer.Option(help="The address. Any but loopback needs NAVPLAN_TOKEN set.")] = "127.0.0.1",
    workers: Annotated[int, typer.Option(min=1, max=64, help="Worker processes.")] = Settings.workers,
    max_upload_mb: Annotated[int, typer.Option(min=1, help="Of one zip or file.")] = Settings.upload_bytes // MB,
    max_study_mb: Annotated[int, typer.Option(min=1, help="Of a study, unzipped.")] = Settings.study_bytes // MB,
    max_queue: Annotated[int, typer.Option(min=1, help="Jobs that run or wait.")] = Settings.queue,
    max_job_s: Annotated[int, typer.Option(min=1, help="Of one job, in seconds.")] = int(Settings.job_seconds),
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
