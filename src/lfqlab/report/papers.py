"""results/report.html: the reproduction, paper by paper, each in its own order."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from markupsafe import Markup

from lfqlab.datasets.manifest import Manifest
from lfqlab.report import html
from lfqlab.report.shown import exhibit_content, provenance
from lfqlab.report.summary import evidence_in_words, rule_in_words, what_we_found, what_we_had
from lfqlab.settings.papers import Exhibit, Paper, find_papers, inline
from lfqlab.studies.contents import read_caption
from lfqlab.studies.scorecard import EVIDENCE


def papers_page(
    scorecard: pd.DataFrame,
    claims: pd.DataFrame,
    files: Sequence[Path],
    datasets: Mapping[str, Manifest],
    settings: Mapping[str, Any],
) -> str:
    """Return the page. `files` are the tables and figures, each at .../PAPER/DATASET/NAME or .../PAPER/NAME."""
    paths, declared = {path.parts[-3:]: path for path in files}, find_papers()
    papers, idle = {}, []
    for study, lists in settings["analyses"].items():
        own_rows, own_claims = scorecard[scorecard["study"] == study], claims[claims["study"] == study]
        chapter = _Chapter(declared[study], lists, own_rows, own_claims, paths, datasets, settings["page"])
        if sections := list(filter(None, map(chapter.section, declared[study].exhibits))):
            papers[study] = vars(declared[study]) | chapter.summary() | {"sections": sections}
            papers[study] |= _readings(declared[study], files, settings)
        else:
            idle.append(declared[study].short)
    # The few counts that a paper prints are shipped with lfqlab, so they are always at hand.
    fetched = [name for name in datasets if name not in settings["config"]["always"]]
    real = [name for name in fetched if datasets[name].provenance != "simulated"]
    is_evidence = scorecard["dataset"].isin(real) & (scorecard["verdict"] != "not-run")
    is_simulated = len(real) < len(fetched) and not is_evidence.any()
    return html.render(
        "papers.html", papers=papers, idle=idle, is_simulated=is_simulated, real=real, **provenance(datasets, settings)
    )


def _readings(paper: Paper, files: Sequence[Path], settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return a paper's other readings, their picture, the reading that made its exhibits, and its verdicts' files."""
    readings = paper.readings_in(settings["config"]["studies"][paper.name])
    picture = next(path for path in files if path.parts[-2:] == (paper.name, "readings.png"))

    def links(*names: str) -> list[Markup]:
        return html.links([picture.with_name(name) for name in names], settings["page"])

    return {
        "readings_links": links("readings.png", "readings.pdf", "readings.tsv"),
        "claims_links": links("claims.tsv", "scorecard.tsv"),
        "readings": [
            {"name": name, "changes": inline(reading.changes)[1:-1], "why": reading.why}
            for name, reading in readings.items()
        ],
        "readings_picture": html.image(picture) if readings else None,
        "made_under": settings["made_under"][paper.name],
    }


class _Chapter:
    """One paper's part of the page: its summary, and a section for each table or figure."""

    def __init__(
        self,
        paper: Paper,
        lists: Mapping[str, list[str]],
        scorecard: pd.DataFrame,
        claims: pd.DataFrame,
        paths: Mapping[tuple[str, ...], Path],
        datasets: Mapping[str, Manifest],
        page: Path,
    ) -> None:
        # A claim's name or its place in the paper may look like a number.
        scorecard, claims = scorecard.astype({"item": "str"}), claims.astype({"item": "str", "where": "str"})
        self.paper, self.lists, self.scorecard, self.claims = paper, lists, scorecard, claims
        self.paths, self.datasets, self.page = paths, datasets, page
        ran = scorecard[(scorecard["kind"] == "finding") & (scorecard["verdict"] != "not-run")]
        self.findings = ran.merge(claims[["item", "where"]].drop_duplicates("item"))

    def summary(self) -> dict[str, Any]:
        findings = [self._claim(claim) for claim in self.claims[self.claims["kind"] == "finding"].itertuples()]
        values = self.claims[(self.claims["kind"] == "value") & (self.claims["verdict"].isin(["differs", "depends"]))]
        return {
            "had": what_we_had(self.paper.data, self.scorecard, self.datasets),
            "found": what_we_found(self.claims),
            "headlines": self._headlines(findings),
            "findings": findings,
            "differing_values": values.to_dict("records"),
            "reasons_for_values": values[["verdict", "reason"]].value_counts(sort=False).to_dict(),
        }

    def _headlines(self, findings: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
        """Return the claims that the summary opens with, in the declared order. The first is always shown."""
        by_item = {claim["item"]: claim for claim in findings}
        names = list(by_item) if self.paper.headlines is None else self.paper.headlines
        chosen = [by_item[name] for name in names if name in by_item]
        return chosen[:1] + [claim for claim in chosen[1:] if claim["verdict"] not in ("simulated", "not-run")]

    def _claim(self, claim: Any) -> dict[str, Any]:
        """Return a claim with its verdict in words and its rows of the scorecard, those of its variants among them."""
        is_variant = (self.scorecard["kind"] == "variant") & self.scorecard["item"].str.startswith(f"{claim.item}.")
        rows = self.scorecard[
            ((self.scorecard["item"] == claim.item) | is_variant) & (self.scorecard["verdict"] != "not-run")
        ]
        rule = rule_in_words(rows["rule"].iloc[0]) if len(rows) else None
        return claim._asdict() | {"in_words": evidence_in_words(claim), "rule": rule, "rows": rows.to_dict("records")}

    def section(self, exhibit: Exhibit) -> dict[str, Any] | None:
        """Return one table or figure on each dataset that has it, the best evidence first."""
        names = dict.fromkeys(name for analysis in exhibit.analyses for name in self.lists.get(analysis, []))
        versions: list[dict[str, Any]] = []
        first = [name for name in exhibit.first if name in names]
        for name in dict.fromkeys([*first, *sorted(names, key=self._distance_from_the_paper)]):
            manifest = self.datasets[name]
            if item := exhibit_content(exhibit, self.paths[self.paper.name, name, exhibit.file], self.page, manifest):
                versions.append(
                    item
                    | {
                        "about": manifest,
                        "in_words": manifest.description,
                        "findings": self._verdicts_below(name, exhibit),
                    }
                )
        if not versions:
            return None
        anchor = f"{self.paper.name}-{Path(exhibit.file).stem}"
        caption = html.caption(*read_caption(self.paper.caption(exhibit.file)))
        return {
            "anchor": anchor,
            "caption": caption.with_links(versions[0]["files"], self.page),
            "extra": exhibit.extra,
            "versions": versions,
        }

    def _distance_from_the_paper(self, name: str) -> int:
        """Rank a dataset as evidence for this paper. Another paper's own samples are only a stand-in here."""
        evidence = self.scorecard["evidence"][self.scorecard["dataset"] == name]
        return min(map(list(EVIDENCE).index, evidence if len(evidence) else [self.datasets[name].provenance]))

    def _verdicts_below(self, dataset: str, exhibit: Exhibit) -> list[dict[str, Any]]:
        """Return a dataset's verdicts on the claims that the paper draws from this table or figure."""
        rows = self.findings[self.findings["dataset"] == dataset]
        is_there = rows["where"].str.match(rf"{re.escape(exhibit.where)}(?!\d)") & bool(exhibit.where)
        return rows[is_there].drop_duplicates("item").to_dict("records")
