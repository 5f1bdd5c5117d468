"""Other processes, each with the Spark that belongs to one Python."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
CHECKOUT = HERE.parents[2]


def required(variable):
    if variable not in os.environ:
        pytest.skip(f"{variable} is not set; .ci/run shows what it names")
    return os.environ[variable]


def environment(python=sys.executable, **more):
    inherited = {name: value for name, value in os.environ.items() if name != "SPARK_HOME"}
    path = f"{Path(python).parent}{os.pathsep}{os.environ['PATH']}"
    return {
        **inherited,
        "PATH": path,
        "PYSPARK_PYTHON": python,
        "PYSPARK_DRIVER_PYTHON": python,
        **more,
    }


def run(folder, *command, python=sys.executable, stdin="", **more):
    done = subprocess.run(
        [str(word) for word in command],
        cwd=folder,
        env=environment(python, **more),
        input=stdin,
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-6000:]
    return done.stdout
