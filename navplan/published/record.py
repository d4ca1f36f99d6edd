"""A printed figure beside ours."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from navplan.channel.basins import design_basin
from navplan.channel.parts import Channel, Part, TurningBasin
from navplan.channel.route import design_route
from navplan.notes import Notes
from navplan.readers.site import open_site
from navplan.study.load import study_from


@dataclass(frozen=True)
class Comparison:
    """One row of figures. Where the study is wrong, `recomputed` holds the right ones and `cause` says why.

    `printed` is text, so that it keeps the precision that the study gives it.
    """

    what: str
    printed: str
    ours: Sequence[float]
    tolerance: float
    cause: str = ""
    recomputed: str = ""

    def _matches(self, figures: str) -> bool:
        pairs = zip(map(float, figures.split()), self.ours, strict=True)
        return all(abs(figure - ours) <= self.tolerance + 1e-9 for figure, ours in pairs)

    @property
    def status(self) -> Literal["agrees", "differs", "FAILS"]:
        """It `differs` only by the known amount; any other difference fails."""
        if self.recomputed:
            return "differs" if self._matches(self.recomputed) else "FAILS"
        return "agrees" if self._matches(self.printed) else "FAILS"

    @property
    def shown(self) -> str:
        """Ours, to the precision of the figures that they are compared with."""
        decimals = (len(figure.partition(".")[2]) for figure in (self.recomputed or self.printed).split())
        return " ".join(f"{ours + 1e-9:.{places}f}" for ours, places in zip(self.ours, decimals, strict=True))


@dataclass(frozen=True)
class Case:
    name: str
    comparisons: tuple[Comparison, ...]


def sized(data: dict[str, Any], file: Path) -> tuple[Channel, list[TurningBasin]]:
    """A study's first route and its basins, by the pipeline's own steps, without the dredging and the marks."""
    study, notes = study_from(data, file), Notes()
    with open_site(study, notes) as site:
        route = design_route(site, study.routes[0], notes)
        return route, [design_basin(site, [route], *basin, notes) for basin in site.basins]


def straights(route: Channel) -> list[Part]:
    return [part for part in route.parts if part.curve is None]
