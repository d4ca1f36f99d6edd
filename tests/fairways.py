"""Channels of a given size on made beds, for tests of their marks. No channel is designed, so they are quick."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from pyproj import CRS

from navplan.bathymetry.bed import Bed
from navplan.channel.centreline import fit_centreline
from navplan.channel.outline import TaperedOutline
from navplan.channel.surface import Cut
from navplan.marks.signalling import Given, mark_out
from navplan.marks.waters import Fairway, Reach, Waters
from navplan.notes import Notes, Place
from navplan.readers.marks import read_orders
from navplan.readers.places import Places
from navplan.study.load import study_from
from studies import X0, Y0, at, study


@dataclass
class Made:
    """A bed that is a function of local x and y, sounded every 10 m."""

    shape: object
    resolution: float = 10.0

    def depth(self, x, y):
        return np.zeros(x.shape) + (self.shape(x - X0, y - Y0) if callable(self.shape) else self.shape)

    def soundings(self, area):
        for part in shapely.get_parts(area):
            west, south, east, north = np.round(part.bounds, -1)
            x, y = np.meshgrid(np.arange(west, east + 1, 10), np.arange(south, north + 1, 10))
            inside = shapely.intersects_xy(part, x, y)
            yield x[inside], y[inside], self.depth(x[inside], y[inside])


def fairway(*points, name="Main", width=200, depth=14, radius=800):
    points = [at(*point) for point in points or ((0, 0), (0, 2800))]
    line = fit_centreline(points, [radius] * (len(points) - 2))
    outline = TaperedOutline(line, (width,) * len(line.elements), (10,) * len(line.elements))
    reaches = [
        Reach(Place(part.kind, name, part.number), outline.toe(part), width, width, depth, dredged=True)
        for part in line.elements
    ]
    return Fairway(name, outline, tuple(reaches))


def marked(*ways, bed=20.0, slope=5, levels=None, **marks):
    """The signalling, and its findings by their codes."""
    ways, notes = ways or (fairway(),), Notes()
    places = Places(study_from(study(marks=marks, levels=levels or {}), Path("study.toml")), notes)
    places.inline([at(0, 0)], None, "")
    cuts = [Cut(reach.place, reach.toe, reach.depth, slope, 0) for way in ways for reach in way.reaches]
    to_grid = places.frame.transformation(CRS(4326), "", "")
    waters = Waters(places.study, places.frame.crs, to_grid, Bed([Made(bed)]), ways, cuts=tuple(cuts))
    return mark_out(waters, Given(read_orders(places)), notes), {found.code: found for found in notes.findings}


def laterals(found):
    return [mark for mark in found.marks if mark.kind == "lateral"]


def labelled(found, label):
    return next(mark for mark in found.marks if mark.label == label)


def local(mark):
    return round(mark.at[0] - X0, 1), round(mark.at[1] - Y0, 1)
