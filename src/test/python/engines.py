"""The places where a model scores. A table is a dict of each column's type in Spark and cells."""

import datetime as dt
import getpass
import glob
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import duckdb
import numpy as np
import onnx
import onnxruntime
import pandas as pd
import psycopg
import pyarrow as pa
import pytest
from pyspark.ml.functions import array_to_vector
from pyspark.sql.functions import col, when
from pyspark.sql.types import DataType, StructType

TABLE = "new visits; --"
# A type's name in Spark, then in PostgreSQL and in Arrow.
TYPES = {
    "bigint": ("bigint", pa.int64()),
    "double": ("float8", pa.float64()),
    "float": ("float4", pa.float32()),
    "boolean": ("boolean", pa.bool_()),
    "string": ("text", pa.string()),
    "date": ("date", pa.date32()),
    "timestamp": ("timestamptz", pa.timestamp("us", "UTC")),
    "timestamp_ntz": ("timestamp", pa.timestamp("us")),
    "array<string>": ("text[]", pa.list_(pa.string())),
    "array<double>": ("float8[]", pa.list_(pa.float64())),
}


def rows_of(table):
    return list(zip(*(cells for _, cells in table.values()), strict=True))


def in_arrow(table):
    return pa.table({name: pa.array(own[1], TYPES[own[0]][1]) for name, own in table.items()})


def in_spark(spark, table):
    schema = StructType()
    for name, (kind, _) in table.items():
        schema.add(name, DataType.fromDDL(kind))
    return spark.createDataFrame(in_arrow(table), schema)


def quoted(name):
    return '"' + name.replace('"', '""') + '"'


def by_id(rows, names):
    return pd.DataFrame(list(map(tuple, rows)), columns=names).sort_values("id", ignore_index=True)


@contextmanager
def postgres_server():
    """On loopback. PostgreSQL refuses to run as root."""
    found = shutil.which("initdb") or max(glob.glob("/usr/lib/postgresql/*/bin/initdb"), default="")
    if not found:
        pytest.skip("PostgreSQL is not installed; .ci/run shows how")
    programs = Path(found).resolve().parent
    user = "nobody" if getpass.getuser() == "root" else None
    with tempfile.TemporaryDirectory() as folder, socket.socket() as probe:
        if user:
            shutil.chown(folder, user)
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
        probe.close()

        def run(program, *words):
            command = [programs / program, "-D", "data", *words]
            subprocess.run(command, cwd=folder, user=user, check=True, capture_output=True)

        run("initdb", "-U", "test", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync")
        run("pg_ctl", "-l", "log", "-o", f"-h 127.0.0.1 -p {port} -k {folder} -F", "start")
        try:
            with psycopg.connect(
                host="127.0.0.1", port=port, user="test", dbname="postgres"
            ) as own:
                own.autocommit = True
                yield own
        finally:
            run("pg_ctl", "-m", "immediate", "stop")


class Engines:
    """No session's zone is the model's."""

    def __init__(self, spark, postgres):
        self._spark = spark
        self._postgres = postgres
        self._java = spark._jvm.prestoml

    def _live(self, json):
        return self._java.format.PortableModel.fromJson(json).toLive()

    def transform(self, json, table, level=None):
        """What FunnelModel.transform runs, for a model that was never trained."""
        model, transform = self._live(json), self._java.transform
        flat = transform.OutputColumns.Flat.valueOf("WITH_INTERVALS" if level else "CHANCES")
        scorer = transform.RowScorer(model, level and model.intervals(level), None, None)
        rows = in_spark(self._spark, table)
        for name in [name for name, (kind, _) in table.items() if kind == "array<double>"]:
            rows = rows.withColumn(name, when(col(name).isNotNull(), array_to_vector(col(name))))
        scored = transform.OutputColumns(*[""] * 7, flat).addTo(rows._jdf, scorer)
        scored = type(rows)(scored, self._spark)
        return by_id(scored.collect(), scored.columns).iloc[:, len(table) :]

    def to_sql(self, json, dialect, name=TABLE):
        export = self._java.export
        return export.SqlExport.of(self._live(json), export.SqlDialect.named(dialect), name)

    def query(self, dialect, sql, table):
        return by_id(*getattr(self, f"_on_{dialect}")(sql, table))

    def _on_duckdb(self, sql, table):
        with duckdb.connect() as connection:
            connection.execute("SET TimeZone = 'Asia/Kolkata'")
            connection.register("cells", in_arrow(table))
            # A column's collation must not reach the levels.
            columns = ", ".join(
                f"{quoted(name)}{' COLLATE nocase' * (kind == 'string')} AS {quoted(name)}"
                for name, (kind, _) in table.items()
            )
            connection.execute(f"CREATE TABLE {quoted(TABLE)} AS SELECT {columns} FROM cells")
            result = connection.sql(sql).to_arrow_table()
        return zip(*(own.to_pylist() for own in result.columns), strict=True), result.column_names

    def _on_postgres(self, sql, table):
        columns = ", ".join(f"{quoted(name)} {TYPES[own[0]][0]}" for name, own in table.items())
        with self._postgres.transaction(force_rollback=True), self._postgres.cursor() as cursor:
            cursor.execute(f"""SET TimeZone = 'Asia/Kolkata'; CREATE TABLE "{TABLE}" ({columns})""")
            with cursor.copy(f'COPY "{TABLE}" FROM STDIN') as copy:
                for row in rows_of(table):
                    copy.write_row(row)
            cursor.execute(sql)
            return cursor.fetchall(), [column.name for column in cursor.description]

    def _on_spark(self, sql, table):
        in_spark(self._spark, table).createOrReplaceTempView(f"`{TABLE}`")
        scored = self._spark.sql(sql)
        return scored.collect(), scored.columns


def run_onnx(graph, inputs):
    onnx.checker.check_model(graph, full_check=True)
    assert {node.domain for node in graph.graph.node} <= {"", "ai.onnx.ml"}
    session = onnxruntime.InferenceSession(graph.SerializeToString())
    return session.run(["reach"], {own.name: inputs(own) for own in session.get_inputs()})[0]


def typed(cells, wanted):
    """Cells as an input of ONNX takes them."""
    if wanted.type == "tensor(string)":
        return np.array(["" if cell is None else str(cell) for cell in cells], object)
    gap = np.full(wanted.shape[1:], np.nan)
    seconds = (own.timestamp() if isinstance(own, dt.datetime) else own for own in cells)
    return np.array([gap if cell is None else cell for cell in seconds], float)
