"""What one service is set to."""

import os
from dataclasses import dataclass, field
from pathlib import Path

MB = 2**20
API = "/api/v1"


@dataclass(frozen=True)
class Settings:
    """With a `token`, every data route needs it. `queue` counts all the work that runs or waits for a worker."""

    workspace: Path
    token: str | None = field(default=None, repr=False)
    workers: int = min(4, max(2, os.cpu_count() or 2))
    upload_bytes: int = 2048 * MB
    json_bytes: int = 20 * MB
    study_bytes: int = 8192 * MB
    study_files: int = 2000
    queue: int = 32
    job_seconds: float = 1800


def megabytes(count: int) -> str:
    return f"{count / MB:,.4g} MB"
