import json

import pytest


@pytest.fixture(scope="session")
def reference(shared):
    """The entries of expected-design.json, by their id."""
    groups = json.loads((shared / "cases" / "expected-design.json").read_text())
    return {entry["id"]: entry for group in groups.values() if isinstance(group, list) for entry in group}
