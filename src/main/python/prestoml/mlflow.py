"""An MLflow flavour: a pyfunc that gives the probabilities with no JVM, and the Spark model."""

from __future__ import annotations

import os
import shutil
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

import mlflow.pyfunc
import yaml
from mlflow.artifacts import download_artifacts
from mlflow.models import Model, ModelSignature
from mlflow.models.model import ModelInfo
from mlflow.types import ColSpec, Schema
from mlflow.types.schema import AnyType

import prestoml
from prestoml._scoring.scorer import Scorer

if TYPE_CHECKING:
    import pandas as pd

    from prestoml._funnel_model import FunnelModel

__all__ = ["load_model", "log_model", "save_model"]

FLAVOR_NAME = "prestoml"
_DATA = "data"
_JSON = "model.json"
_SPARK_MODEL = "spark_model"
_CODE = "code"


def log_model(model: FunnelModel, name: str | None = None, **options: Any) -> ModelInfo:
    """Logs the model to the active run, or to a new one.

    ``options`` are those of ``save_model``, and those of ``mlflow.models.Model.log``, such as
    ``registered_model_name``.
    """
    options.setdefault("artifact_path", None)
    return Model.log(flavor=sys.modules[__name__], name=name, model=model, **options)


def save_model(
    model: FunnelModel,
    path: str | os.PathLike[str],
    *,
    signature: ModelSignature | None = None,
    input_example: pd.DataFrame | None = None,
    metadata: dict[str, Any] | None = None,
    mlflow_model: Model | None = None,
) -> None:
    """Saves the model to a new local folder, which appears only once it is whole."""
    if not isinstance(model, prestoml.FunnelModel):
        raise TypeError(f"Give a FunnelModel, not a {type(model).__name__}.")
    if model.isDefined(model.currentStageCol) and model.getCurrentStageCol():
        raise ValueError(
            "The pyfunc gives the chances from the first stage on. Clear currentStageCol first."
        )
    target = Path(path).resolve()
    if target.exists() and (target.is_file() or any(target.iterdir())):
        raise FileExistsError(f"{path} already exists. Give a new folder.")
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".prestoml-", dir=target.parent) as scratch:
        draft = Path(scratch) / "model"
        level = model.getIntervalLevel() if model.isDefined(model.intervalLevel) else None
        _write_models(model, draft)
        _write_environment(draft)
        record = mlflow_model or Model()
        record.add_flavor(FLAVOR_NAME, spark_model=_SPARK_MODEL, interval_level=level)
        mlflow.pyfunc.add_to_model(
            record,
            loader_module=__name__,
            data=_DATA,
            code=_CODE,
            conda_env="conda.yaml",
            python_env="python_env.yaml",
        )
        scorer = _scorer(draft, level)
        record.signature = signature or _signature(scorer)
        record.metadata = metadata or record.metadata
        if input_example is not None:
            scorer.score(input_example)
            mlflow.models.utils._save_example(record, input_example, str(draft))
        record.save(draft / "MLmodel")
        if target.exists():
            target.rmdir()
        draft.rename(target)


def load_model(model_uri: str, dst_path: str | None = None) -> FunnelModel:
    """The Spark model, to transform or to refresh. The active session must have the jar."""
    folder = Path(download_artifacts(artifact_uri=str(model_uri), dst_path=dst_path)).resolve()
    flavors = Model.load(folder).flavors
    if FLAVOR_NAME not in flavors:
        raise ValueError(f"{model_uri} was not saved by prestoml.mlflow.")
    return prestoml.FunnelModel.load(f"file:{folder / flavors[FLAVOR_NAME]['spark_model']}")


def _write_models(model: FunnelModel, folder: Path) -> None:
    (folder / _DATA).mkdir(parents=True)
    (folder / _DATA / _JSON).write_text(model.toJson(), "utf-8")
    model.write().save(f"file:{folder / _SPARK_MODEL}")
    if not (folder / _SPARK_MODEL).is_dir():
        raise RuntimeError(
            "Spark saved the model on another machine, as a remote Spark Connect server does. "
            "Log it from the driver."
        )
    # Hadoop's hidden checksums do not survive every artifact store.
    for checksum in folder.rglob(".*.crc"):
        checksum.unlink()


def _write_environment(folder: Path) -> None:
    """This package travels with the model, so whoever loads it needs only public ones."""
    shutil.copytree(
        Path(__file__).parent,
        folder / _CODE / "prestoml",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    packages = [
        f"mlflow=={mlflow.__version__}",
        *(f"{own}=={version(own)}" for own in ("numpy", "pandas")),
    ]
    python = ".".join(map(str, sys.version_info[:3]))
    conda = {
        "channels": ["conda-forge"],
        "dependencies": [f"python={python}", "pip", {"pip": packages}],
    }
    virtual = {
        "python": python,
        "build_dependencies": ["pip"],
        "dependencies": ["-r requirements.txt"],
    }
    (folder / "requirements.txt").write_text("\n".join(packages) + "\n")
    (folder / "conda.yaml").write_text(yaml.safe_dump(conda))
    (folder / "python_env.yaml").write_text(yaml.safe_dump(virtual))


def _signature(scorer: Scorer) -> ModelSignature:
    """Inputs are of any type, since MLflow would refuse a whole number for a double, or a code
    that is no text. A field or a key may come alone, or within its column."""
    anything = AnyType()  # type: ignore[no-untyped-call]
    required: dict[str, bool] = {}
    for column in scorer.input_columns:
        parts = column.split(".")
        for end in range(1, len(parts) + 1):
            name = ".".join(parts[:end])
            required[name] = required.get(name, False) or len(parts) == 1
    return ModelSignature(
        Schema([ColSpec(anything, name, needed) for name, needed in required.items()])
        if required
        else None,
        Schema([ColSpec("double", name) for name in scorer.output_columns]),
    )


def _scorer(folder: Path, level: float | None) -> Scorer:
    scorer = Scorer.load(folder / _DATA / _JSON)
    return scorer if level is None else scorer.with_interval_level(level)


class _Pyfunc:
    def __init__(self, scorer: Scorer) -> None:
        self._scorer = scorer

    def predict(self, model_input: Any, params: dict[str, Any] | None = None) -> Any:
        return self._scorer.score(model_input)

    def get_raw_model(self) -> Scorer:
        return self._scorer


def _load_pyfunc(data_path: str) -> _Pyfunc:
    """MLflow calls this."""
    folder = Path(data_path).parent
    return _Pyfunc(_scorer(folder, Model.load(folder).flavors[FLAVOR_NAME]["interval_level"]))
