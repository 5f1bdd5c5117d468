"""The README's examples, each through one way of installing, from outside the checkout."""

import re
import shutil
import sys
import textwrap

from processes import CHECKOUT, run

import prestoml

SHOWN_ROW = r"\|\[0\.\d+,[\d.E-]+,[\d.E-]+\] *\|"


def example(language, containing=""):
    blocks = re.findall(rf"```{language}\n(.*?)```", (CHECKOUT / "README.md").read_text(), re.S)
    return next(block for block in blocks if containing in block)


def test_the_java_example_runs_from_a_separate_maven_project(tmp_path):
    project = shutil.copytree(CHECKOUT / "examples/maven", tmp_path / "project")
    assert (
        textwrap.indent(example("java"), "    ")
        in (project / "src/main/java/example/Example.java").read_text()
    )
    run(project, "mvn", "-B", "-q", "package")
    out = run(
        project,
        "spark-submit",
        "--jars",
        prestoml.jar_path(),
        "--class",
        "example.Example",
        "target/example-1.jar",
    )
    assert re.search(SHOWN_ROW, out)


def test_the_python_example_runs_after_installing_from_git(tmp_path):
    url = f"git+{CHECKOUT.as_uri()}#subdirectory=src/main/python"
    run(
        tmp_path, sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", "site", url
    )
    out = run(
        tmp_path,
        sys.executable,
        "-c",
        example("python") + example("python", "PrestoClassifier") + "print(prestoml.jar_path())",
        PYTHONPATH=str(tmp_path / "site"),
    )
    assert re.search(SHOWN_ROW, out)
    assert str(tmp_path / "site") in out


def test_the_spark_submit_example_runs(tmp_path):
    (tmp_path / "target").symlink_to(CHECKOUT / "target")
    for line in example("sh", "simulate --rows").replace("\\\n", "").splitlines():
        out = run(tmp_path, "sh", "-c", f"{line} 2>&1")
    assert "; converged" in out
    assert " INFO " not in out
    assert (tmp_path / "clicks.html").is_file()


def test_a_missing_jar_is_explained(tmp_path):
    script = """
import prestoml, pyspark.sql, pytest
spark = pyspark.sql.SparkSession.builder.getOrCreate()
simulate = lambda: prestoml.simulation.click_log(spark, 1)
for use in [prestoml.PrestoClassifier, prestoml.PrestoModel.read, simulate]:
    print(pytest.raises(RuntimeError, use).value)
"""
    assert (
        run(tmp_path, sys.executable, "-c", script).count('"spark.jars", prestoml.jar_path()') == 3
    )
