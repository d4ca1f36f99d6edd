"""Small studies under a pure sine tide, on a channel that runs 2 km to the north."""

import numpy as np

from studies import CALM, route, run, study

START = np.datetime64("2025-01-01T00:00:00")
BOX = (-700, -300, 700, 2300)
# With these given, a Panamax needs 12 + 0.5 + 1 = 13.5 m of water at any level.
FIXED = {"squat": 0.5, "heel": 0, "waves": 0, "net_ukc": 1.0}
NEED = 13.5


def minutes(count, step):
    return START + np.arange(count) * np.timedelta64(step, "m")


def write_record(path, times, **columns):
    rows = (",".join(map(str, row)) for row in zip(times, *columns.values(), strict=True))
    path.write_text("\n".join([",".join(["time (UTC)", *columns]), *rows]), encoding="utf-8")
    return path.name


def tidal(folder, way=None, *, bed=10.0, weather=CALM, tide=None, days=10, tables=None, **operations):
    """The tide is 1 + cos(30°·hours), or none if `tide` is False."""
    (folder / "s2.csv").write_text("constituent,amplitude_m,phase_deg\nS2,1.0,0\nS4,0,0\n")
    data = study(way or route(), weather=weather, operations={"start": "2025-01-01", "days": days, **operations})
    if tide is not False:
        data["tide"] = tide or {"path": "s2.csv", "mean_level": 1.0, "phase_zone": 0}
    return run(folder, data | (tables or {}), bed, box=BOX)


def sailing(design, index=0):
    return design.operations.routes[0].sailings[index]


def states(design, index=0):
    counts, kinds = np.reshape(sailing(design, index).windows.runs, (-1, 2)).T
    return np.array(design.operations.states)[np.repeat(kinds, counts)]
