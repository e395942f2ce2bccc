"""What the page of `lfqlab compare` says of one contrast: its sides, and the proteins that only one of them saw."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from lfqlab.design.contrasts import Contrast
from lfqlab.messages import counted
from lfqlab.pipelines.compare import Analysis
from lfqlab.pipelines.results import Calls, Result, calls_in
from lfqlab.stats.models.multiple_testing import critical_p


@dataclass(frozen=True)
class ContrastView:
    """One contrast of an analysis."""

    analysis: Analysis
    contrast: Contrast

    @property
    def result(self) -> Result:
        return self.analysis.results[self.contrast.name]

    @property
    def table(self) -> pd.DataFrame:
        return self.analysis.tables[self.contrast.name]

    @property
    def calls(self) -> Calls:
        return calls_in(self.table, self.contrast.name, self.analysis.fdr)

    @property
    def title(self) -> str:
        """Its name, with the meaning of the omnibus and joint tests' names."""
        if self.contrast.is_directed:
            return self.contrast.name
        return f"{self.contrast.name} ({'test of the contrasts together' if self.contrast.parts else 'omnibus test'})"

    @property
    def phrase(self) -> str:
        """Its name as a sentence has it."""
        if self.contrast.is_directed:
            return f"the {self.contrast.name}" if self.contrast.slope else self.contrast.name
        return "the joint test" if self.contrast.parts else "the omnibus test"

    @property
    def kind(self) -> str:
        """The sort of question that it is. The top of the page explains one contrast of each kind."""
        contrast = self.contrast
        return "pair" if contrast.is_pair else "sum" if contrast.weights else "slope" if contrast.slope else self.title

    @property
    def meaning(self) -> str:
        """A sentence that says what a call means."""
        contrast = self.contrast
        if contrast.is_pair:
            return f"In {contrast.name}, higher means more in {contrast.cases[0]} than in {contrast.controls[0]}."
        if contrast.weights:
            return f"In {contrast.name}, higher means that this formula of the log2 levels is above zero."
        if contrast.slope:
            return f"In {self.phrase}, higher means that the protein rises with {contrast.slope}."
        question = "any of the contrasts shows a change" if contrast.parts else "any of the conditions differ"
        return f"{self.phrase.capitalize()} asks whether {question}, so it has no direction."

    @cached_property
    def sides(self) -> dict[str, list[str]]:
        """The cases and then the controls, by name, each with its columns of `Result.seen`.

        The omnibus and joint tests have neither, so each of their conditions is a side.
        """
        contrast = self.contrast
        if contrast.weights:
            return {" and ".join(side): side for side in (contrast.cases, contrast.controls)}
        return {name: [name] for name in (self.result.seen.columns[::-1] if contrast.slope else contrast.involved)}

    @property
    def sizes(self) -> dict[str, int]:
        """The number of samples on each side."""
        return {side: sum(self.result.sizes[name] for name in names) for side, names in self.sides.items()}

    @property
    def about_sides(self) -> str:
        """A sentence that explains the columns `n_case` and `n_control`."""
        if not self.contrast.is_directed:
            return ""
        (cases, case_size), (controls, control_size) = self.sizes.items()
        if self.contrast.slope:
            sides = f"{case_size} of higher {self.contrast.slope} and the {control_size} of lower"
        else:
            sides = f"{counted(case_size, 'case')} ({cases}) and the {counted(control_size, 'control')} ({controls})"
        return f"The columns headed \u201cSeen\u201d count the samples that detected the protein, among the {sides}."

    @cached_property
    def one_sided(self) -> pd.DataFrame:
        """The proteins that just one side saw, the strongest evidence first.

        Each has its `row` in the table, the number of its `side`, and how many `samples` saw it. Ties go to the smaller
        p-value and then to the more abundant protein, because a faint one is often missed by chance.
        """
        table, seen = self.table, self.result.seen.reindex(self.table["protein"], fill_value=0)
        by_side = pd.concat([seen[names].sum(axis=1) for names in self.sides.values()], axis=1, ignore_index=True)
        proteins = pd.DataFrame(
            {
                "side": by_side.to_numpy().argmax(axis=1),
                "samples": by_side.sum(axis=1).to_numpy(),
                "p_value": table["p_value"].to_numpy(),
                "level": self.analysis.values.proteins.max(axis=1).reindex(seen.index).to_numpy(),
            }
        )[(by_side > 0).sum(axis=1).to_numpy() == 1]
        ordered = proteins.sort_values(["samples", "p_value", "level"], ascending=[False, True, False])
        return ordered[["side", "samples"]].reset_index(names="row")

    @property
    def only_in(self) -> str:
        """Where the proteins of `one_sided` were seen, as a phrase."""
        if self.contrast.slope:
            return f"only at higher or only at lower {self.contrast.slope}"
        if self.kind == "sum":
            return "on one side of the contrast only"
        return f"in only one of the {'two' if len(self.sides) == 2 else len(self.sides)} conditions"

    @property
    def about_one_sided(self) -> str:
        """The sentences above the list of those proteins."""
        own = self.table.iloc[self.one_sided["row"]]
        if own.empty:
            return f"In {self.phrase}, no protein was seen {self.only_in}."
        called, untested = own["called"].sum(), own["p_value"].isna().sum()
        outcomes = {"called": called, "tested but not called": len(own) - called - untested, "not tested": untested}
        return (
            f"In {self.phrase}, {counted(len(own), 'protein')} {'was' if len(own) == 1 else 'were'} seen "
            f"{self.only_in}: {', '.join(f'{number:,} {name}' for name, number in outcomes.items() if number)}. "
            "Those that the most samples saw come first. A protein that was not seen may be absent, or just too "
            "faint to detect, so the size of its change is uncertain."
        )

    @property
    def critical_p(self) -> float | None:
        """The p-value at which the calls end, if they are just the smallest p-values."""
        p, q = self.table[["p_value", "q_value"]].to_numpy(dtype=float).T
        return critical_p(p, q, self.analysis.fdr)


def contrast_views(analysis: Analysis) -> list[ContrastView]:
    """Return a view of each contrast, in the order of the results."""
    asked = {contrast.name: contrast for contrast in analysis.contrasts}
    return [ContrastView(analysis, asked[name]) for name in analysis.results]
