"""`design.json`: every figure of a design, in the study's CRS."""

import dataclasses
import json
import math
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from navplan.notes import Place
from navplan.result import Design

FORMAT = 1
_DECIMALS = 6


def to_document(design: Design) -> dict[str, Any]:
    study = design.study
    keys = (
        "inputs",
        "findings",
        "assumptions",
        "vessels",
        "control_points",
        "routes",
        "basins",
        "anchorages",
        "bridges",
        "dredging",
        "marks",
        "signalling",
        "berths",
        "piers",
        "operations",
        "alignment",
    )
    return {
        "format": FORMAT,
        "navplan": version("navplan"),
        "name": study.name,
        "note": study.note,
        "crs": study.crs,
        "datum": study.datum,
        "synthetic": design.synthetic,
        **{key: plain(getattr(design, key)) for key in keys},
        "study": study.model_dump(mode="json", exclude_unset=True),
    }


def write_document(design: Design, path: Path) -> None:
    text = json.dumps(to_document(design), ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    path.write_text(text, encoding="utf-8")


def plain(value: Any) -> Any:
    """A result as JSON's own types. A place becomes its label, with its fields beside that.

    Working state and drawings are left out: their fields have `"figure": False` in their metadata. A field that
    may be tiny has its significant `"digits"` there.
    """
    if isinstance(value, float | np.floating):
        return round(float(value), _DECIMALS) + 0.0 if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, shapely.Geometry):
        return shapely.geometry.mapping(shapely.transform(value, lambda xy: xy.round(3)))
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if dataclasses.is_dataclass(value):
        shown = [field for field in dataclasses.fields(value) if field.metadata.get("figure", True)]
        label = {"label": str(value)} if isinstance(value, Place) else {}
        return label | {
            field.name: _of_field(getattr(value, field.name), field.metadata.get("digits")) for field in shown
        }
    return [plain(item) for item in value]


def _of_field(value: Any, digits: int | None) -> Any:
    return plain(value) if digits is None else float(f"{value:.{digits}g}")
