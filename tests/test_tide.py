"""The tide against official tables and closed forms, and its files as people write them."""

import io
import subprocess
import sys
from datetime import date

import numpy as np
import pandas as pd
import pytest
import typst
from pydantic import ValidationError
from typer.testing import CliRunner

from navplan import InputError
from navplan.metocean.tide import HOUR, MINUTE
from navplan.metocean.tide_prediction import Steps, TideRequest, predict_tide
from navplan.readers.tide import read_tide
from navplan.study.operations import Tide
from navplan_api.cli import app
from navplan_api.examples import copy_example

NEW_YEAR = np.datetime64("2025-01-01T00:00:00")
SOLAR = "constituent,amplitude_m,phase_deg\nS2,1.0,60\nS4,0,0\n"
FLORIANOPOLIS = ("--mean-level", 0.63, "--phase-zone", -3)


def printed(*arguments):
    result = CliRunner().invoke(app, ["tide", *map(str, arguments)], catch_exceptions=False)
    assert result.stdout.startswith("time,height_m\n")
    table = pd.read_csv(io.StringIO(result.stdout))
    return pd.Series(table["height_m"].to_numpy(), pd.to_datetime(table["time"]).dt.tz_convert(None))


def read(folder, text, **keys):
    (folder / "tide.csv").write_text(text, encoding="utf-8")
    return read_tide(folder / "tide.csv", Tide(path="tide.csv", **keys))


def extracted(path):
    table = pd.read_csv(path)
    times = pd.to_datetime(table["date"] + " " + table["time_utc_minus_3"]) + pd.Timedelta(hours=3)
    return pd.Series(table["height_m"].to_numpy(), times)


def rms(errors):
    assert not errors.isna().any()
    return float(np.sqrt(np.mean(errors**2)))


def test_florianopolis_agrees_with_dhns_table_without_the_long_periods(samples, tmp_path):
    official = extracted(samples / "tides/dhn_florianopolis_2022_extracted.csv")
    constants = copy_example("florianopolis", tmp_path).with_name("tide_constants.csv")
    year = "--start", "2022-01-01T00:00-03:00", "--end", "2023-01-01T00:00-03:00", "--step-min", 1
    ours = printed(constants, *FLORIANOPOLIS, *year, "--exclude", "Sa,Ssa,Mm", "--exclude", "Mf,Msf")
    assert rms(ours.reindex(official.index) - official) < 0.06


def test_honolulu_agrees_with_noaas_predictions(samples):
    official = pd.read_csv(samples / "tides/predictions.csv", index_col=0, parse_dates=True).iloc[:, 0]
    span = "--start", official.index[0], "--end", official.index[-1], "--step-min", 6
    ours = printed(samples / "tides/harmonics.tsv", "--mean-level", 0.251, "--phase-zone", 0, *span)
    assert len(ours) == len(official)
    assert rms(ours - official) < 0.004


@pytest.mark.parametrize("name", ["florianopolis_2022", "imbituba_2025"])
def test_dhns_pdfs_give_their_extracted_tables(samples, name):
    csv = samples / f"tides/dhn_{name}_extracted.csv"
    for path in (samples / f"tides/{name}.pdf", csv):
        ours, official = printed(path, "--turns"), extracted(csv)
        assert list(ours.items()) == list(official.items())


@pytest.mark.parametrize("zone", [0, -3, 5.5])
def test_the_solar_tide_is_high_at_the_local_hour_of_its_phase(tmp_path, zone):
    """S2 has no nodal factor, and its argument is 30° for each hour after midnight: 60° is 02:00."""
    curve = read(tmp_path, SOLAR, mean_level=1.5, phase_zone=zone).curve
    hours = np.linspace(0, 9000, 7001)
    times = NEW_YEAR + (hours * 3600).round().astype("timedelta64[s]")
    assert curve.heights(times) == pytest.approx(1.5 + np.cos(np.radians(30 * (hours + zone - 2))), abs=2e-4)


def test_the_command_and_the_service_give_the_same_tide_and_its_turns(tmp_path):
    (path := tmp_path / "s2.csv").write_text(SOLAR)
    span = {"start": "2025-01-01T00:00-03:00", "end": "2025-01-01T15:00Z"}
    flags = path, "--mean-level", 1, "--phase-zone", -3, "--start", span["start"], "--end", span["end"]
    solar = [{"name": "S2", "amplitude_m": 1, "phase_deg": 60}]
    answer = predict_tide(TideRequest(constituents=solar, mean_level=1, phase_zone=-3, step_min=120, **span))
    assert answer.times[:2] == ["2025-01-01T03:00:00Z", "2025-01-01T05:00:00Z"]
    assert answer.heights_m == list(printed(*flags, "--step-min", 120)) == [1.5, 2, 1.5, 0.5, 0, 0.5, 1.5]
    assert [(time.hour, height) for time, height in printed(*flags, "--turns").items()] == [(5, 2), (11, 0)]


def test_a_brazilian_sheet_reads_like_a_clean_one(tmp_path):
    sheet = "Porto de Teste\n\nComponente;Semi-amplitude (cm);Fase (g)\nZ0;63,0;0\nM₂;25,1;070\nμ2;0,4;349\nMtm;-;-\n"
    clean = "constituent,amplitude_m,phase_deg\nM2,0.251,70\nMU2,0.004,349\n"
    times = NEW_YEAR + np.arange(50) * HOUR
    expected = read(tmp_path, clean, mean_level=0.63, phase_zone=-3).curve.heights(times)
    assert read(tmp_path, sheet, phase_zone=-3).curve.heights(times) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "keys", "said"),
    [
        (SOLAR, {"phase_zone": None}, "time zone of its phases"),
        (SOLAR, {"mean_level": None}, "mean level"),
        (SOLAR + "M22,0.1,10\n", {}, "unknown constituent 'M22'. Did you mean 'M2'?"),
        (SOLAR + "s2,0.1,10\n", {}, "comes twice"),
        (SOLAR + "M2,0.25,\n", {}, "line 4"),
        (SOLAR + "M2\nK1,0.1,5\n", {}, "line 4"),
        (SOLAR + "M2,70,0.25\n", {}, "unit"),
        (SOLAR, {"exclude": "Sa"}, "not among"),
        (SOLAR, {"unit": "cm"}, "is in m, but given as cm"),
        ("name,amplitude,phase,speed\nM2,1,0,30.0\nS2,1,0,30.0\n", {}, "28.9841"),
    ],
)
def test_doubtful_constants_are_refused(tmp_path, text, keys, said):
    with pytest.raises(InputError) as error:
        read(tmp_path, text, **{"mean_level": 1, "phase_zone": 0} | keys)
    assert said in str(error.value)


def test_an_unknown_constituent_can_be_left_out(tmp_path):
    file = read(tmp_path, SOLAR + "XY9,0.1,10\n", mean_level=1, phase_zone=0, exclude="xy9")
    assert [item.name for item in file.curve.constituents] == ["S2", "S4"]


def sine(times):
    return 1 + np.cos(2 * np.pi * ((times - NEW_YEAR) / HOUR) / 12)


def series(times, heights, head="time (UTC),height_m", suffix=""):
    return "\n".join([head, *(f"{time}{suffix},{height:.4f}" for time, height in zip(times, heights, strict=True))])


@pytest.mark.parametrize(("hours", "kind", "within"), [(6, "table", 1e-4), (1, "gauge", 0.003)])
def test_a_sine_is_recovered_from_its_turns_or_from_hourly_levels(tmp_path, hours, kind, within):
    times = NEW_YEAR + np.arange(0, 121, hours) * HOUR
    curve = read(tmp_path, series(times, sine(times))).curve
    asked = NEW_YEAR + np.arange(60, 7000, 7) * MINUTE
    assert curve.kind == kind
    assert curve.heights(asked) == pytest.approx(sine(asked), abs=within)
    assert np.isnan(curve.heights(np.array([times[0] - MINUTE, times[-1] + MINUTE]))).all()


@pytest.mark.parametrize("hours", [6, 1])
def test_a_lost_low_water_is_unknown_and_not_bridged(tmp_path, hours):
    times = NEW_YEAR + np.arange(0, 241, hours) * HOUR
    times = times[np.abs(times - (low := NEW_YEAR + 30 * HOUR)) > 2 * HOUR]
    heights = read(tmp_path, series(times, sine(times))).curve.heights(np.array([low, low + 12 * HOUR]))
    assert np.isnan(heights[0]) and heights[1] == pytest.approx(0)


def test_a_gauges_fillers_and_spikes_are_left_out(tmp_path):
    times = NEW_YEAR + np.arange(200) * 10 * MINUTE
    heights = 100 * sine(times) + 50
    heights[[20, 50, 80]] = -9999, 900, 7000
    file = read(tmp_path, series(times, heights, "time (UTC),level (cm)"), datum_offset=-0.5)
    assert file.rejected == 3
    assert file.curve.heights(times) == pytest.approx(sine(times), abs=0.005)


@pytest.mark.parametrize(
    ("head", "suffix", "keys"),
    [
        ("time,height", "-03:00", {}),
        ("time,height", "", {"time_zone": -3}),
        ("Data (UTC-3),Altura (m)", "", {}),
        ("Horário GMT-03:00\ndata_hora,nivel", "", {}),
    ],
)
def test_local_times_become_utc(tmp_path, head, suffix, keys):
    times = NEW_YEAR + np.arange(24) * HOUR
    curve = read(tmp_path, series(times - 3 * HOUR, sine(times), head, suffix), **keys).curve
    assert list(curve.times) == list(times)


@pytest.mark.parametrize(
    ("hours", "head", "keys", "said"),
    [
        (1, "time,height", {}, "does not say the time zone"),
        (1, "time (UTC),height", {"time_zone": -3}, "given as UTC-3"),
        (3, "time (UTC),height", {}, "3.0 hours apart"),
        (1, "time (UTC),height", {"mean_level": 1}, "does not apply"),
    ],
)
def test_doubtful_levels_are_refused(tmp_path, hours, head, keys, said):
    times = NEW_YEAR + np.arange(48) * hours * HOUR
    with pytest.raises(InputError, match=said):
        read(tmp_path, series(times, sine(times), head), **keys)


@pytest.mark.parametrize(
    ("dated", "first", "said"), [("%m/%d/%Y %H:%M", "1", "year first"), ("%Y-%m-%d %H:%M", "about 1", "line 2")]
)
def test_month_first_dates_and_words_among_the_levels_are_refused(tmp_path, dated, first, said):
    times = pd.date_range("2025-01-01", periods=72, freq="h").strftime(dated)
    with pytest.raises(InputError, match=said):
        read(tmp_path, series(times, np.ones(72)).replace("1.0000", first, 1))


def made_pdf(path, zone="Fuso +03.0 horas", year=2025, skipped=None):
    """February, laid out as DHN does."""
    weekdays = ("SEG", "TER", "QUA", "QUI", "SEX", "SÁB", "DOM")
    days = [
        f"{day:02} \\ {weekdays[date(2025, 2, day).weekday()]} \\ 0130 1.25 \\ 0745 \\-0.05 \\ 1400 1.10 \\ 2015 0.20"
        for day in range(1, 29)
        if day != skipped
    ]
    title = f"#set page(height: auto)\nPORTO DE TESTE \\- {year} \\ {zone} \\ Fevereiro \\ "
    path.write_bytes(typst.compile((title + " \\ ".join(days)).encode()))
    return read_tide(path, Tide(path=path.name))


@pytest.mark.parametrize("zone", ["Fuso +03.0 horas", "Fuso UTC \\-03.0 horas"])
def test_both_of_dhns_ways_to_print_a_zone_mean_brasilia(tmp_path, zone):
    table = made_pdf(tmp_path / "table.pdf", zone).curve
    assert (len(table.times), str(table.times[1]), table.levels[1]) == (112, "2025-02-01T10:45:00", -0.05)


@pytest.mark.parametrize(
    ("fault", "said"), [({"year": 2026}, "not a day of"), ({"skipped": 9}, "2025-02-09"), ({"zone": "-"}, "time zone")]
)
def test_a_table_that_is_misread_is_refused(tmp_path, fault, said):
    with pytest.raises(InputError, match=said):
        made_pdf(tmp_path / "table.pdf", **fault)


def test_a_cut_pdf_is_refused(tmp_path):
    made_pdf(path := tmp_path / "table.pdf")
    path.write_bytes(path.read_bytes()[:2000])
    with pytest.raises(InputError, match="damaged"):
        read_tide(path, Tide(path=path.name))


@pytest.mark.parametrize(
    ("said", "zone"), [("UTC–3", -3), ("UTC (-3)", -3), ("GMT -0300", -3), ("UTC+5:45", 5.75), ("UTC+5.5", 5.5)]
)
def test_a_zone_is_read_whole_however_it_is_typed(tmp_path, said, zone):
    times = NEW_YEAR + np.arange(24) * HOUR
    assert read(tmp_path, series(times, sine(times), f"time {said},height_m")).zone == zone


def hourly(clock, separator=","):
    rows = (f"2025-01-01 {clock.format(hour)}{separator}{1 + hour / 100}\n" for hour in range(24))
    return f"time{separator}height_m\n{''.join(rows)}"


@pytest.mark.parametrize("separator", ",;")
@pytest.mark.parametrize(
    ("clock", "zone"),
    [
        ("{:02}:00:00-03", -3),
        ("{:02}:00 -03", -3),
        ("{:02}00-0300", -3),
        ("{:02}:00 BRT", -3),
        ("{:02}:00 GMT-3", -3),
        ("{:02}:00 GMT", 0),
        ("{:02}00 UTC", 0),
        ("{:02}:00+05:30", 5.5),
    ],
)
def test_a_time_that_states_its_zone_is_brought_to_utc_once(tmp_path, clock, zone, separator):
    own, given = (read(tmp_path, hourly(clock, separator), **keys) for keys in ({}, {"time_zone": -3}))
    assert own.curve.times[0] == given.curve.times[0] == NEW_YEAR - round(60 * zone) * MINUTE
    assert (own.zone, given.zone) == (zone, -3)


@pytest.mark.parametrize(("clock", "said"), [("{:02}:00 AMT", "zone 'AMT'"), ("{:02}-03", "no date and time")])
def test_an_unknown_zone_and_a_span_of_hours_are_refused(tmp_path, clock, said):
    with pytest.raises(InputError, match=said):
        read(tmp_path, hourly(clock))


def test_a_zone_with_no_sign_or_against_the_phases_heading_is_refused(tmp_path):
    times = NEW_YEAR + np.arange(24) * HOUR
    with pytest.raises(InputError, match="does not say the time zone"):
        read(tmp_path, series(times, sine(times), "time (UTC 3),height_m"))
    with pytest.raises(InputError, match="given as for UTC-3"):
        read(tmp_path, SOLAR.replace("phase_deg", "phase_GMT"), mean_level=1, phase_zone=-3)


@pytest.mark.parametrize(("unit", "scale", "filler"), [("cm", 100, -99), ("m", 1, -9.99), ("m", 1, 9.99)])
def test_a_run_of_small_fillers_is_a_gap(tmp_path, unit, scale, filler):
    times = NEW_YEAR + np.arange(48) * HOUR
    heights = scale * sine(times)
    heights[5:8] = filler
    file = read(tmp_path, series(times, heights, f"time (UTC),level_{unit}"))
    assert file.rejected == 3 and np.isnan(file.curve.heights(times[5:8])).all()


def test_a_level_that_only_looks_like_a_filler_stays(tmp_path):
    times = NEW_YEAR + np.arange(48) * HOUR
    file = read(tmp_path, series(times, 100 * sine(times) - 199, "time (UTC),level_cm"))
    assert (file.rejected, len(file.curve.times)) == (0, 48)


def test_a_small_tide_in_unstated_centimetres_is_not_taken_for_metres(tmp_path):
    times = NEW_YEAR + np.arange(48) * HOUR
    with pytest.raises(InputError, match="unit"):
        read(tmp_path, series(times, 28 * (sine(times) - 1), "time (UTC),level"))


def test_a_lost_high_water_is_unknown_and_not_bridged(tmp_path):
    times = np.delete(NEW_YEAR + np.arange(0, 241, 6) * HOUR, 4)
    assert np.isnan(read(tmp_path, series(times, sine(times))).curve.heights(NEW_YEAR + np.array([24]) * HOUR))


def test_the_command_says_when_it_assumes_metres_and_takes_no_number_for_a_date(tmp_path):
    (path := tmp_path / "s2.csv").write_text(SOLAR.replace("_m", ""))
    flags = ["tide", str(path), *map(str, FLORIANOPOLIS), "--end", "2025-03-02", "--start"]
    assert "metres are assumed" in CliRunner().invoke(app, [*flags, "2025-03-01"]).stderr
    assert CliRunner().invoke(app, [*flags, "2025-03-01", "--unit", "ft"]).stderr == ""
    with pytest.raises(ValidationError, match="20250301"):
        Steps(start="20250301", end="2025-03-02")


def test_the_lunar_tide_follows_schuremans_series_through_a_nodal_cycle(tmp_path):
    """V = 2T − 2s + 2h, u = −2.14°·sin N and f = 1 − 0.037·cos N, with the mean longitudes of J2000.

    Taken whole it is worked afresh, and a few years at a time it comes from the cache.
    """
    curve = read(tmp_path, "constituent,amplitude_m,phase_deg\nM2,1,40\n", mean_level=0, phase_zone=0).curve
    times = NEW_YEAR + np.arange(0, 166_000, 83) * HOUR
    days = (times - np.datetime64("2000-01-01T12:00")) / (24 * HOUR)
    moon, sun, node = 218.3165 + 13.17639648 * days, 280.4665 + 0.98564736 * days, np.radians(125.045 - 0.052954 * days)
    angle = 720 * days - 2 * moon + 2 * sun - 2.14 * np.sin(node) - 40
    whole = curve.heights(times)
    assert whole == pytest.approx((1 - 0.037 * np.cos(node)) * np.cos(np.radians(angle)), abs=0.002)
    assert curve.heights(times[250:450]) == pytest.approx(whole[250:450], abs=1e-6)


def test_a_second_run_does_not_load_hatyan(tmp_path):
    (path := tmp_path / "s2.csv").write_text(SOLAR)
    flags = [str(path), *map(str, FLORIANOPOLIS), "--start", "2025-03-01", "--end", "2025-03-02"]
    first = CliRunner().invoke(app, ["tide", *flags]).stdout
    command = [sys.executable, "-X", "importtime", "-m", "navplan_api", "tide", *flags]
    second = subprocess.run(command, capture_output=True, text=True, check=True)
    assert second.stdout == first and "hatyan" not in second.stderr


def test_the_tide_library_loads_no_plotting_and_is_whole_for_whoever_imports_it_next():
    program = """if True:
        import sys
        from navplan.metocean.astronomy import _schureman
        _schureman().get_schureman_table()
        assert "matplotlib" not in sys.modules
        import hatyan
        assert callable(hatyan.prediction) and hatyan.__version__
    """
    subprocess.run([sys.executable, "-c", program], check=True)
