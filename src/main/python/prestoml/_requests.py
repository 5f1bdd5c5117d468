"""Questions to a Java model, put as calls of its ``transform``."""

from __future__ import annotations

import json
from typing import Any

from pyspark.ml import Transformer
from pyspark.sql import DataFrame
from pyspark.sql.functions import array, lit

from prestoml._jar import active_session

# Spark Connect lets a client call no getter of ours, but it may transform. The Java model answers a
# DataFrame with this one column by describing itself.
_REQUEST = "__prestoml_description__"
_CALL = "__prestoml_call__"


def ask(model: Transformer, *cell: str | None) -> str:
    """The Java model's answer to a request with no row, or with one that holds ``cell``."""
    request = active_session().range(0, len(cell), 1, 1)
    value = lit(cell[0] if cell else None).cast("string").alias(_REQUEST)
    return str(model.transform(request.select(value)).collect()[0][0])


def table_of(model: Transformer, name: str) -> DataFrame:
    """One of a funnel model's tables, which are asked for in the same way."""
    return model.transform(active_session().range(0, 0, 1, 1).toDF(f"__prestoml_{name}__"))


def sql_of(model: Transformer, dialect: str, table: str) -> str:
    words = array(lit(dialect), lit(table)).alias("__prestoml_sql__")
    return str(model.transform(active_session().range(0, 1, 1, 1).select(words)).collect()[0][0])


def call(model: Transformer, method: str, rows: DataFrame, **arguments: Any) -> DataFrame:
    """A Java method's result for these rows. A further column names it, with its arguments."""
    request = {_CALL: json.dumps({"method": method, **arguments})}
    return model.transform(rows.select("*", lit(0).alias(_CALL, metadata=request)))
