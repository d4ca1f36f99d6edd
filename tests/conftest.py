import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import navplan
from navplan_api.examples import copy_example
from navplan_maps import write_outputs

# The tests never touch the user's own cache.
_CACHE = tempfile.TemporaryDirectory(prefix="navplan-cache-")
os.environ["NAVPLAN_CACHE"] = _CACHE.name

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=25, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

SHARED = Path(__file__).parents[2] / "shared"


def need(found, what):
    """Skip where something is absent, except in CI, which must have it all."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")
    return found


@pytest.fixture(scope="session")
def samples():
    need((SHARED / "samples").is_dir(), "the real files in ../shared/samples")
    return SHARED / "samples"


@pytest.fixture(scope="session")
def qgis_python():
    python = os.environ.get("QGIS_PYTHON", "/usr/bin/python3")
    found = (
        Path(python).exists()
        and subprocess.run([python, "-c", "import qgis.core"], capture_output=True).returncode == 0
    )
    need(found, "QGIS (Debian's python3-qgis, or QGIS_PYTHON)")
    return python


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    path = need(os.environ.get("CHROMIUM") or shutil.which("chromium"), "Chromium (on PATH, or CHROMIUM)")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path, args=quiet)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    return navplan.design(navplan.load_study(copy_example("florianopolis", tmp_path_factory.mktemp("example"))))


@pytest.fixture(scope="session")
def example_out(example, tmp_path_factory):
    folder = tmp_path_factory.mktemp("example_out")
    write_outputs(example, folder, report=False)
    return folder


@pytest.fixture(scope="session")
def itaguai(tmp_path_factory):
    return navplan.design(navplan.load_study(copy_example("itaguai", tmp_path_factory.mktemp("itaguai"))))
