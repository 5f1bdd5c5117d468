"""Builds an ONNX graph, operator by operator."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import onnx
from onnx import TensorProto, helper, numpy_helper

_ML = "ai.onnx.ml"
# The oldest that have RegexFullMatch, and LabelEncoder for whole numbers.
_OPSETS = [helper.make_opsetid("", 20), helper.make_opsetid(_ML, 2)]


class Graph:
    """A value is known by its name. Where one is wanted, a number or an array is a constant."""

    def __init__(self) -> None:
        self._inputs: dict[str, onnx.ValueInfoProto] = {}
        self._constants: list[onnx.TensorProto] = []
        self._nodes: list[onnx.NodeProto] = []

    def input(self, name: str, kind: int, meaning: str, *width: int) -> str:
        self._inputs[name] = helper.make_tensor_value_info(name, kind, ["N", *width], meaning)
        return name

    def _new_name(self) -> str:
        return f"prestoml_{len(self._nodes) + len(self._constants)}"

    def _name(self, value: Any) -> str:
        if isinstance(value, str):
            return value
        self._constants.append(numpy_helper.from_array(np.array(value), self._new_name()))
        return self._constants[-1].name

    def op(self, operator: str, *inputs: Any, **attributes: Any) -> str:
        """The operator's first output."""
        names = [self._name(value) for value in inputs]
        output = self._new_name()
        outputs = [output, f"{output}_positions"] if operator == "TopK" else [output]
        domain = _ML if operator == "LabelEncoder" else None
        self._nodes.append(helper.make_node(operator, names, outputs, domain=domain, **attributes))
        return output

    def whole(self, value: str) -> str:
        return self.op("Cast", value, to=TensorProto.INT64)

    def column(self, value: str) -> str:
        """With a last axis of length one."""
        return self.op("Unsqueeze", value, [-1])

    def translate(self, key: str, positions: Mapping[Any, int], otherwise: int) -> str:
        """The keys are all text, or all whole numbers."""
        kind = "keys_strings" if isinstance(next(iter(positions)), str) else "keys_int64s"
        return self.op(
            "LabelEncoder",
            key,
            **{kind: list(positions)},
            values_int64s=list(positions.values()),
            default_int64=otherwise,
        )

    def search(self, bounds: Sequence[float], x: str) -> str:
        """How many of the rising bounds lie at or below a finite x: by blocks, then within one."""
        width = math.isqrt(len(bounds)) + 1
        blocks = np.append(bounds, np.full(width**2 - len(bounds), np.inf)).reshape(width, width)

        def count(own: Any) -> str:
            below = self.whole(self.op("LessOrEqual", own, self.column(x)))
            return self.op("ReduceSum", below, [1], keepdims=0)

        block = count(blocks[:, -1])
        return self.op("Add", self.op("Mul", block, width), count(self.op("Gather", blocks, block)))

    def model(self, value: str, output: str, width: int, meaning: str) -> onnx.ModelProto:
        self._nodes.append(helper.make_node("Identity", [value], [output]))
        result = helper.make_tensor_value_info(output, TensorProto.DOUBLE, ["N", width], meaning)
        inputs = list(self._inputs.values())
        graph = helper.make_graph(self._nodes, "prestoml", inputs, [result], self._constants)
        return helper.make_model_gen_version(graph, opset_imports=_OPSETS, producer_name="prestoml")
