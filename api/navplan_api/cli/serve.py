"""`navplan serve`."""

from pathlib import Path
from typing import Annotated

import typer


def serve(
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port, on 127.0.0.1.")] = 8000,
    workspace: Annotated[Path, typer.Option(help="Where studies and designs are kept.", metavar="DIR")] = Path(
        "navplan-workspace"
    ),
) -> None:
    """Run the HTTP service, for this machine alone."""
    from navplan_api.http.server import serve_on_loopback

    serve_on_loopback(workspace, port)
