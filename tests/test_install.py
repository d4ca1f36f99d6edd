"""What a user installs runs the example away from the checkout.

Each install goes into a folder of its own and borrows this environment's dependencies, so nothing is downloaded.
"""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from conftest import need

ROOT = Path(__file__).parents[1]
SOURCES = ("navplan", "api", "maps", "data", "pyproject.toml", "README.md", ".gitignore", ".gitattributes")


def call(*command, **options):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_an_install_runs_the_example(tmp_path, way):
    pip, alone = (sys.executable, "-m", "pip"), ("--no-deps", "--no-index", "--no-build-isolation")
    if way == "wheel":
        call(*pip, "wheel", *alone, "--wheel-dir", tmp_path, ROOT)
        (source,) = tmp_path.glob("*.whl")
    else:
        git = need(shutil.which("git"), "git"), "--git-dir", tmp_path / "repository", "--work-tree", ROOT
        call(*git, "init", cwd=ROOT)
        call(*git, "add", *SOURCES, cwd=ROOT)
        call(*git, "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-m", "Test", cwd=ROOT)
        source = f"git+{(tmp_path / 'repository').as_uri()}"
    call(*pip, "install", *alone, "--target", tmp_path / "site", source)

    # -S leaves out the editable install's .pth file, so only the copy just installed can be imported.
    path = os.pathsep.join([str(tmp_path / "site"), sysconfig.get_path("purelib")])
    navplan, away = (
        (sys.executable, "-S", "-m", "navplan_api"),
        {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": path}},
    )
    call(*navplan, "example", "florianopolis", "study", **away)
    call(*navplan, "design", "study/study.toml", "--out", "out", **away)
    assert len(json.loads((tmp_path / "out" / "design.json").read_bytes())["routes"]) == 3
    assert (tmp_path / "out" / "map.html").exists()
