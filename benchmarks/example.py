"""The whole process of `navplan design` on the Florianópolis example."""

import tempfile
from collections.abc import Iterator

from made import NAVPLAN, cost, typical
from table import Row


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        cost(*NAVPLAN, "example", "florianopolis", folder)
        command = *NAVPLAN, "design", f"{folder}/study.toml", "--out", f"{folder}/out"
        bare, whole = typical((*command, "--no-report"), command, runs=3)
    yield Row("Florianópolis with --no-report", bare.seconds, "s", 10)
    yield Row("Florianópolis with --no-report: memory", bare.megabytes, "MB", 1000)
    yield Row("What its report adds", whole.seconds - bare.seconds, "s", 15, note=f"{whole.megabytes:.0f} MB")
