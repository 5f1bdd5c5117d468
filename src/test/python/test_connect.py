"""A real Spark Connect server on loopback, with the jar on its classpath."""

import socket
import subprocess
import sys
import time

import pytest
from processes import HERE, environment, run

import prestoml


@pytest.fixture
def server(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [
        "spark-submit",
        "--class",
        "org.apache.spark.sql.connect.service.SparkConnectServer",
        "--jars",
        prestoml.jar_path(),
        "--conf",
        "spark.connect.grpc.binding.address=127.0.0.1",
        "--conf",
        f"spark.connect.grpc.binding.port={port}",
    ]
    log = tmp_path / "server.log"
    with log.open("w") as out:
        process = subprocess.Popen(command, cwd=tmp_path, env=environment(), stdout=out, stderr=out)
    try:
        for _ in range(600):
            if "Spark Connect server started" in log.read_text() or process.poll() is not None:
                break
            time.sleep(0.2)
        assert "Spark Connect server started" in log.read_text()
        yield f"sc://127.0.0.1:{port}"
    finally:
        process.terminate()
        process.wait()


def test_fit_transform_save_and_load(server, tmp_path):
    assert "connect passed" in run(
        tmp_path, sys.executable, HERE / "connect_client.py", server, tmp_path
    )
