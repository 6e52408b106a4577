"""Which code made a result."""

from functools import cache
from hashlib import sha256
from pathlib import Path

from simcore.version import __version__

_NOT_NUMERICAL = ("api", "cli", "io", "report", "workflows")  # what the readers make of a file is in the case itself


@cache
def build() -> str:
    """The version, with a digest of the code that computes: installs from git share a version number."""
    package, digest = Path(__file__).parents[1], sha256()
    for name in sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py")):
        if name.partition("/")[0] not in _NOT_NUMERICAL:
            digest.update(name.encode() + (package / name).read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__}+{digest.hexdigest()[:8]}"
