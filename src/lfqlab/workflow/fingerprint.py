"""A digest of the library code that a job imports, so that Snakemake reruns it when that code changes."""

import hashlib
import re
from functools import cache
from pathlib import Path

from lfqlab.layout import PACKAGE

_IMPORT = re.compile(r"^\s*from lfqlab((?:\.\w+)*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def _imports(path: Path) -> set[Path]:
    found = set()
    for module, names in _IMPORT.findall(path.read_text(encoding="utf-8")):
        parts = module.split(".")[1:]
        # `from a import b` reads a itself only where b is not one of its modules.
        for name in re.findall(r"(\w+)(?: as \w+)?", names.split("#")[0]):
            candidates = (PACKAGE.joinpath(*place) for place in ([*parts, name], parts))
            files = (file for base in candidates for file in (base.with_suffix(".py"), base / "__init__.py"))
            found.add(next((file for file in files if file.is_file()), path))
    return found


def modules_of(function: str) -> set[Path]:
    """The file of a "module:function", and all that it imports of the library."""
    module = function.partition(":")[0].split(".")[1:]
    reached, pending = set(), [PACKAGE.joinpath(*module).with_suffix(".py")]
    while pending:
        if (path := pending.pop()) not in reached:
            reached.add(path)
            pending += _imports(path)
    return reached


@cache
def code(function: str) -> tuple[str, str]:
    """The function's name and a digest of its code, for a rule's params."""
    digests = sorted(hashlib.sha256(path.read_bytes()).digest() for path in modules_of(function))
    return function, hashlib.sha256(b"".join(digests)).hexdigest()[:16]
