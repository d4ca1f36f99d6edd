"""Concept design of navigation channels by PIANC Report 121.

    design = navplan.design(navplan.load_study("study.toml"))

The names in ``__all__`` are the public interface; the modules behind them may move.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from navplan.errors import InputError
    from navplan.pipeline import align, design
    from navplan.result import Design
    from navplan.study.load import load_study
    from navplan.study.schema import Study

__all__ = ["Design", "InputError", "Study", "align", "design", "load_study"]

_HOMES = {
    "Design": "navplan.result",
    "InputError": "navplan.errors",
    "Study": "navplan.study.schema",
    "align": "navplan.pipeline",
    "design": "navplan.pipeline",
    "load_study": "navplan.study.load",
}


def __getattr__(name: str) -> Any:
    # On first use, so that `navplan --help` does not wait for the GIS libraries.
    if name not in _HOMES:
        raise AttributeError(f"module 'navplan' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
