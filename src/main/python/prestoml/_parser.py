"""The stage that lets PySpark load a model from the command line."""

from pyspark.ml.param import Param, TypeConverters
from pyspark.ml.wrapper import JavaTransformer

from prestoml._stage import Stage, declare


class ColumnParser(Stage["ColumnParser"], JavaTransformer):
    """Reads a table's raw cells in a model from ``prestoml fit``. Do not build one yourself."""

    __module__ = "prestoml"
    encoding: Param[str] = declare(
        "encoding", "how each column is read, as JSON", TypeConverters.toString
    )
    seen: Param[str] = declare(
        "seen", "what the columns held in training, as JSON", TypeConverters.toString
    )
    outputCol: Param[str] = declare(
        "outputCol", "output column with the features", TypeConverters.toString
    )

    def __init__(self) -> None:
        super().__init__()
        self._attach({})
