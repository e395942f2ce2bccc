"""Benchmarks and statistics for label-free proteomics. The public API is `__all__`; see docs/python.md."""

import importlib
from typing import Any

from lfqlab.messages import InputError

__version__ = "0.6.0"
__all__ = ["InputError", "advise", "compare", "index", "quantify", "read", "read_samples"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `lfqlab --help` does not wait for pandas.
    if name in __all__:
        return getattr(importlib.import_module("lfqlab.api"), name)
    raise AttributeError(f"module 'lfqlab' has no attribute {name!r}")
