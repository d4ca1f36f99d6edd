"""The study's aids to navigation."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from navplan.study.fields import MarkRules, Table


class Marks(Table):
    rules: Annotated[MarkRules, BeforeValidator(lambda text: str(text).strip().upper())] = "BR"
    spacing: float = Field(1852, ge=50, le=20_000)
    merge_within: float | None = Field(None, ge=5, le=5000)
    chain_ratio: float = Field(3, gt=1, le=10)
    highest_wave: float | None = Field(None, ge=0, le=40)
