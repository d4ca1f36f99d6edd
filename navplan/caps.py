"""Limits on the size of input, set well above real use. Input past one is refused at once, by name."""

from pathlib import Path

from navplan.errors import InputError

CAPS = {
    "study file size": (20 * 2**20, "bytes"),
    "file size": (2 * 2**30, "bytes"),  # Of a file that is read whole, as grids and soundings are not.
    "unzipped size": (2 * 2**30, "bytes"),
    "rows": (60_000_000, "rows"),
    "soundings": (5_000_000_000, "soundings"),
    "soundings in line": (5_000_000, "soundings"),  # Along one line, which cannot be triangulated in tiles.
    "raster cells": (50_000_000_000, "cells"),
    "gridded cells": (2_000_000_000, "cells"),
    "alternatives": (1000, "alternatives"),
    "line vertices": (200_000, "vertices"),
    "waypoints": (1000, "waypoints"),
    "route length": (2000, "km"),
}


def within_cap(name: str, size: float, file: str | Path, place: str = "") -> None:
    most, unit = CAPS[name]
    if size > most:
        found = f"{size:,.0f} {unit} is past the limit on {name}, {most:,}"
        raise InputError(file, place, found, "Check that this is the right file and unit, or split it.")
