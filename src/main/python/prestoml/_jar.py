"""Where the jar is, and whether the session can reach it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pyspark.sql import SparkSession
from pyspark.sql.utils import is_remote

_HOW_TO_ADD = (
    "The prestoml jar is not on Spark's classpath. Start the session with "
    'SparkSession.builder.config("spark.jars", prestoml.jar_path()). '
    "Under spark-submit or pyspark that setting comes too late, so pass the path to --jars. "
    "A running session, or a Spark Connect server, must be restarted with it."
)


def jar_path() -> str:
    """The jar that came with this package, to hand to ``spark.jars``."""
    jar = Path(__file__).resolve().with_name("prestoml.jar")
    if not jar.is_file():
        raise FileNotFoundError(
            f"{jar} is missing. Install the package with 'pip install ./src/main/python', which "
            "builds the jar, or add a jar from 'mvn package' to spark.jars yourself."
        )
    return str(jar)


def is_connect() -> bool:
    return bool(is_remote())


def active_session() -> SparkSession:
    return SparkSession.active()


def require_classic(what: str, advice: str) -> None:
    if is_connect():
        raise NotImplementedError(f"Spark Connect does not let a client call {what}. {advice}")


def require_jar() -> None:
    """Fails with advice unless a classic session has the jar. Connect finds out on first use."""
    if is_connect():
        return
    from py4j.java_gateway import JavaClass
    from pyspark import SparkContext

    jvm = SparkContext._jvm
    if jvm is None or SparkContext._active_spark_context is None:
        raise RuntimeError(
            "Start a SparkSession first, with spark.jars set to prestoml.jar_path()."
        )
    if not isinstance(jvm.prestoml.PrestoClassifier, JavaClass):
        raise RuntimeError(_HOW_TO_ADD)


@contextmanager
def explaining_a_missing_jar() -> Iterator[None]:
    """Turns a Connect server's refusal of an unknown class into advice."""
    try:
        yield
    except Exception as error:
        if is_connect() and re.search(r"Unsupported \w+.*prestoml\.", str(error)):
            raise RuntimeError(_HOW_TO_ADD) from error
        raise
