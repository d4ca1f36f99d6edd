"""Work on threads, processes and a real Dask scheduler; sweeps; and what a kill or Ctrl-C leaves behind."""

import csv
import multiprocessing
import operator
import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil
import pytest
import rasterio

from navplan import InputError, workers
from navplan.bathymetry import meshing
from navplan.gridding import grid_survey
from navplan.sweeps import sweep
from navplan_api.cli.options import Lang
from navplan_api.cli.sweep import parse_values
from navplan_api.cli.sweep import sweep as sweep_command
from studies import X0, Y0, route, run, save, study

DOWN = {"positive": "down", "crs": "EPSG:31982"}
STRAIGHT = route((0, 0), (0, 400), width=100)


def quietly(*_):
    pass


def write_soundings(path, count):
    points = np.random.default_rng(0).uniform([X0 - 300, Y0 - 100, 10], [X0 + 300, Y0 + 500, 11], (count, 3))
    np.savetxt(path, points, "%.2f")
    return path


@pytest.fixture(autouse=True)
def two_cores_and_an_empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NAVPLAN_CORES", "2")
    monkeypatch.setenv("NAVPLAN_CACHE", str(tmp_path / "cache"))


def test_results_come_in_order_and_only_a_few_are_made_ahead():
    started = []
    results = workers.spread(lambda item: started.append(item) or time.sleep(0.01 * (item % 3)) or item, range(50))
    assert (next(results), len(started) <= 5) == (0, True)
    assert list(results) == list(range(1, 50))


def test_a_killed_process_is_a_clear_error_and_none_is_left_running():
    before = set(multiprocessing.active_children())
    with pytest.raises(InputError, match="a worker process was killed"), workers.processes():
        assert list(workers.spread(abs, [-1, 2])) == [1, 2]
        list(workers.spread(os._exit, [1]))
    assert set(multiprocessing.active_children()) <= before


def test_a_daemon_process_such_as_the_services_can_grid(tmp_path):
    script = "from navplan import gridding, workers\nwith workers.processes(): gridding.grid_survey(*given)"
    given = write_soundings(tmp_path / "s.xyz", 500), DOWN, 20, tmp_path / "g.tif", slice
    process = multiprocessing.get_context("spawn").Process(target=exec, args=(script, {"given": given}), daemon=True)
    process.start()
    process.join()
    assert (process.exitcode, (tmp_path / "g.tif").exists()) == (0, True)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_says_so_and_leaves_nothing(tmp_path):
    survey = write_soundings(tmp_path / "s.xyz", 200_000)
    flags = "--crs", "EPSG:31982", "--positive", "down", "--cell", "0.1", "--out", tmp_path / "g.tif"
    start = "import signal as s; s.signal(s.SIGINT, s.default_int_handler); import navplan_api.cli as c; c.main()"
    with subprocess.Popen([sys.executable, "-c", start, "grid", survey, *flags], stderr=subprocess.PIPE) as process:
        while process.poll() is None and not any(tmp_path.glob("cache/*.draft/*")):
            time.sleep(0.005)
        process.send_signal(signal.SIGINT)
        message = process.stderr.read().decode()
    assert (process.returncode, message[:8], "Traceback" in message) == (130, "Stopped.", False)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["cache", "s.xyz"]
    assert not any(tmp_path.glob("cache/*.*"))


def test_an_address_with_no_scheduler_is_a_clear_error(monkeypatch):
    monkeypatch.setattr(workers, "_CONNECT_S", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask scheduler answers"), workers.cluster(address):
            pass
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"\.\[cluster\]"), workers.cluster(address):
        pass


def test_a_cluster_gives_one_machines_figures_until_it_is_gone(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[1] / "benchmarks")
    from cluster import started

    def outcome(name, progress=quietly):
        monkeypatch.setenv("NAVPLAN_CACHE", str(tmp_path / name))
        grid_survey(survey, DOWN, 1, tmp_path / "g.tif", progress)
        with rasterio.open(tmp_path / "g.tif") as file:
            return file.read().tobytes(), sweep(path, {"routes.depth": [13, 14]}, quietly)

    def kill_a_worker(step, done):
        if step == "Triangulating" and done > 0.25:
            processes[2].kill()

    monkeypatch.setattr(meshing, "TILE_POINTS", 1000)
    monkeypatch.setenv("NAVPLAN_CORES", "1")
    survey = write_soundings(tmp_path / "s.xyz", 8000)
    path = save(tmp_path, study(STRAIGHT, bathymetry=[{"path": "s.xyz", **DOWN}]), None)
    alone = outcome("alone")
    with started(tmp_path) as (address, processes), workers.cluster(address):
        sockets = [found for process in processes for found in psutil.Process(process.pid).net_connections()]
        assert {found.laddr.ip for found in sockets} == {"127.0.0.1"}
        assert set(workers.spread(operator.call, [os.getpid] * 9)) <= {process.pid for process in processes[1:]}
        assert outcome("shared", kill_a_worker) == alone
        assert processes[2].poll() is not None

        survey.write_text(survey.read_text() + "1 2 x\n")
        with pytest.raises(InputError, match="line 8001"):
            outcome("shared")

        monkeypatch.setattr(workers, "_WITHOUT_WORKERS_S", 0.5)
        processes[1].kill()
        with pytest.raises(InputError, match="has had no workers"):
            list(workers.spread(abs, [1]))
        processes[0].kill()
        with pytest.raises(InputError, match="the scheduler was lost"):
            list(workers.spread(abs, [1]))


def test_a_sweep_gives_each_alternatives_own_design(tmp_path):
    """On a level bed at 10 m, the cut between the toes is length × width × (depth − 10)."""
    path = save(tmp_path, study(STRAIGHT), cell=50)
    found = sweep(path, {"routes.Entrance.depth": [13, 15], "routes.width": [100, 150]}, quietly)
    assert [tuple(item.values.values()) for item in found] == [(13, 100), (13, 150), (15, 100), (15, 150)]
    assert [item.figures.cut_m3 for item in found] == pytest.approx([120_000, 180_000, 200_000, 300_000])
    alone = run(tmp_path, study(STRAIGHT | {"depth": 13}), None)
    assert found[0].figures.total_m3 == alone.dredging.total_m3
    assert found[0].figures.violations == tuple(finding.code for finding in alone.violations) != ()


@pytest.mark.parametrize(
    ("key", "values", "message"),
    [
        ("routes.sped_kn", [8], "Did you mean 'speed_kn'"),
        ("routes.speed_kn", [8, 800], "at most 60"),
        ("routes.3.speed_kn", [8], "no entry has the number 3"),
        ("routes.Entrnce.speed_kn", [8], "Did you mean 'Entrance'"),
        ("basins.depth", [8], "the study has no basins"),
        ("name.first", [8], "is not a table"),
        ("routes.speed_kn", [8] * 1001, "limit on alternatives"),
    ],
)
def test_a_mistake_in_a_sweep_is_refused_before_any_design(tmp_path, key, values, message):
    with pytest.raises(InputError, match=message):
        sweep(save(tmp_path, study(), None), {key: values}, quietly)


def test_a_key_that_a_later_one_undoes_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"routes\.1\.width: a later key"):
        sweep(save(tmp_path, study(), None), {"routes.1.width": [80, 90], "routes.width": [200]}, quietly)


@pytest.mark.parametrize("name", ["own.csv", "other.csv"])
def test_the_table_is_not_written_over_a_survey(tmp_path, name):
    surveys = [write_soundings(tmp_path / each, 50) for each in ("own.csv", "other.csv")]
    path = save(tmp_path, study(STRAIGHT, bathymetry=[{"path": "own.csv", **DOWN}]), None)
    with pytest.raises(InputError, match="the study reads this file"):
        sweep_command(path, ["bathymetry.path=other.csv"], tmp_path / name)
    assert surveys[0].read_bytes() == surveys[1].read_bytes()


def test_slopes_past_the_surveys_edge_do_not_win_the_least_dredging(tmp_path, monkeypatch, capsys):
    """The survey ends 10 m outside the toes. The cut is over 4 m thick, so slopes of 1:10 run past it."""
    monkeypatch.setenv("NAVPLAN_CORES", "1")
    path = save(tmp_path, study(STRAIGHT | {"vessels": ["coaster"], "speed_kn": 6}), 3.0, box=(-60, -10, 60, 410))
    sweep_command(path, ["routes.side_slope=10"])
    said = capsys.readouterr().out
    assert "1. Some side slopes are unsurveyed" in said and "Violations:" not in said and "Least dredging" not in said


def test_values_as_people_type_them():
    typed = ["a=8, 9.5", "b=11,5; 12", "c=sand,rock", 'd=["x","y"],["x"]', 'e="bulk, 80000 DWT"', "f=a.tif;b, c.tif"]
    values = [[8, 9.5], [11.5, 12], ["sand", "rock"], [["x", "y"], ["x"]], ["bulk, 80000 DWT"], ["a.tif", "b, c.tif"]]
    assert list(parse_values(typed).values()) == values
    for wrong in (["a"], ["a=1,,2"], ["a=1", "a=2"]):
        with pytest.raises(InputError, match="--vary"):
            parse_values(wrong)


def test_the_table_keeps_an_alternative_that_cannot_be_designed(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("NAVPLAN_CORES", "1")
    path = save(tmp_path, study(route((0, 0), (0, 400))), cell=50)
    sweep_command(path, ["bathymetry.path==missing.tif,bed.tif"], tmp_path / "s.csv", lang=Lang.pt)
    assert "alternativa 2" in capsys.readouterr().out
    with (tmp_path / "s.csv").open(encoding="utf-8-sig") as file:
        head, failed, designed = csv.reader(file, delimiter=";")
    assert (head[1:3], failed[1:3]) == (["bathymetry.path", "Prof. (m)"], ["'=missing.tif", ""])
    assert failed[-1].startswith("Não projetada") and float(designed[2].replace(",", ".")) > 12
