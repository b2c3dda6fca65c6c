"""The notebooks are stored with their outputs. Set EXACT_SBUT_RUN_NOTEBOOKS to execute them as well."""

import json
import os
import re
from pathlib import Path

import pytest

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def outputs(notebook):
    return [output for cell in notebook["cells"] for output in cell.get("outputs", ())]


def complaints(notebook):
    """Errors, and warnings, which go to standard error."""
    return [o for o in outputs(notebook) if o["output_type"] == "error" or o.get("name") == "stderr"]


def test_the_notebooks_are_found():
    assert {"paper", "guarantee"} <= {path.stem for path in NOTEBOOKS}


@each_notebook
def test_a_notebook_is_stored_as_run_from_top_to_bottom(path):
    notebook = json.loads(path.read_text(encoding="utf-8"))
    counts = [cell["execution_count"] for cell in notebook["cells"] if cell["cell_type"] == "code"]
    assert counts == list(range(1, len(counts) + 1))
    assert outputs(notebook)
    assert complaints(notebook) == []


@each_notebook
def test_its_links_lead_to_files(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    prose = "".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (path.parent / target).exists()] == []


@pytest.mark.skipif(not os.environ.get("EXACT_SBUT_RUN_NOTEBOOKS"), reason="set EXACT_SBUT_RUN_NOTEBOOKS")
@each_notebook
def test_a_notebook_runs(path, tmp_path):
    import nbclient
    import nbformat

    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    nbclient.NotebookClient(notebook, timeout=600, resources={"metadata": {"path": str(tmp_path)}}).execute()
    assert outputs(notebook)
    assert complaints(notebook) == []
