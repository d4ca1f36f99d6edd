"""Weather records whose headings or values could be misread in silence."""

import numpy as np
import pytest
import xarray

from navplan.metocean.series import screen
from navplan.readers.series_netcdf import open_series
from navplan.readers.series_table import SeriesTable
from navplan.readers.table import open_source
from navplan.study.places import Current, Waves, Wind
from tides import minutes

GIVEN = {"wind": Wind, "current": Current, "waves": Waves}


def read(folder, variable, header, *rows, time="time", stamp="2025-01-01 {:02}:00"):
    path = folder / "record.csv"
    path.write_text("\n".join([f"{time},{header}", *(f"{stamp.format(hour)},{row}" for hour, row in enumerate(rows))]))
    return screen(SeriesTable(open_source(path)).read(variable, GIVEN[variable](path=path.name)).record, variable)


@pytest.mark.parametrize(
    ("variable", "header", "expected"),
    [
        ("current", "speed (m/s),direction (degrees clockwise from true north)", 30),
        ("current", "speed (m/s),direction (deg from N)", 30),
        ("current", "speed (m/s),direction (coming from)", 210),
        ("wind", "speed (m/s),direction (relative to north)", 30),
        ("wind", "speed (m/s),direction (0 to 360)", 30),
        ("wind", "speed (m/s),direction (going to; degrees from north)", 210),
        ("waves", "hs,mwd (towards)", 210),
        ("waves", "hs,mwd (from)", 30),
    ],
)
def test_where_angles_are_counted_from_is_not_where_the_flow_comes_from(tmp_path, variable, header, expected):
    assert read(tmp_path, variable, header, "1.0,30", "1.0,30").direction.tolist() == [expected] * 2


def test_directions_in_radians(tmp_path):
    found = read(tmp_path, "wind", "speed (m/s),direction (rad)", "5,1.5708", "5,-1.5708", "5,-999")
    assert found.direction == pytest.approx([90, 270, np.nan], abs=0.001, nan_ok=True)


def test_a_strong_ebb_in_centimetres_is_no_filler(tmp_path):
    rows = "0,-120", "-150,0", "0,120", "-999,-999", "-32767,-32767"
    found = read(tmp_path, "current", "u (cm/s),v (cm/s)", *rows)
    assert (found.size.tolist(), found.direction.tolist(), found.rejected) == ([1.2, 1.5, 1.2], [180, 270, 0], 0)


def test_rain_called_tp_is_no_period(tmp_path):
    """ERA5 gives its total precipitation, in metres, under that name."""
    assert read(tmp_path, "waves", "swh,mwd,tp", "1.0,90,0", "3.0,90,0.004").size.tolist() == [1, 3]


@pytest.mark.parametrize(
    ("time", "stamp", "hour", "in_utc"),
    [
        ("time", "2025-01-01 {:02}:00", 0, False),
        ("time (UTC)", "2025-01-01 {:02}:00", 0, True),
        ("time (UTC-3)", "2025-01-01 {:02}:00", 3, True),
        ("time", "2025-01-01 {:02}:00-03:00", 3, True),
        ("time (UTC-3)", "2025-01-01 {:02}:00-03:00", 3, True),
    ],
)
def test_a_record_that_states_its_zone_is_brought_to_utc_once(tmp_path, time, stamp, hour, in_utc):
    found = read(tmp_path, "waves", "hs,mwd", "1.0,90", "1.0,90", time=time, stamp=stamp)
    assert (found.times[0], found.in_utc) == (np.datetime64(f"2025-01-01T{hour:02}"), in_utc)


def test_a_netcdf_series_is_in_utc_and_may_be_in_radians(tmp_path):
    values = {"swh": ("time", [1.0, 2.0]), "mwd": ("time", [np.pi / 2, np.pi], {"units": "radian"})}
    xarray.Dataset(values, {"time": minutes(2, 60).astype("datetime64[ns]")}).to_netcdf(tmp_path / "waves.nc")
    with open_series(tmp_path / "waves.nc") as file:
        record = file.read("waves", Waves(path="waves.nc"), None, None).record
    assert (record.direction.tolist(), record.in_utc) == ([90, 180], True)
