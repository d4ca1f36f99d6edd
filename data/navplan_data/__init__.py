"""Bundled studies and catalogues."""

from pathlib import Path

EXAMPLES = Path(__file__).parent / "examples"
