"""What other installed packages offer to lfqlab."""

from functools import cache
from importlib.metadata import EntryPoint, entry_points

TESTS_GROUP = "lfqlab.tests"


@cache
def registered_tests() -> dict[str, EntryPoint]:
    """By name, and not yet imported."""
    return {entry.name: entry for entry in entry_points(group=TESTS_GROUP)}
