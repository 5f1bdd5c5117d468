"""The scoring graph. A node gives each row several numbers, such as one for each boundary."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from prestoml._scoring.amounts import Piece, Vector
from prestoml._scoring.rows import Rows, Variable
from prestoml._scoring.sources import Floats, TokenSource

# In a cell of more tokens, each counts for less.
_FULL_TOKENS = 8


@dataclass(eq=False)
class Sum:
    constant: Floats
    summands: list[Node]

    def of(self, rows: Rows) -> Any:
        total = self.constant
        for summand in self.summands:
            total = total + summand.of(rows)
        return total


@dataclass(eq=False)
class Lookup:
    position: Variable
    table: Floats

    def of(self, rows: Rows) -> Any:
        return rows.take(self.table, rows[self.position])


@dataclass(eq=False)
class PiecewiseLinear:
    """The tables have a row for each piece: its value at its start, and its slope."""

    piece: Piece
    values: Floats
    slopes: Floats

    def of(self, rows: Rows) -> Any:
        piece, along = rows[self.piece]
        return rows.take(self.values, piece) + rows.take(self.slopes, piece) * along


@dataclass(eq=False)
class Product:
    """Each of the left's numbers times each of the right's, with a row of weights for each pair."""

    left: Node
    right: Node
    weights: Floats

    def of(self, rows: Rows) -> Any:
        pairs = self.left.of(rows)[..., :, None] * self.right.of(rows)[..., None, :]
        return pairs.reshape(*pairs.shape[:-2], -1) @ self.weights


@dataclass(eq=False)
class Bag:
    """The sum of the tokens' rows, times their share to a power. The last row is for others."""

    source: TokenSource
    positions: dict[str, int]
    table: Floats
    power: int = 1

    def of(self, rows: Rows) -> Any:
        bags, positions = rows.distinct(self.source)
        found = [self.positions.get(token, -1) for bag in bags for token in bag]
        sizes = np.array([len(bag) for bag in bags])
        sums = np.add.reduceat(self.table[found], sizes.cumsum() - sizes)
        shares = np.minimum(1, math.sqrt(_FULL_TOKENS) / np.sqrt(sizes)) ** self.power
        return rows.take(sums * shares[:, None], positions)


@dataclass(eq=False)
class Dot:
    """A vector's entries, each to a power, times the weights."""

    vector: Vector
    weights: Floats
    power: int = 1

    def of(self, rows: Rows) -> Any:
        return rows[self.vector] ** self.power @ self.weights


Node = Sum | Lookup | PiecewiseLinear | Product | Bag | Dot
