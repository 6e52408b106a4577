"""Read the tables that the p-y layers of a pile name."""

from pathlib import Path
from typing import Any


def expand(data: dict[str, Any], folder: Path) -> None:
    """It names none yet."""
