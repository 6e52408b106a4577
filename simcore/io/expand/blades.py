"""Read the tables that the blades and [operation] name."""

from pathlib import Path
from typing import Any


def expand(data: dict[str, Any], folder: Path) -> None:
    """It names none yet."""
