"""A file that is cut short or scrambled gives a result or our own error: never a traceback, and never a hang."""

import contextlib
import shutil

import numpy as np
import pytest

import files
import navplan
from navplan import InputError
from navplan.inspection import inspect_file
from navplan.notes import Notes
from navplan.readers.site import open_site
from navplan_data import EXAMPLES
from studies import route, save, study

pytestmark = pytest.mark.timeout(300)
TRIALS = 12


def damaged(content, seed):
    random, content = np.random.default_rng(seed), bytearray(content)
    spots = random.integers(0, len(content), 6)
    match seed % 4:
        case 0:
            return content[: spots[0]]
        case 1:
            return content[: spots[0]] + content[spots[0] + random.integers(1, 200) :]
        case 2:
            signs = random.integers(0, 256, 6)
        case 3:
            signs, spots = random.choice(list(b'0189.,;-e "\n'), 6), spots % min(len(content), 700)
    for spot, sign in zip(spots, signs, strict=True):
        content[spot] = sign
    return content


def try_damaged(path, data, entry, trials=TRIALS):
    whole, outcomes = path.read_bytes(), set()
    file = path if path.name == "study.toml" else save(path.parent, data, None)
    for seed in range(trials):
        path.write_bytes(damaged(whole, seed))
        with contextlib.suppress(InputError):
            inspect_file(path, entry)
        try:
            with open_site(navplan.load_study(file), Notes()):
                outcomes.add("read")
        except InputError as error:
            assert error.found and error.remedy
            outcomes.add("refused")
    return outcomes


@pytest.mark.parametrize("name", files.SURVEYS)
def test_surveys(tmp_path, name):
    entry = files.survey(tmp_path, name)
    assert try_damaged(tmp_path / name, study(route((0, 0), (0, 1000)), bathymetry=[entry]), entry)


@pytest.mark.parametrize("name", files.ROUTES)
def test_routes(tmp_path, name):
    line = {key: value for key, value in route(path=files.route_file(tmp_path, name)).items() if key != "waypoints"}
    save(tmp_path, study(), cell=100)
    assert "refused" in try_damaged(tmp_path / name, study(line), {})


@pytest.mark.parametrize("name", [*files.SERIES, "wind.csv"])
def test_climates(tmp_path, name):
    shutil.copy(EXAMPLES / "florianopolis" / "climate" / "wind.csv", tmp_path)
    save(tmp_path, study(), cell=100)
    assert "refused" in try_damaged(tmp_path / name, study(weather={"wind": files.series_file(tmp_path, name)}), {})


def test_the_study_file(tmp_path):
    assert "refused" in try_damaged(save(tmp_path, study(), cell=100), None, {}, 200)


def test_a_chart(tmp_path, samples):
    shutil.copyfile(samples / "miami" / "US5MIACB.000", tmp_path / "US5MIACB.000")
    line = route() | {"waypoints": [[581000, 2851000], [582000, 2851000]]}
    data = study(line, weather=None, crs="EPSG:32617", datum="MLLW", bathymetry=[{"path": "US5MIACB.000"}])
    assert "refused" in try_damaged(tmp_path / "US5MIACB.000", data, {}, 8)


@pytest.mark.parametrize(
    "name",
    ["cog.tif", "grid.asc", "ascii.grd", "six.grd", "gdal.nc", "points.shp", "points.kml", "points.dxf", "sheet.xlsx"],
)
def test_half_a_file_is_refused_rather_than_read_in_part(tmp_path, name):
    entry = files.survey(tmp_path, name)
    content = (tmp_path / name).read_bytes()
    (tmp_path / name).write_bytes(content[: len(content) // 2])
    with pytest.raises(InputError):
        inspect_file(tmp_path / name, entry)
