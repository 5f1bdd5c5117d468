"""PRESTO for PySpark: rare-event prediction for funnels. All computation happens in the jar."""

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
    "jar_path",
    "plots",
    "simulation",
]
