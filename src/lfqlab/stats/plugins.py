"""What other installed packages offer to lfqlab."""

from functools import cache
from importlib.metadata import EntryPoint, entry_points
from importlib.util import find_spec
from pathlib import Path

TESTS_GROUP = "lfqlab.tests"


@cache
def registered_tests() -> dict[str, EntryPoint]:
    """By name, and not yet imported."""
    return {entry.name: entry for entry in entry_points(group=TESTS_GROUP)}


def source_files(test: str) -> list[Path]:
    """Of the package that registers the test, without importing it."""
    package = find_spec(registered_tests()[test].module.partition(".")[0])
    if package is None:
        return []
    if package.submodule_search_locations is None:
        return [Path(package.origin)] if package.has_location and package.origin else []
    return sorted(file for folder in package.submodule_search_locations for file in Path(folder).rglob("*.py"))
