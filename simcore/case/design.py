"""Load cases, factors and limits of the design checks."""

from simcore.case.base import Section


class Design(Section):
    """Load cases, factors and limits of the design checks."""
