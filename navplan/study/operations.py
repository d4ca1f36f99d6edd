"""The study's tide, and what it asks about operating the channel."""

from navplan.study.fields import Table


class Tide(Table):
    """Where the tide comes from."""


class Operations(Table):
    """Availability, risk and siltation."""
