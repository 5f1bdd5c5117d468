"""Methods that take a DataFrame, called in a way that Spark Connect allows."""

from __future__ import annotations

import json

from pyspark.ml.param import Param, Params, TypeConverters
from pyspark.ml.wrapper import JavaTransformer
from pyspark.sql import DataFrame, Row

from prestoml._pandas import to_spark
from prestoml._stage import declare


class _Question(JavaTransformer):
    method: Param[str] = declare("method", "the method to call", TypeConverters.toString)
    settings: Param[str] = declare("settings", "its stage's Params", TypeConverters.toString)

    def __init__(self, method: str, settings: str) -> None:
        super().__init__()
        self._java_obj = self._new_java_obj("prestoml.Question", self.uid)
        self._set(method=method, settings=settings)


def answer(stage: Params, method: str, dataset: DataFrame) -> list[Row]:
    """The rows that the Java stage's method gives. Connect would run it anew for each use."""
    settings = {param.name: value for param, value in stage.extractParamMap().items()}
    return _Question(method, json.dumps(settings)).transform(to_spark(dataset)).collect()
