"""Where things are: the workflow's own files, and the functions that a registry names without importing them."""

import importlib
from collections.abc import Callable
from operator import attrgetter
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).resolve().parent
_CHECKOUT = PACKAGE.parent.parent
# The folder of the Snakefile: the checkout, or beside the package when that was installed from a wheel.
HOME = _CHECKOUT if PACKAGE.parent.name == "src" else PACKAGE.parent / "lfqlab_workflow"


class OnDemand:
    """A function whose module is imported when the function is first called or inspected."""

    def __init__(self, module: str, name: str) -> None:
        self.module, self.name = module, name

    @property
    def __wrapped__(self) -> Callable[..., Any]:
        """The function itself, under the name that `inspect` follows."""
        return attrgetter(self.name)(importlib.import_module(self.module))

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self.__wrapped__(*arguments, **options)
