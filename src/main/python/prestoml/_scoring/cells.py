"""What one cell means, by the rules of Java's prestoml.parse.Cells and NumberText."""

from __future__ import annotations

import datetime as dt
import math
import re
import unicodedata
from decimal import Decimal
from enum import Enum
from typing import Any
from uuid import UUID

import numpy as np

MISSING = "(missing)"
NOTHING = frozenset(["", "na", "n/a", "#n/a", "nan", "null", "\\n", "<na>"])
_NO_NUMBER = NOTHING | {"-", "--", "---", "'-", "'--", "\u2013", "\u2014", "none", "nat"}
_SHEET_ERRORS = ("#DIV/0!", "#NUM!")
_FLAG_PAIRS = (
    "true/false yes/no t/f y/n wahr/falsch ja/nein vrai/faux oui/non verdadero/falso "
    "verdadeiro/falso vero/falso waar/onwaar sant/falskt sand/falsk sann/usann tosi/ep\u00e4tosi "
    "prawda/fa\u0142sz pravda/nepravda igaz/hamis "
    "\u0438\u0441\u0442\u0438\u043d\u0430/\u043b\u043e\u0436\u044c"
)
_FLAGS = {
    word: value
    for pair in _FLAG_PAIRS.split()
    for word, value in zip(pair.split("/"), (1.0, 0.0), strict=True)
}
PADDING = "".join(map(chr, [*range(0x21), *range(0x2000, 0x200C)])) + (
    "\u00a0\u1680\u2028\u2029\u202f\u205f\u3000\ufeff"
)
# For use within a pattern's brackets.
SPACES = " \t\u00a0\u1680\u180e\u2000-\u200a\u202f\u205f\u3000"
_WHOLE_WITH_ZEROS = re.compile(r"-?[0-9]+\.0+")
_LONGEST_NUMBER = 100
_LONGEST_QUOTE = 60

# What `plain` gives.
Cell = str | int | float | Decimal | dt.date | dt.time | None


def quote(cell: object) -> str:
    """The cell for a message: quoted, on one line and not too long."""
    whole = str(cell)
    return repr(whole[:_LONGEST_QUOTE] + "..." if len(whole) > _LONGEST_QUOTE else whole)


def is_null(cell: Any) -> bool:
    """Whether it is None, or what NumPy and pandas put in its place."""
    if isinstance(cell, float | np.floating | np.datetime64):
        return bool(cell != cell)
    return cell is None or type(cell).__name__ in ("NAType", "NaTType")


def plain(cell: Any, column: str) -> Cell:
    """Refuses a list or the like, whose text would pass for an unknown level."""
    if type(cell) is str or type(cell) is int:
        return cell
    if is_null(cell):
        return None
    if isinstance(cell, Enum):
        return plain(cell.value, column)
    if isinstance(cell, float | np.floating):
        # A float32 is read as it prints, so that it equals the 0.1 in a text file.
        return float(cell if isinstance(cell, float) else str(cell))
    if isinstance(cell, np.datetime64):
        return plain((cell if cell.dtype == "M8[D]" else cell.astype("M8[us]")).item(), column)
    if isinstance(cell, np.integer | np.bool_) and not isinstance(cell, np.timedelta64):
        return cell.item()
    if isinstance(cell, str | UUID) or type(cell).__name__ in ("Interval", "Period"):
        return str(cell)
    if isinstance(cell, int | Decimal | dt.date | dt.time):
        return cell
    raise ValueError(
        f"Column {quote(column)} holds a value of type {type(cell).__name__}. "
        "Give text, a number, a boolean, a time or None."
    )


def is_number(cell: Cell) -> bool:
    return isinstance(cell, int | float | Decimal) and not isinstance(cell, bool)


def text(cell: object) -> str:
    """Without surrounding space, in Unicode's composed form; empty for None."""
    if type(cell) is not str:
        cell = "" if cell is None else str(cell).lower() if type(cell) is bool else str(cell)
    return unicodedata.normalize("NFC", cell.strip(PADDING))


def is_missing_number(cell: Cell) -> bool:
    """'None' and a dash are real levels of many categories, but among numbers they are missing."""
    own = text(cell)
    return own.lower() in _NO_NUMBER or own in _SHEET_ERRORS


def level(cell: Cell) -> str:
    """The cell as a category. A whole number has one spelling, whatever its type."""
    if isinstance(cell, float | Decimal) and math.isfinite(cell):
        full = format(Decimal(str(cell)), "f")
        return "0" if cell == 0 else full.rstrip("0").rstrip(".") if "." in full else full
    own = text(cell)
    if len(own) <= 4 and own.lower() in NOTHING:
        return MISSING
    return own[: own.index(".")] if "." in own and _WHOLE_WITH_ZEROS.fullmatch(own) else own


def number(cell: Cell, decimal_comma: bool) -> float:
    """The cell as a finite number, or NaN if it is none."""
    try:
        value = float(cell) if is_number(cell) else _parse(text(cell), decimal_comma)  # type: ignore[arg-type]
    except OverflowError:
        return math.nan
    return value if math.isfinite(value) else math.nan


def number_or_missing(cell: Cell, decimal_comma: bool, column: str) -> float:
    """A number or a flag, or NaN if it is missing. Anything else is refused."""
    value = number(cell, decimal_comma)
    if math.isnan(value):
        value = _FLAGS.get(text(cell).lower(), math.nan)
        if math.isnan(value) and not is_missing_number(cell):
            raise ValueError(f"Column {quote(column)} holds {quote(cell)}, which is not a number.")
    return value


def _digits(group: str, decimal: str) -> re.Pattern[str]:
    """Groups are threes, or Indian twos before a last three; so 1,23 is never grouped."""
    threes = f"[1-9][0-9]{{0,2}}(?:[{group}{SPACES}'\u2019][0-9]{{3}})+"
    twos = f"[1-9][0-9]?(?:,[0-9]{{2}})+[{group}][0-9]{{3}}"
    return re.compile(
        f"([0-9]*|{threes}|{twos})(?:[{decimal}]([0-9]*))?(?:[eE]([-+]?[0-9]{{1,3}}))?"
    )


_DIGITS = {False: _digits(",", "."), True: _digits(".", ",")}
_SPACE = re.compile(f"[{SPACES}]")


def _without_currency(own: str) -> str:
    if own and unicodedata.category(own[0]) == "Sc":
        return own[2:] if _SPACE.match(own, 1) else own[1:]
    # Or the letter for yen, yuan or won.
    if own and (unicodedata.category(own[-1]) == "Sc" or own[-1] in "\u5186\u5143\uc6d0"):
        return own[:-2] if _SPACE.match(own[-2:]) else own[:-1]
    return own


def _parse(own: str, decimal_comma: bool) -> float:
    """Numbers as people and spreadsheets write them: 1,234.5, 1.234,5, $12, 5%, (3), 1e-3."""
    if len(own) > _LONGEST_NUMBER:
        return math.nan
    # Spreadsheets keep a number as text with a leading apostrophe, or as ="123".
    rest = own[2:-1] if own.startswith('="') and own.endswith('"') else own.removeprefix("'")
    rest = _without_currency(rest.replace("\u2212", "-"))
    sign = "-"
    if rest.startswith("(") and rest.endswith(")"):
        rest = rest[1:-1]
    elif rest.startswith("-"):
        rest = rest[1:]
    elif rest.endswith("-"):
        rest = rest[:-1]
    else:
        sign, rest = "", rest.removeprefix("+")
    percent = rest.endswith("%")
    parts = _DIGITS[decimal_comma].fullmatch(
        text(rest[:-1] if percent else _without_currency(rest))
    )
    if not parts or not (parts[1] or parts[2]):
        return math.nan
    whole = parts[1] if parts[1].isdigit() else re.sub("[^0-9]", "", parts[1])
    return float(f"{sign}0{whole}.{parts[2] or ''}e{int(parts[3] or 0) - 2 * percent}")
