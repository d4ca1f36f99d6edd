"""What a calculator answers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from navplan.exports.document import plain
from navplan.notes import Notes
from navplan.study.fields import Table


@dataclass(frozen=True)
class Calculation:
    """`figures` are the answers by name; `detail` is the part of a design that they come from."""

    figures: Mapping[str, Any]
    detail: Any
    notes: Notes

    def document(self) -> dict[str, Any]:
        rest = {"detail": self.detail, "findings": self.notes.findings, "assumptions": self.notes.assumptions}
        return dict(plain({**self.figures, **rest}))


# The table of its inputs, and the function that takes one.
Calculator: TypeAlias = tuple[type[Table], Callable[[Any, Notes], Calculation]]
