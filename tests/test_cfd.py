"""`navplan cfd`: one real run on very coarse meshes, and what becomes of runs that give no result."""

import json
import re
import shutil

import pytest
from typer.testing import CliRunner

from conftest import need
from navplan import InputError
from navplan.piers.cfd import drag, solver
from navplan.piers.cfd.case import case_files
from navplan.piers.cfd.mesh import Stream
from navplan_api.cli import app
from navplan_api.examples import copy_example

COARSE = "--refine", "0.35"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return copy_example("itacoatiara", tmp_path_factory.mktemp("itacoatiara"))


def cfd(study, out, *flags):
    result = CliRunner().invoke(app, ["cfd", str(study), "--out", str(out), *flags], catch_exceptions=False)
    return result, json.loads((out / "cfd.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def solved(study, tmp_path_factory):
    need(solver.environment(), "OpenFOAM (Debian's openfoam)")
    out = tmp_path_factory.mktemp("cfd") / "caso ação"
    return out, *cfd(study, out, *COARSE)


def test_a_coarse_case_converges_to_a_bluff_bodys_drag(solved):
    out, result, check = solved
    assert (result.exit_code, check["status"]) == (0, "converged")
    assert check["rom"] == pytest.approx([0, 73.65], abs=0.01)
    # A sharp-edged block's drag coefficient is near 1, on ½·ρ·V²·L·T = 62.9 kN.
    assert check["force"][0] == 0 and 0.9 < check["force"][1] / 62.9 < 1.3
    for mesh, run in check["runs"].items():
        assert max(run["residuals"].values()) < 1e-3
        assert re.search(rf"nCells: {run['cells']}\b", (out / mesh / "log.blockMesh").read_text(encoding="utf-8"))


def _stall(log, _):
    return log.replace("\nEnd", "\nGAMG:  Solving for p, Initial residual = 0.0011, Final residual = 0\nEnd"), _


def _drift(log, history):
    return log, history + "999 (0 3e4 0)\n"


def _other_force(log, history):
    return log, history + "999 (0 3e4 0)\n" * solver.DRIFT_ITERATIONS


@pytest.mark.parametrize(
    "spoil, status", [(_stall, "unconverged"), (_drift, "unconverged"), (_other_force, "mesh_dependent")]
)
def test_a_spoilt_run_is_never_a_result(study, solved, tmp_path, spoil, status):
    out = shutil.copytree(solved[0], tmp_path / "cfd")
    files = out / "fine" / "log.simpleFoam", out / "fine" / "postProcessing" / "forces" / "0" / "force.dat"
    for file, text in zip(files, spoil(*(file.read_text(encoding="utf-8") for file in files)), strict=True):
        file.write_text(text, encoding="utf-8")
    result, check = cfd(study, out, *COARSE)
    assert (result.exit_code, check["status"], check["force"]) == (1, status, None)
    assert "No result" in result.output and "OpenFOAM" not in result.output


def test_a_solver_that_stops_is_a_failure(study, tmp_path, monkeypatch):
    need(solver.environment(), "OpenFOAM (Debian's openfoam)")

    def without_a_mesh(stream, refinement):
        files, cells = case_files(stream, refinement)
        return files | {"system/blockMeshDict": ""}, cells

    monkeypatch.setattr(drag, "case_files", without_a_mesh)
    result, check = cfd(study, tmp_path, *COARSE)
    assert (result.exit_code, check["status"], check["force"]) == (1, "failed", None)


def test_without_openfoam_it_writes_the_cases_and_says_how_to_run_them(study, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    result, check = cfd(study, tmp_path, "--loading", "loaded", "--angle", "135", "--lang", "pt")
    assert (result.exit_code, check["status"], check["force"]) == (0, "written", None)
    assert "blockMesh > log.blockMesh && simpleFoam > log.simpleFoam" in result.output
    # The published current and friction.
    assert check["rom"] == pytest.approx([-24.428 - 0.098, 54.285 + 0.044], rel=1e-3)
    assert check["runs"]["fine"]["cells"] / check["runs"]["coarse"]["cells"] == pytest.approx(1.5**3, rel=0.1)

    before = (tmp_path / "fine" / "0" / "U").read_bytes()
    with pytest.raises(InputError, match="another case"):
        cfd(study, tmp_path)
    assert (tmp_path / "fine" / "0" / "U").read_bytes() == before


@pytest.mark.parametrize("angle, force", [(90, (0, 6)), (270, (0, -6)), (180, (-4, 0)), (135, (-2, 3)), (315, (2, -3))])
def test_the_force_is_turned_back_to_the_hulls_frame(tmp_path, angle, force):
    history = tmp_path / "postProcessing" / "forces" / "0" / "force.dat"
    history.parent.mkdir(parents=True)
    history.write_text("# Time\n" + "1 2000 3000 9\n" * 60, encoding="utf-8")
    lines = [f"Solving for {name}, Initial residual = 1e-5, " for name in ("Ux", "Uy", "Uz", "p", "k", "omega")]
    (tmp_path / "log.simpleFoam").write_text("\n".join([*lines, "End\n"]), encoding="utf-8")
    assert solver.read_run(Stream(10, 4, 1, 9, 1, angle, 1000), tmp_path, 1).force == force


@pytest.mark.parametrize("flags, said", [(("--loading", "ligth"), "'light'"), (("--pier", "x"), "no pier is named")])
def test_an_unknown_name_is_refused(study, tmp_path, flags, said):
    with pytest.raises(InputError, match=said):
        cfd(study, tmp_path, *flags)
