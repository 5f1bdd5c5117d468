import json

import nbformat
import pytest
from nbclient import NotebookClient
from processes import CHECKOUT, environment, run

import prestoml

NOTEBOOKS = CHECKOUT / "notebooks"


@pytest.mark.parametrize("name", ["funnel.ipynb", "why-presto.ipynb"])
def test_a_jupyter_notebook_runs_and_draws(name, tmp_path):
    notebook = nbformat.read(NOTEBOOKS / name, as_version=4)
    NotebookClient(notebook, timeout=400).execute(cwd=tmp_path, env=environment())
    nbformat.write(notebook, CHECKOUT / "target" / name)
    assert any(
        "image/png" in output.get("data", {})
        for cell in notebook.cells
        for output in cell.get("outputs", [])
    )


def test_the_zeppelin_notes_paragraphs_run_in_spark_shell(tmp_path):
    texts = [
        paragraph["text"]
        for paragraph in json.loads((NOTEBOOKS / "funnel.zpln").read_text())["paragraphs"]
    ]
    code = [text.removeprefix("%spark\n") for text in texts if text.startswith("%spark\n")]
    script = "var ran = 0\n"
    for i, paragraph in enumerate(code):
        # The shell carries on after an error, so each paragraph ends by counting itself.
        (tmp_path / f"{i}.scala").write_text(f"{paragraph}\nran += 1\n")
        script += f":paste {i}.scala\n"
    script += 'println(s"ran ${ran} paragraphs")\n'
    out = run(tmp_path, "spark-shell", "--jars", prestoml.jar_path(), stdin=script)
    assert f"ran {len(code)} paragraphs" in out, out
    assert "p_bought" in out
