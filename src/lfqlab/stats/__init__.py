"""The statistical tests. A test is a function of a `Comparison` and a line in `TESTS`.

A test's module is imported when the test is asked for, so a job loads, and depends on, the one test that it runs.
"""

from functools import cache
from importlib.metadata import EntryPoint, entry_points
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from lfqlab.design.method import Method as Method  # those who add a test import it from here
from lfqlab.layout import OnDemand
from lfqlab.messages import InputError, choose

DEFAULT_TEST = "combined"
TESTS_GROUP = "lfqlab.tests"  # the entry point under which other packages register tests


def _in(module: str, function: str) -> OnDemand:
    """Name a function of a module in this package, without importing the module yet."""
    return OnDemand(f"{__name__}.{module}", function)


def _f_test_in(module: str) -> dict[str, Any]:
    """Name a module's test of the model against a smaller one, which serves the omnibus and the joint test alike."""
    return dict.fromkeys(("omnibus", "joint"), _in(module, "omnibus"))


COUNT = ("count",)
MODEL: dict[str, Any] = {"takes_blocks": True, "any_design": True, "has_errors": True}
LINEAR: dict[str, Any] = MODEL | {"between_subjects": True}
OF_TOTALS: dict[str, Any] = {"models_counts": True, "has_errors": True, "of_totals": True}

TESTS = {
    "combined": Method(
        _in("combined", "combined"),
        models_counts=True,
        combines_elements=True,
        both_measures=True,
        adjust="adaptive",
        joint=_in("combined", "joint"),
        **LINEAR,
    ),
    "wilcoxon-tau": Method(
        _in("wilcoxon_tau", "wilcoxon_tau"),
        takes_blocks=True,
        combines_elements=True,
        min_runs=3,
        rollup="sum",
        normalise="median",
        adjust="storey",
    ),
    "quasi-poisson": Method(
        _in("quasi_poisson", "quasi_poisson"),
        COUNT,
        models_counts=True,
        **_f_test_in("quasi_poisson"),
        **MODEL,
    ),
    "negative-binomial": Method(
        _in("negative_binomial", "negative_binomial"),
        COUNT,
        models_counts=True,
        whole_counts=True,
        omnibus_name="a likelihood-ratio test",
        **_f_test_in("negative_binomial"),
        **MODEL,
    ),
    "qspec": Method(_in("qspec", "qspec"), COUNT, own_fdr=True, min_samples=1, models_counts=True, whole_counts=True),
    "qprot": Method(
        _in("qprot", "qprot"),
        COUNT,
        own_fdr=True,
        min_samples=1,
        models_counts=True,
        remark="in place of a sample's total, it takes the sum of its proteins' counts over lengths",
    ),
    "paired-t": Method(_in("paired_t", "paired_t"), paired=True, has_errors=True),
    "plpe-l": Method(_in("plpe", "plpe_l"), min_samples=1, paired=True, has_errors=True),
    "plpe-lw": Method(_in("plpe", "plpe_lw"), paired=True, has_errors=True),
    "t": Method(_in("t", "t_test"), two_groups_with="welch", **_f_test_in("t"), **LINEAR),
    "g": Method(_in("pooled_counts", "g_test"), COUNT, min_samples=1, **OF_TOTALS),
    "fisher": Method(_in("pooled_counts", "fisher"), COUNT, min_samples=1, whole_counts=True, **OF_TOTALS),
    "audic-claverie": Method(
        _in("pooled_counts", "audic_claverie"), COUNT, min_samples=1, whole_counts=True, **OF_TOTALS
    ),
    "lpe": Method(_in("lpe", "lpe"), has_errors=True),
    "plgem": Method(_in("plgem", "plgem"), takes_zeros=True),
    "beta-binomial": Method(_in("beta_binomial", "beta_binomial"), COUNT, whole_counts=True, **OF_TOTALS),
    "resasc": Method(_in("resasc", "resasc"), COUNT, models_counts=True),
    "spectral-index": Method(_in("spectral_index", "spectral_index"), COUNT, models_counts=True, takes_blocks=True),
    "saspect": Method(
        _in("saspect", "saspect"),
        COUNT,
        own_fdr=True,
        models_counts=True,
        takes_blocks=True,
        combines_elements=True,
        remark="its p-values come from counts that are not normalised, of the peptides detected at least 3 times",
    ),
    "moderated-t": Method(_in("moderated_t", "moderated_t"), **_f_test_in("moderated_t"), **LINEAR),
    "treat": Method(_in("moderated_t", "treat"), min_fold=1.2, **LINEAR),
    "moderated-quasi-poisson": Method(
        _in("moderated_quasi_poisson", "moderated_quasi_poisson"),
        COUNT,
        models_counts=True,
        **_f_test_in("moderated_quasi_poisson"),
        **MODEL,
    ),
}


def find_test(name: str) -> Method:
    """Return the test of this name, from `TESTS` or from another package that registers it.

    Such a package may register a `Method` or a plain function.
    """
    if name in TESTS:
        return TESTS[name]
    entry = choose(dict.fromkeys(TESTS) | registered_tests(), name, "method")
    assert entry is not None
    try:
        found = entry.load()
    except Exception as error:  # another package's import may raise anything
        problem = f"the test {name!r} cannot be loaded from {entry.value} ({error})"
        raise InputError(problem, remedy="mend its package") from error
    return found if isinstance(found, Method) else Method(found)


@cache
def registered_tests() -> dict[str, EntryPoint]:
    """Return the entry points of the tests that other packages register, by name, without importing them."""
    return {entry.name: entry for entry in entry_points(group=TESTS_GROUP)}


def source_files(test: str) -> list[Path]:
    """Return the source files of the package that registers a test, without importing it."""
    package = find_spec(registered_tests()[test].module.partition(".")[0])
    if package is None:
        return []
    if package.submodule_search_locations is None:
        return [Path(package.origin)] if package.has_location and package.origin else []
    return sorted(file for folder in package.submodule_search_locations for file in Path(folder).rglob("*.py"))
