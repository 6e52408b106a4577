"""A report as Chromium prints it."""

import re
import shutil
import subprocess
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import simcore
from simcore.report import page
from simcore.report.conclusion import conclusion
from simcore.report.format import consistent_units, leading_tables, text_table
from simcore.report.outline import MAX_ROWS
from simcore.results.model import Table
from tests.report.by_hand import recomputed

pytestmark = pytest.mark.skipif(
    not (shutil.which("chromium") and shutil.which("pdftotext")),
    reason="printing needs Chromium and pdftotext: apt-get install chromium poppler-utils",
)

NUMBER = re.compile(r"\d[\d,]*(?:\.\d+)?(?:e[-+]\d+)?")
A4 = (595.3, 841.9)  # points
MARGIN = 15 / 25.4 * 72


def printed(result, folder):
    """The PDF's pages, and its words with their boxes."""
    report, pdf = simcore.write_report(result, folder / "report.html"), folder / "report.pdf"
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--no-pdf-header-footer"]
    command = ["chromium", *flags, f"--user-data-dir={folder / 'profile'}", f"--print-to-pdf={pdf}", report.as_uri()]
    subprocess.run(command, check=True, capture_output=True, timeout=180)
    boxes = subprocess.run(["pdftotext", "-bbox", pdf, "-"], check=True, capture_output=True, encoding="utf-8").stdout
    pages = np.array(re.findall(r'<page width="([\d.]+)" height="([\d.]+)"', boxes), dtype=float)
    words = re.findall(r'xMin="(.+?)" yMin="(.+?)" xMax="(.+?)" yMax="(.+?)">(.*?)</word>', boxes)
    return pages, np.array([word[:4] for word in words], dtype=float), [word[4] for word in words]


@pytest.mark.parametrize("name", ["design"])
def test_every_number_of_the_tables_is_printed_whole_on_a4(result_of, name, tmp_path):
    columns = {"case": [f"{'unbroken' * 12}{row}" for row in "abcdef"]}
    columns |= {f"load_{n}": values for n, values in enumerate(np.random.default_rng(1).uniform(1e4, 9e7, (24, 6)))}
    result = result_of(name)
    result = replace(result, tables=result.tables | {"wide": Table("Wide", columns, headline=True)})
    pages, boxes, words = printed(result, tmp_path)
    details = [table for name, table in result.tables.items() if name not in ("remarks", "ratios")]
    with consistent_units(result):
        tables = leading_tables(result, MAX_ROWS)
        tables += [text_table(table, MAX_ROWS) for table in details if not table.headline]
    cells = [cell for table in tables for row in table.rows for cell in row]
    wanted = Counter(NUMBER.findall(" ".join(cells + conclusion(result))))
    assert wanted.total() > 300
    assert wanted - Counter(NUMBER.findall(" ".join(words))) == Counter()
    assert np.abs(pages - A4).max() < 1
    assert boxes[:, 2].max() < A4[0] - MARGIN + 2
    # Chromium shrinks a page that is too wide, which would hide the fault. A line of 8 pt is over 8.8 pt high.
    widest = words.index(tables[[table.title for table in tables].index("Wide")].rows[0][-1])
    assert boxes[widest, 3] - boxes[widest, 1] > 8.8


AT_SEA = {"name": "Storm", "elevation": [0.0, 100.0], "moment": [150e6, 5e6], "shear": [2.5e6, 0.9e6]}
MARKOV = {"name": "Life", "kind": "fatigue", "elevation": [0.0, 0.0, 100.0, 100.0], "moment": [50e6, 15e6, 6e6, 2e6]}
MARKOV |= {"counts": [1e6, 1e8] * 2, "torsion": [8e6, 3e6] * 2}
DESIGNS = {
    "design-onshore": ({"design.fatigue.design_life": 30.0, "design.loads.2.life": 20.0}, 15),
    "design-offshore": ({"sea": None, "design.loads": [AT_SEA, MARKOV]}, 8),
}


@pytest.mark.parametrize("name", DESIGNS)
def test_each_utilisation_can_be_recomputed_from_the_printed_text_alone(name, tmp_path, monkeypatch):
    monkeypatch.setattr(page, "_plots", lambda result: [])
    changes, count = DESIGNS[name]
    unsimulated = {"wind": None, "earthquake": None, "operation": None, "design.vortex.design_speed": 42.0}
    result = simcore.design(simcore.load_case(name, unsimulated | changes))
    printed(result, tmp_path)
    command = ["pdftotext", "-layout", tmp_path / "report.pdf", "-"]
    utilisations = recomputed(subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout)
    assert len(utilisations) == count
    for check, (by_hand, shown) in utilisations.items():
        assert shown == pytest.approx(result.summary["checks"][check.replace("-", "_")]["utilisation"], rel=1e-3)
        assert by_hand == pytest.approx(shown, rel=0.01), check
