import os

import pytest
import quick_snakemake
from hypothesis import settings

from lfqlab.cli import main

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")
os.environ["LFQLAB_OFFLINE"] = "1"


def pytest_collection_modifyitems(items):
    """The workflow's tests are the longest. They go first, so that no core is left waiting for one at the end."""
    items.sort(key=lambda item: "workflow" not in item.nodeid.partition("::")[0])
    quick_snakemake.collect_garbage_seldom()


@pytest.fixture
def lfqlab(capsys):
    """Run the command, and return its exit code, standard output and standard error."""

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return run


@pytest.fixture
def refused(lfqlab):
    """Run a command that must fail, and return its one line of error."""

    def run(*arguments):
        code, out, err = lfqlab(*arguments)
        errors = [line for line in err.splitlines() if line.startswith("lfqlab: error: ")]
        assert (code, out, len(errors)) == (2, "", 1), err
        assert err.splitlines()[-1] == errors[0]
        return errors[0]

    return run
