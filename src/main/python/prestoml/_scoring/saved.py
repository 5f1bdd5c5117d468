"""Opens a model's JSON, and refuses one that is damaged or newer."""

from __future__ import annotations

import hashlib
import json
import math
import struct
from collections.abc import Callable
from typing import Any

_FORMAT_VERSION = 5


def _finite(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise ValueError(f"it holds {text}")
    return value


def _feed(value: Any, add: Callable[[bytes], None]) -> None:
    """As docs/reference/formats.md defines the checksum."""
    if isinstance(value, dict):
        add(b"{")
        for key in sorted(value):
            _feed(key, add)
            _feed(value[key], add)
        add(b"}")
    elif isinstance(value, list):
        add(b"[")
        for item in value:
            _feed(item, add)
        add(b"]")
    elif type(value) in (float, int):
        add(struct.pack(">d", value + 0.0))
    else:
        add((value if isinstance(value, str) else json.dumps(value)).encode(errors="replace"))
        add(b"\xff")


def read(text: str) -> dict[str, Any]:
    text = text.removeprefix("\ufeff")
    if text.lstrip()[:1] not in ("{", ""):
        raise ValueError(
            f"it starts with {text[:20]!r}, so it is no JSON from --json or toJson(). "
            "Scorer.load takes a file's path, and Scorer its text."
        )
    try:
        document = json.loads(text, parse_float=_finite, parse_constant=_finite)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"it is truncated or corrupt ({error})") from None
    version = document.get("formatVersion")
    if type(version) is not int or version < 1:
        raise ValueError("it has no valid formatVersion")
    if version > _FORMAT_VERSION:
        raise ValueError(
            f"it has format version {version}, and this release reads up to version "
            f"{_FORMAT_VERSION}. Upgrade prestoml."
        )
    if "checksum" in document:
        stated, digest = document.pop("checksum"), hashlib.sha256()
        _feed(document, digest.update)
        if stated != digest.hexdigest():
            raise ValueError("it has changed since it was saved: its checksum does not match")
    return document
