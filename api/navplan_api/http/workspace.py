"""Studies and their designs, kept as folders. Designs run one at a time, in the order asked for."""

import json
import logging
import re
import shutil
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, BinaryIO, Literal

from pydantic import BaseModel

import navplan
from navplan.errors import InputError
from navplan.notes import Notes
from navplan.readers.site import open_site
from navplan.study.schema import Study
from navplan_api.http.uploads import unpack
from navplan_maps import write_outputs
from navplan_maps.text import Language

log = logging.getLogger("navplan")


class NotFound(LookupError):
    """Its text is fit for the client."""


class Run(BaseModel):
    id: str
    study: str
    status: Literal["queued", "running", "done", "failed"] = "queued"
    progress: float = 0.0
    step: str | None = None
    error: str | None = None


class Workspace:
    def __init__(self, folder: Path) -> None:
        self._folder = folder.absolute()
        self._lock = threading.Lock()
        self._worker = ThreadPoolExecutor(1)
        try:
            for kind in ("studies", "designs"):
                (self._folder / kind).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                folder, "", f"cannot be written ({error.strerror})", "Choose another workspace."
            ) from error
        for record in self._folder.glob("designs/*/run.json"):
            run = self.run(record.parent.name)
            if run.status in ("queued", "running"):
                self._save(run, status="failed", error="The service stopped during this run. Start it again.")

    def close(self) -> None:
        self._worker.shutdown(cancel_futures=True)

    def add_study(self, upload: BinaryIO) -> tuple[str, Study]:
        """Unpacked and read, or refused with nothing kept."""
        key = uuid.uuid4().hex
        arriving = self._folder / "studies" / f".{key}"
        try:
            unpack(upload, arriving)
            study = navplan.load_study(arriving, confined=True)
            with open_site(study, Notes()):
                pass
            arriving.rename(arriving.with_name(key))
        except InputError as error:
            raise _as_uploaded(error, arriving) from error
        finally:
            shutil.rmtree(arriving, ignore_errors=True)
        return key, study

    def start(self, study: str, lang: Language) -> Run:
        source = self._existing("studies", study)
        run = Run(id=uuid.uuid4().hex, study=study)
        (self._folder / "designs" / run.id).mkdir()
        self._save(run)
        self._worker.submit(self._design, run, source, lang)
        return run

    def run(self, design: str) -> Run:
        with self._lock:
            return Run.model_validate_json((self._existing("designs", design) / "run.json").read_bytes())

    def files(self, design: str) -> dict[str, Path]:
        """A design's outputs by name; none until it is done."""
        out = self._folder / "designs" / design / "out"
        found = sorted(out.rglob("*")) if self.run(design).status == "done" else []
        return {file.relative_to(out).as_posix(): file for file in found if file.is_file()}

    def findings(self, design: str) -> list[dict[str, Any]]:
        document = self.files(design).get("design.json")
        return list(json.loads(document.read_bytes())["findings"]) if document else []

    def _design(self, run: Run, source: Path, lang: Language) -> None:
        def progress(step: str, done: float) -> None:
            self._save(run, status="running", step=step, progress=round(0.7 * done, 2))

        try:
            result = navplan.design(navplan.load_study(source, confined=True), progress=progress)
            progress("Writing the outputs", 1)
            write_outputs(result, self._folder / "designs" / run.id / "out", lang=lang)
        except InputError as error:
            self._save(run, status="failed", error=str(_as_uploaded(error, source)))
        except Exception:
            log.exception("Design %s failed", run.id)
            self._save(run, status="failed", error="navplan failed on this study. The service's log has the cause.")
        else:
            self._save(run, status="done", progress=1.0)

    def _save(self, run: Run, **changes: Any) -> None:
        draft = self._folder / "designs" / run.id / "run.tmp"
        with self._lock:  # Windows cannot replace a file that is being read.
            draft.write_text(run.model_copy(update=changes).model_dump_json(), encoding="utf-8")
            draft.replace(draft.with_suffix(".json"))

    def _existing(self, kind: str, key: str) -> Path:
        folder = self._folder / kind / key
        if not re.fullmatch(r"[0-9a-f]{32}", key) or not folder.is_dir():
            raise NotFound(f"None of the {kind} has that id.")
        return folder


def _as_uploaded(error: InputError, folder: Path) -> InputError:
    """The client knows its files by their names in the zip, not by where the server keeps them."""
    file = Path(error.file)
    name = file.relative_to(folder).as_posix() if file.is_relative_to(folder) else file.name
    return InputError(name, error.place, error.found, error.remedy)
