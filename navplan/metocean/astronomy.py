"""Each constituent's speed, argument and nodal factor, by Schureman's formulas as hatyan gives them [S].

hatyan is slow to start, so what it gives is kept in the cache, a year at a time.
"""

import hashlib
import io
import sys
from collections.abc import Callable, Sequence
from functools import cache, lru_cache, partial
from importlib import import_module
from importlib.metadata import version
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from navplan import cache as disk
from navplan.errors import InputError
from navplan.units import Array

_FILE = "table.npy"
# A0 is the mean level, and hatyan's argument of M1D jumps by half a turn every four years.
_LEFT_OUT = ("A0", "M1D")
# A year takes a megabyte, so a longer span is worked afresh.
_MOST_YEARS = 12
_LAYOUT = 1


def _schureman() -> Any:
    """The package's own start-up loads matplotlib and most of scipy, so it waits until something else needs it."""
    spec = None if "hatyan" in sys.modules else find_spec("hatyan")
    if spec and (loader := spec.loader):
        package = sys.modules["hatyan"] = module_from_spec(spec)

        def the_rest(name: str) -> Any:
            if name.startswith("__") and name not in ("__all__", "__version__"):
                raise AttributeError(name)
            del vars(package)["__getattr__"]
            loader.exec_module(package)
            return getattr(package, name)

        vars(package)["__getattr__"] = the_rest
    return import_module("hatyan.schureman")


def _kept(name: str, work: Callable[[], NDArray[Any]]) -> NDArray[Any]:
    def make(folder: Path) -> dict[str, int]:
        np.save(content := io.BytesIO(), work())
        return {_FILE: disk.write(folder / _FILE, content.getbuffer())}

    key = hashlib.sha256(repr((name, _LAYOUT, _LEFT_OUT, version("hatyan"))).encode()).hexdigest()
    try:
        with disk.entry(key, make) as folder:
            return np.asarray(np.load(folder / _FILE))
    except InputError:  # A full disk need not stop a tide.
        return work()


@cache
def speeds() -> dict[str, float]:
    """In degrees an hour, by the name of every known constituent."""

    def work() -> NDArray[Any]:
        schureman = _schureman()
        names = [name for name in schureman.get_schureman_table().index if "_" not in name and name not in _LEFT_OUT]
        with np.errstate():  # hatyan changes numpy's error handling, and leaves it so.
            found = schureman.get_schureman_freqs(names)["angfreq [deg/hr]"]
        return np.array([*found.items()], [("name", "U32"), ("speed", float)])

    return dict(_kept("tidal speeds", work).tolist())


def _worked(names: list[str], days: NDArray[np.datetime64]) -> Array:
    schureman = _schureman()
    noons = pd.DatetimeIndex(days + np.timedelta64(12 * 3600, "s"))
    factor = schureman.get_schureman_f(names, noons, xfac=False)
    argument = schureman.get_schureman_v0(names, noons) + schureman.get_schureman_u(names, noons)
    return np.array([factor.to_numpy(float).T, argument.to_numpy(float).T])


@lru_cache(_MOST_YEARS)
def _of_year(year: np.datetime64) -> Array:
    days = np.arange(year, year + 1, dtype="datetime64[D]")
    return _kept(f"tidal arguments of {year}", partial(_worked, list(speeds()), days))


def at_noon(names: Sequence[str], days: NDArray[np.datetime64]) -> Array:
    """f, and V + u in radians, at 12:00 UTC: each with a row for every day and a column for every name."""
    years, which = np.unique(days.astype("datetime64[Y]"), return_inverse=True)
    if len(years) > _MOST_YEARS:
        return _worked(list(names), days)
    columns = [list(speeds()).index(name) for name in names]
    found = np.empty((2, len(days), len(names)))
    for index, year in enumerate(years):
        found[:, which == index] = _of_year(year)[..., columns][:, (days[which == index] - year).astype(int)]
    return found
