"""The running rotor in steady wind."""

from simcore.case.base import Section


class Operation(Section):
    """The running rotor in steady wind."""
