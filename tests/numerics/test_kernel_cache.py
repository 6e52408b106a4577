"""The kernel cache may be damaged, full or out of date. None of that may change or stop a run."""

import importlib
import sys

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

from simcore.numerics import compiled


def doubled(value):
    return 2 * value


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(doubled, "__module__", "simcore.arrays")  # any module whose source can be read
    return tmp_path / "cache"


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize("content", [b"", b"not a pickle"])
def test_a_damaged_cache_is_compiled_again_and_mended(cache, pattern, content):
    assert compiled.kernel(doubled)(1.0) == 2
    (file,) = cache.rglob(pattern)
    file.write_bytes(content)
    assert compiled.kernel(doubled)(2.0) == 4
    mended = compiled.kernel(doubled)
    assert (mended(3.0), sum(mended.stats.cache_hits.values())) == (6, 1)


def test_a_full_disk_only_loses_the_cache(cache, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", full)
    assert compiled.kernel(doubled)(1.0) == 2


def test_the_cache_follows_the_source_of_a_force(cache, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    for source in ("strength = 1\n", "strength = 20\n"):
        (tmp_path / "a_force.py").write_text(source)
        importlib.import_module("a_force")
        compiled._source_digest.cache_clear()
        compiled.kernel(doubled, "a_force")(1.0)
    del sys.modules["a_force"]
    assert len(list(cache.rglob("*.nbi"))) == 2
