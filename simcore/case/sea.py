"""The sea: waves and current."""

from simcore.case.base import Section


class Sea(Section):
    """The sea: waves and current."""
