"""The public face of scoring without Spark."""

from __future__ import annotations

import copy
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from prestoml._extras import extra
from prestoml._scoring import saved
from prestoml._scoring.intervals import Intervals
from prestoml._scoring.model import Model
from prestoml._scoring.rows import Record, Rows
from prestoml._scoring.sources import Floats

if TYPE_CHECKING:
    import onnx
    import pandas as pd

# A frame is scored in parts, which bounds the memory that this takes.
_ROWS_AT_ONCE = 2**17


@contextmanager
def _blaming_the_file() -> Iterator[None]:
    try:
        yield
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise ValueError(f"it is truncated or corrupt ({cause})") from error


class Scorer:
    """Scores rows with a model saved as JSON, and gives what the model's ``transform`` gives.

    It needs NumPy alone, and may be shared among threads, or pickled.
    """

    __module__ = "prestoml"

    def __init__(self, json: str) -> None:
        """From the text of a model's ``toJson()``. A damaged or newer one is a ValueError."""
        if not isinstance(json, str | bytes):
            raise TypeError(
                f"Give the text of a model's toJson(), not a {type(json).__name__}; "
                "or a file's path to Scorer.load."
            )
        self._open(
            json if isinstance(json, str) else json.decode(errors="replace"), "the JSON model"
        )

    def _open(self, json: str, name: str) -> None:
        try:
            document = saved.read(json)
            with _blaming_the_file():
                self._model = Model(document)
        except ValueError as error:
            raise ValueError(f"Cannot load {name}: {error}") from error
        self._json = json
        self._level: float | None = None
        self._intervals: Intervals | None = None
        stages = self._model.stages
        self._outputs = [f"p_{own}" for own in stages] + [f"reach_{own}" for own in stages[1:]]

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Scorer:
        """From the file that ``--json`` names, or one that holds a model's ``toJson()``."""
        if os.path.isdir(path):
            raise ValueError(f"{path} is a folder. Give the JSON from --json, or from toJson().")
        scorer = cls.__new__(cls)
        scorer._open(Path(path).read_text("utf-8", errors="replace"), f"the JSON model {path}")
        return scorer

    def with_interval_level(self, level: float) -> Scorer:
        """One that adds ``low_<stage>`` and ``high_<stage>``, at a level such as 0.9."""
        if not 0 < level < 1:
            raise ValueError("An interval's level must be between 0 and 1, as 0.9 is.")
        if self._model.spread is None:
            raise ValueError(
                "This model has no intervals. "
                "Train it with FunnelClassifier or 'prestoml train' of this release."
            )
        scorer = copy.copy(self)
        scorer._level = level
        with _blaming_the_file():
            scorer._intervals = Intervals(self._model, self._model.spread, level)
        stages = self._model.stages
        ends = [f"{end}_{stage}" for stage in stages[1:] for end in ("low", "high")]
        scorer._outputs = self._outputs[: 2 * len(stages) - 1] + ends
        return scorer

    @property
    def stages(self) -> list[str]:
        """The stages' names, from first to last."""
        return list(self._model.stages)

    @property
    def input_columns(self) -> list[str]:
        """The columns that ``score`` needs. That of ``a.b`` may lie within ``a``."""
        return list(self._model.columns)

    @property
    def output_columns(self) -> list[str]:
        return list(self._outputs)

    @overload
    def score(self, rows: Mapping[str, Any]) -> dict[str, float]: ...

    @overload
    def score(self, rows: list[Mapping[str, Any]]) -> list[dict[str, float]]: ...

    @overload
    def score(self, rows: pd.DataFrame) -> pd.DataFrame: ...

    def score(self, rows: Any) -> Any:
        """``p_<stage>``, the chance of stopping at each stage, and ``reach_<stage>``.

        A record gives a dict, a list of them a list, and a pandas DataFrame one on the same index.
        A missing column, or a cell that cannot be read, is a ValueError that names it.
        """
        if isinstance(rows, list):
            return [self.score(record) for record in rows]
        if not isinstance(rows, Mapping):
            pandas = sys.modules.get("pandas")
            if pandas and isinstance(rows, pandas.DataFrame):
                return pandas.DataFrame(self._of_frame(rows), rows.index, self._outputs)
            if not (pandas and isinstance(rows, pandas.Series)):
                raise TypeError(
                    f"Give a record as a dict, or a pandas DataFrame, not a {type(rows).__name__}."
                )
        scores = self._scores(Record(rows, self._model.keys))
        return dict(zip(self._outputs, scores.tolist(), strict=True))

    def _of_frame(self, frame: pd.DataFrame) -> Floats:
        from prestoml._scoring.frames import Frame, require_columns

        require_columns(frame, self._model.columns)
        scores = np.empty((len(frame), len(self._outputs)))
        for start in range(0, len(frame), _ROWS_AT_ONCE):
            part = slice(start, start + _ROWS_AT_ONCE)
            scores[part] = self._scores(Frame(frame.iloc[part], self._model.keys))
        return scores

    def _scores(self, rows: Rows) -> Floats:
        reach = self._model.reach(rows)
        parts = [1 - reach[..., :1], reach[..., :-1] - reach[..., 1:], reach[..., -1:], reach]
        if self._intervals:
            parts.append(self._intervals.of(rows))
        return np.concatenate(parts, axis=-1)

    def to_onnx(self) -> onnx.ModelProto:
        """A graph of standard operators, with an input for each column and the output ``reach``.

        A term that they cannot express is a ValueError that names it.
        """
        extra("onnx", "onnx")
        from prestoml._scoring.onnx_export import export

        return export(self._model)

    def __copy__(self) -> Scorer:
        scorer = type(self).__new__(type(self))
        vars(scorer).update(vars(self))
        return scorer

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self._json, self._level)

    def __repr__(self) -> str:
        return f"Scorer: {' > '.join(self.stages)}; {len(self._model.columns)} columns"


def _unpickled(json: str, level: float | None) -> Scorer:
    scorer = Scorer(json)
    return scorer if level is None else scorer.with_interval_level(level)
