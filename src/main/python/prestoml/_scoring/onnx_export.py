"""A model as an ONNX graph."""

from __future__ import annotations

import json
import math
from functools import partial, reduce

import onnx

from prestoml._scoring.cells import quote
from prestoml._scoring.model import FURTHEST, NODES, WEIGHTS, Model
from prestoml._scoring.nodes import Bag, Dot, Lookup, Node, PiecewiseLinear, Product, Sum
from prestoml._scoring.onnx_graph import Graph
from prestoml._scoring.onnx_variables import Variables

# Under this rate, a short series stands in for 1 - exp(-rate).
_RARE = 1e-5


def _value(node: Node, graph: Graph, variables: Variables) -> str:
    op, value = graph.op, partial(_value, graph=graph, variables=variables)
    match node:
        case Sum(constant, summands):
            return reduce(partial(op, "Add"), map(value, summands), op("Identity", constant))
        case Lookup(position, table):
            return op("Gather", table, variables[position])
        case PiecewiseLinear(variable, values, slopes):
            piece, along = variables[variable]
            return op(
                "Add", op("Gather", values, piece), op("Mul", op("Gather", slopes, piece), along)
            )
        case Product(left, right, weights):
            pairs = op("Mul", graph.column(value(left)), op("Unsqueeze", value(right), [1]))
            return op("MatMul", op("Flatten", pairs), weights)
        case Dot(vector, weights):
            return op("MatMul", variables[vector], weights)
        case Bag(source):
            raise ValueError(
                f"ONNX cannot split column {quote(source.column)} into "
                f"{'tags' if source.unit == 'TAGS' else 'words'} as the model does. Train with "
                "that column as a category, or without it; or score it in Python or Java."
            )


def _chances(model: Model, graph: Graph, x: str, variances: str) -> str:
    op = graph.op
    if model.link == "probit":
        raise ValueError(
            "ONNX runtimes lack the digits for the probit link at rare stages. "
            "Fit with logit or cloglog, or score in Python or Java."
        )
    if model.link == "cloglog":
        rate = op("Exp", x)
        series = op("Mul", rate, op("Sub", 1.0, op("Div", rate, 2.0)))
        return op(
            "Where", op("Less", rate, _RARE), series, op("Sub", 1.0, op("Exp", op("Neg", rate)))
        )
    if not model.averaged:
        return op("Div", 1.0, op("Add", 1.0, op("Exp", op("Neg", x))))
    deviations = graph.column(op("Sqrt", op("Max", variances, 0.0)))
    odds = op("Exp", op("Sub", op("Mul", deviations, NODES), graph.column(x)))
    return op(
        "Min", op("ReduceSum", op("Div", WEIGHTS, op("Add", 1.0, odds)), [2], keepdims=0), 1.0
    )


def export(model: Model) -> onnx.ModelProto:
    if not model.columns:
        raise ValueError("The model reads no column, so an ONNX graph would have no input.")
    graph = Graph()
    op, variables = graph.op, Variables(graph)
    sums = _value(model.graph, graph, variables)
    x = op("Slice", sums, [0], [model.count], [1])
    variances = op("Slice", sums, [model.count], [2 * model.count], [1]) if model.averaged else ""
    if model.offset:
        x = op("Add", x, graph.column(variables[model.offset]))
    chances = _chances(model, graph, op("Clip", x, -FURTHEST, FURTHEST), variances)
    unreadable = reduce(
        partial(op, "Or"),
        map(graph.column, variables.unreadable),
        op("Or", op("IsNaN", x), op("IsInf", x)),
    )
    reach = op("Where", unreadable, math.nan, op("TopK", chances, [model.count]))
    exported = graph.model(
        reach,
        "prestoml_reach" if "reach" in model.columns else "reach",
        model.count,
        "The chance of reaching each stage after the first; NaN for a row that cannot be read",
    )
    onnx.helper.set_model_props(exported, {"stages": json.dumps(model.stages)})
    return exported
