import json

import pytest


@pytest.fixture(scope="session")
def worked(shared):
    """What other programs give for flanges, footings and vortices."""
    return json.loads((shared / "cases" / "expected-checks.json").read_text())
