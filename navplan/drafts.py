"""One output file: written aside, then moved into place, so that a failed run leaves the earlier one whole."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from navplan.errors import InputError


@contextmanager
def drafted(out: Path) -> Iterator[Path]:
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".navplan-", dir=out.parent, ignore_cleanup_errors=True) as scratch:
            yield Path(scratch, f"draft{out.suffix}")
            Path(scratch, f"draft{out.suffix}").replace(out)
    except OSError as error:
        found = f"it cannot be written ({error.strerror})" if error.strerror else "it cannot be written"
        remedy = "Check the folder and the free space, and close any program that has the file open."
        raise InputError(out, "", found, remedy) from error
