"""The study's berths."""

from navplan.study.places import Spot


class Berth(Spot):
    """A fixed berth."""
