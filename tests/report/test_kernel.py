"""What a real Jupyter kernel sends: progress while a cell runs, none after it, and the views."""

import pytest

nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
pytest.importorskip("ipykernel")

CELLS = [
    "import simcore\nresult = simcore.waves('onshore-2mw', waves=3)\nresult",
    "simcore.figures(result)['the_first_wave']",
    "from simcore.runtime.threads import report_progress\nfor n in range(5000): report_progress('<b>', n, 6000)\n1 / 0",
]


class Recording(nbclient.NotebookClient):
    def process_message(self, message, cell, index):
        if "display_data" in message["msg_type"]:
            cell.metadata.setdefault("shown", []).append(message["content"]["data"]["text/html"])
        return super().process_message(message, cell, index)


def test_a_kernel_shows_progress_results_and_figures():
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in CELLS])
    study, figure, failing = Recording(notebook, allow_errors=True, timeout=300).execute().cells
    assert "<progress" in study.metadata.shown[0]
    assert "0/3" in study.metadata.shown[0]
    assert "3 of 3 waves match" in study.outputs[-1].data["text/html"]
    assert "<svg" in figure.outputs[-1].data["image/svg+xml"]
    assert "&lt;b&gt; 0/6,000" in failing.metadata.shown[0]
    assert len(failing.metadata.shown) < 500
    assert study.outputs[0].data["text/html"] == failing.outputs[0].data["text/html"] == ""
