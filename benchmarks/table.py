"""One measured figure beside its target."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """`most` and `least` are the target, where there is one; `note` gives the parts of a ratio."""

    what: str
    value: float
    unit: str
    most: float | None = None
    least: float | None = None
    note: str = ""

    @property
    def met(self) -> bool:
        return (self.most is None or self.value <= self.most) and (self.least is None or self.value >= self.least)
