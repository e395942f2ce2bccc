"""A pipeline: a measure, a rollup, a normalisation and a test."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, get_args

from lfqlab.abundance.indices import INDICES
from lfqlab.design.model import Design, design_of
from lfqlab.design.sample_sheet import SampleSheet
from lfqlab.layout import OnDemand
from lfqlab.messages import InputError, Setting, Within, choose
from lfqlab.stats import DEFAULT_TEST, Method, find_test
from lfqlab.wording import with_settings

USUAL_FDR = 0.05  # at which proteins are called, unless the user names another
LABELS = ("developed_on", "version")  # what an entry says of a pipeline, beside its settings
_YES_NO = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_REFINE = OnDemand("lfqlab.stats.models.refinements", "refine")  # a rollup needs no statistics


@dataclass(frozen=True)
class Pipeline:
    """One complete way to analyse the data. A setting of None leaves the choice to the test."""

    test: str
    measure: str | None = None
    level: str | None = None
    rollup: str | None = None
    normalise: str | None = None
    adjust: str | None = None
    min_runs: int | None = None
    blocks: bool = True
    options: Mapping[str, Any] = field(default_factory=dict)
    seed: int = 0
    index: str | None = None  # test this abundance index instead of a measure
    ratio: str | None = None  # take the fold change from the peptides' ratios
    shared: str | None = None  # the rule for shared peptides
    transferred: bool = True  # use abundances that were transferred between runs
    impute: str | None = None  # fill in missing ion abundances
    reference: str | Sequence[str] | None = None  # proteins that do not change, to normalise on
    fdr: float = USUAL_FDR  # at which its messages count calls; it changes no p-value or q-value

    @property
    def method(self) -> Method:
        return find_test(self.test)

    @property
    def configured_method(self) -> Method:
        """The method under its name, and limited to two groups without blocks if one of the options makes it so."""
        method = replace(self.method, name=self.test)
        if not (method.two_groups_with and self.arguments().get(method.two_groups_with)):
            return method
        name = f"{self.test} with {method.two_groups_with}"
        return replace(method, name=name, takes_blocks=False, any_design=False, between_subjects=False)

    def design(self, sheet: SampleSheet, case: str, control: str) -> Design:
        """Return the design in which this pipeline tests one case against one control, on their own runs."""
        return design_of(sheet, case, control, self.configured_method, self.blocks)

    @property
    def shared_rule(self) -> str | None:
        return self.shared or (choose(INDICES, self.index, "index").shared if self.index else None)

    @property
    def min_fold(self) -> float:
        """The fold change that the test's null hypothesis allows, which is 1 if it tests for any change."""
        return float(self.all_options().get("min_fold", 1))

    @property
    def references(self) -> tuple[str, ...]:
        return (self.reference,) if isinstance(self.reference, str) else tuple(self.reference or ())

    def flags(self) -> str:
        """Return the arguments that make `lfqlab compare` run it."""
        named = ("measure", "level", "rollup", "normalise", "adjust", "min_runs", "index", "ratio", "shared", "impute")
        settings = [Setting("method", self.test)]
        settings += [Setting(name, value) for name in named if (value := getattr(self, name))]
        settings += [Setting("reference", name) for name in self.references]
        settings += [Setting(name, False) for name in ("blocks", "transferred") if not getattr(self, name)]
        settings += [option_setting(name, value) for name, value in self.options.items()]
        return with_settings(settings)

    def arguments(self) -> dict[str, Any]:
        """Return the options, converted to the types that the test's function declares."""
        known = options_of(self.method)
        arguments = {}
        for name, value in self.options.items():
            if name.replace("-", "_") == "min_fold" and "min_fold" not in known:
                raise InputError(
                    problem=[f"{self.test} gives no standard errors, so it cannot test for a ", Setting("min_fold")],
                    remedy=["leave that out, or choose a test that can, such as ", Setting("method", DEFAULT_TEST)],
                )
            if not known:
                raise InputError(problem=f"{self.test} has no options", remedy=f"leave out {name!r}")
            parameter = choose(known, name.replace("-", "_"), f"option of {self.test}")
            arguments[parameter.name] = _as_declared_type(parameter, value)
        return arguments

    def all_options(self) -> dict[str, Any]:
        """Return every option of the test, with its default unless another value was given."""
        return {name: option.default for name, option in options_of(self.method).items()} | self.arguments()

    def split_arguments(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """Return the arguments of the test's own function, and those that all tests with standard errors share."""
        arguments = self.arguments()
        own = {name: arguments.pop(name) for name in keyword_options(self.method.function) if name in arguments}
        return own, {"min_fold": self.method.min_fold} | arguments


def option_setting(name: str, value: Any) -> Setting:
    """Return the setting that gives a test this option. The least fold change has a flag of its own."""
    return Setting(name, value) if name == "min_fold" else Setting("options", {name: value})


def pipeline_of(entry: Mapping[str, Any], seed: int, fdr: float = USUAL_FDR) -> Pipeline:
    """Make a pipeline from its entry in the configuration."""
    return Pipeline(**{key: value for key, value in entry.items() if key not in LABELS}, seed=seed, fdr=fdr)


def configured_pipelines(
    entries: Mapping[str, Mapping[str, Any]], seed: int, fdr: float = USUAL_FDR
) -> dict[str, Pipeline]:
    """Make and check the pipelines of the entries that name a test. Those with a command are passed over."""
    pipelines = {name: pipeline_of(entry, seed, fdr) for name, entry in entries.items() if "test" in entry}
    for name, pipeline in pipelines.items():
        try:
            pipeline.arguments()
        except InputError as error:
            raise error.at(Within("the configuration", f"key pipelines.{name}")) from None
    return pipelines


def keyword_options(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    parameters = inspect.signature(function, eval_str=True).parameters
    return {name: parameter for name, parameter in parameters.items() if parameter.kind is parameter.KEYWORD_ONLY}


def options_of(method: Method) -> dict[str, inspect.Parameter]:
    """Return the test's own options, and those that all tests with standard errors share."""
    own = keyword_options(method.function)
    if not method.has_errors:
        return own
    shared = keyword_options(_REFINE)
    shared["min_fold"] = shared["min_fold"].replace(default=method.min_fold)
    return own | {name: parameter for name, parameter in shared.items() if name not in own}


def _as_declared_type(parameter: inspect.Parameter, value: Any) -> Any:
    if choices := get_args(parameter.annotation):
        return choose({choice: choice for choice in choices}, value, parameter.name)
    if isinstance(parameter.default, bool):
        return choose(_YES_NO, str(value).lower(), f"value of {parameter.name}")
    try:
        return type(parameter.default)(value)
    except (TypeError, ValueError):
        problem, remedy = f"{parameter.name}={value} is not valid", f"give a value like {parameter.default}"
        raise InputError(problem=problem, remedy=remedy) from None
