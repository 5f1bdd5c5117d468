"""The keys and values in a cell, by the rules of Java's Properties."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from prestoml._scoring import cells, tokens

_START = re.compile(r"""(\[\s*)?\{\s*(["']|\w+\s*:)|\[\('""", re.ASCII)
# The names of an entry's key, and of its value or of its value in one type.
_KEY = ("key", "name", "index", "k")
_VALUE = re.compile("v|val|value|(string|int|float|double|bool|boolean|number)_?[vV]alue")
_LOOSE_TOKEN = re.compile(rf"({tokens.QUOTED})|(=>?)|[^\s{{}}\[\]:,=]+")
_JSON_WORD = re.compile(r"true|false|null|-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?")


class _Number(Decimal):
    """A number of JSON, with its spelling."""

    def __init__(self, text: str) -> None:
        self.text = text


def begins(text: str) -> bool:
    return bool(_START.match(text))


def fields(cell: Any) -> Mapping[Any, Any] | None:
    """Those of a mapping or of a Spark Row; None for anything else."""
    if isinstance(cell, tuple) and hasattr(cell, "asDict"):
        return cell.asDict()
    return cell if isinstance(cell, Mapping) else None


def values(cell: Any, column: str) -> dict[str, str]:
    """By key in lower case. The keys of an inner map follow its own, after a dot."""
    found: dict[str, str] = {}
    if cells.is_null(cell) or (isinstance(cell, str) and cells.is_missing_number(cell)):
        return found
    entries = _entries(_parsed(cells.text(cell)) if isinstance(cell, str) else cell)
    if entries is None:
        raise ValueError(
            f"Column {cells.quote(column)} holds {cells.quote(cell)}, which is neither a whole "
            "JSON object nor a list of keys and values, so it has no keys to read."
        )
    for key, value in entries.items():
        _add(cells.text(key), value, found, column)
    return found


def _strict(token: re.Match[str]) -> str:
    if token[1]:
        return json.dumps(tokens.unquoted(token[1]))
    word = token[0].lower()
    return ":" if token[2] else word if _JSON_WORD.fullmatch(word) else json.dumps(token[0])


def _parsed(text: str) -> Any:
    """The text itself if it is no JSON, even with single quotes or with none."""
    if text.startswith(("{", "[")):
        for spell in (str, lambda own: _LOOSE_TOKEN.sub(_strict, tokens.as_json(own))):
            try:
                return json.loads(spell(text), parse_float=_Number, parse_constant=str)
            except (ValueError, RecursionError):
                continue
    return text


def _entries(value: Any) -> Mapping[Any, Any] | None:
    if (own := fields(value)) is not None:
        return own
    if (items := tokens.items(value)) is None:
        return None
    entries: dict[Any, Any] = {}
    for item in items:
        entry = fields(item)
        if entry is not None and _is_entry(entry):
            key = next((entry[name] for name in _KEY if entry.get(name) is not None), None)
            entries.setdefault(cells.text(key), _value_of(entry))
        elif isinstance(item, list | tuple) and len(item) == 2 and isinstance(item[0], str):
            entries.setdefault(item[0], item[1])
        elif item is not None:
            return None
    return entries


def _has_value(entry: Mapping[Any, Any]) -> bool:
    return any(_VALUE.fullmatch(str(name)) for name in entry)


def _is_entry(entry: Mapping[Any, Any]) -> bool:
    """JSON has no field for a key or a value that is null."""
    return any(name in entry for name in _KEY) + _has_value(entry) >= min(2, len(entry))


def _value_of(entry: Mapping[Any, Any]) -> Any:
    """Google Analytics has a field for each type, of which one is filled."""
    for name, value in entry.items():
        if _VALUE.fullmatch(str(name)) and not _is_null(value):
            typed = fields(value)
            return _value_of(typed) if typed and _has_value(typed) else value
    return None


def _is_null(value: Any) -> bool:
    return value == "None" if isinstance(value, str) else cells.is_null(value)


def _add(key: str, value: Any, found: dict[str, str], column: str) -> None:
    inner = _parsed(value) if isinstance(value, str) and begins(value) else value
    if (entries := _entries(inner)) is not None:
        for own, deeper in entries.items():
            _add(f"{key}.{cells.text(own)}", deeper, found, column)
    elif (items := tokens.items(inner)) is not None:
        texts = [_text(item, column) for item in items]
        found.setdefault(key.lower(), json.dumps(texts, ensure_ascii=False, separators=(",", ":")))
    elif not _is_null(inner):
        found.setdefault(key.lower(), _text(inner, column))


def _printed(value: Any, column: str) -> str:
    """As Java prints a map or a list, which is the level of one that lies within a list."""
    if (own := fields(value)) is not None:
        return "{" + ", ".join(f"{key}={_printed(own[key], column)}" for key in own) + "}"
    if (items := tokens.items(value)) is not None:
        return "[" + ", ".join(_printed(item, column) for item in items) + "]"
    if isinstance(value, _Number):
        return value.text
    cell = cells.plain(value, column)
    return "null" if cell is None else cell if isinstance(cell, str) else cells.text(cell)


def _text(value: Any, column: str) -> str:
    if fields(value) is not None or tokens.items(value) is not None:
        return cells.text(_printed(value, column))
    # A huge exponent would take as many digits to write out.
    if isinstance(value, _Number) and not 1e-307 < abs(float(value)) < 1e307:
        return value.text
    cell = cells.plain(value, column)
    return cells.level(cell) if cells.is_number(cell) else cells.text(cell)
