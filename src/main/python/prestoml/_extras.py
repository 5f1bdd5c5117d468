"""Optional dependencies."""

from importlib import import_module
from typing import Any


def extra(module: str, name: str) -> Any:
    """The module, which prestoml's extra of this name installs."""
    try:
        return import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(
            f"This needs {package}: install it, or prestoml's '{name}' extra."
        ) from error
