"""Rare-event prediction for funnels: training on PySpark, and scoring with or without it."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from prestoml._extras import extra as _extra
from prestoml._scoring.scorer import Scorer

if TYPE_CHECKING:
    from prestoml import mlflow as mlflow
    from prestoml import plots, simulation
    from prestoml._classifier import PrestoClassifier
    from prestoml._evaluator import FunnelEvaluator
    from prestoml._funnel_classifier import FunnelClassifier
    from prestoml._funnel_model import FunnelModel, FunnelSummary
    from prestoml._jar import jar_path
    from prestoml._journeys import JourneyAssembler
    from prestoml._labeler import FunnelLabeler
    from prestoml._model import PrestoModel
    from prestoml._parser import ColumnParser as ColumnParser
    from prestoml._summary import PrestoSummary

__all__ = [
    "FunnelClassifier",
    "FunnelEvaluator",
    "FunnelLabeler",
    "FunnelModel",
    "FunnelSummary",
    "JourneyAssembler",
    "PrestoClassifier",
    "PrestoModel",
    "PrestoSummary",
    "Scorer",
    "jar_path",
    "plots",
    "simulation",
]

# What needs PySpark is imported when it is first used, from these modules.
_ON_SPARK = {
    "ColumnParser": "_parser",
    "FunnelClassifier": "_funnel_classifier",
    "FunnelEvaluator": "_evaluator",
    "FunnelLabeler": "_labeler",
    "FunnelModel": "_funnel_model",
    "FunnelSummary": "_funnel_model",
    "JourneyAssembler": "_journeys",
    "PrestoClassifier": "_classifier",
    "PrestoModel": "_model",
    "PrestoSummary": "_summary",
    "jar_path": "_jar",
}
_SUBMODULES = {
    "mlflow": ("mlflow", "mlflow"),
    "plots": ("pyspark", "spark"),
    "simulation": ("pyspark", "spark"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name in _SUBMODULES:
            _extra(*_SUBMODULES[name])
            return import_module(f"prestoml.{name}")
        if name in _ON_SPARK:
            _extra("pyspark", "spark")
            return getattr(import_module(f"prestoml.{_ON_SPARK[name]}"), name)
        raise AttributeError(f"module 'prestoml' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *(__all__ if find_spec("pyspark") else [])})
