"""The words of a text and the items of a list, by the rules of Java's Words and Tags."""

from __future__ import annotations

import json
import re
import unicodedata
from itertools import groupby
from typing import Any

import numpy as np

_SEPARATORS = ";|\uff1b\u3001,\uff0c\n"
QUOTED = r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'"""
# In quotes, or up to a comma. NumPy writes no commas between quotes.
_ITEM = re.compile(rf"{QUOTED}|([^,\s][^,]*)", re.ASCII)
# Quoted text; a call such as np.str_('a'); a tuple's end; or two dicts without a comma.
_PYTHON_PART = re.compile(
    rf"{QUOTED}|(?:np\.\w+|Timestamp|Decimal)\(({QUOTED}|[^,()]*)[^()]*\)|[()]|}}\s+(?=\{{)"
)
_ASCII_WORD = re.compile("[a-z0-9_]+")
_IN_WORD = frozenset(["Lu", "Ll", "Lt", "Lm", "Lo", "Nd", "Mn", "Mc"])
_HAN = "\u3400-\u9fff\ufa0e-\ufa29\U00020000-\U000323af"
_IDEOGRAPH = re.compile(f"[{_HAN}]")
# The letters of Chinese, kana, Thai, Lao, Tibetan, Myanmar and Khmer.
_UNSPACED = re.compile(
    f"[{_HAN}\u0e01-\u109d\u1780-\u17e9\u3005\u303b-\u3096\u309d-\u30fe\u31f0-\u31ff"
    "\ua9e0-\ua9fe\uaa60-\uaa7f\U00016ff0\U00016ff1\U0001b000-\U0001b167]"
)


def _script(character: str) -> str | None:
    if character != "_" and unicodedata.category(character) not in _IN_WORD:
        return None
    return "unspaced" if _UNSPACED.match(character) else "spaced"


def words(text: str) -> list[str]:
    """In a script without spaces, two neighbours are a word, and so is a Chinese character."""
    if text.isascii():
        return _ASCII_WORD.findall(text.lower())
    found = []
    for script, characters in groupby(unicodedata.normalize("NFKC", text).lower(), _script):
        run = "".join(characters)
        if script == "unspaced" and len(run) > 1:
            for i, character in enumerate(run):
                found += _IDEOGRAPH.findall(character)
                found += [run[i : i + 2]] if i + 1 < len(run) else []
        elif script:
            found.append(run)
    return found


def items(cell: Any) -> list[Any] | None:
    """Those of a collection; None for anything else."""
    if isinstance(cell, np.ndarray):
        return list(cell) if cell.ndim else None
    return list(cell) if isinstance(cell, list | tuple | set | frozenset) else None


def _is_tuple(text: str) -> bool:
    return text in ("()", "set()") or (text.startswith(("('", '("', "(np.")) and text.endswith(")"))


def as_json(text: str) -> str:
    """A list or a dict as Python and NumPy print it, as JSON but for its quotes."""
    if text in ("()", "set()"):
        return "[]"
    if not _is_tuple(text) and not any(mark in text for mark in ("('", "np.", "{'")):
        return text
    marks = {"(": "[", ")": "]", "}": "},"}
    return _PYTHON_PART.sub(
        lambda part: marks.get(part[0][0], part[0]) if part[1] is None else part[1], text
    )


def unquoted(item: str) -> str:
    """Text in either kind of quotes, with JSON's escapes."""
    inner = item[1:-1]
    if "\\" not in inner:
        return inner
    strict = re.sub(r'\\.|"', lambda own: {"\\'": "'", '"': '\\"'}.get(own[0], own[0]), inner)
    try:
        return json.loads(f'"{strict}"', strict=False)
    except ValueError:
        return inner


def split(text: str, separator: str) -> list[str]:
    """An empty separator stands for the likeliest that the text has."""
    if text[:1] + text[-1:] in ("[]", "{}") or _is_tuple(text):
        return [item[1] or unquoted(item[0]) for item in _ITEM.finditer(as_json(text)[1:-1])]
    mark = next((own for own in separator or _SEPARATORS if own in text), None)
    return text.split(mark) if mark else [text]
