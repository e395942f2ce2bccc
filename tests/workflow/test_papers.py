"""A user's own paper: the example of docs/extending.md as it is written, and each mistake that one can make in it."""

import re
import shlex
import shutil

import numpy as np
import pandas as pd
import pytest
from helpers import snakemake

from lfqlab.layout import HOME
from lfqlab.messages import InputError
from lfqlab.settings.config import default_config, load_config
from lfqlab.settings.papers import find_papers
from lfqlab.studies.published import read_published
from lfqlab.workflow.check import covered_files
from lfqlab.workflow.papers import check_paper


def code_blocks(page):
    return dict(re.findall(r"```(\w+)\n(.*?)```", (HOME / "docs" / page).read_text(), re.DOTALL))


EXAMPLE, WITH_RULES = code_blocks("extending.md"), code_blocks("papers.md")
DECLARATION, CLAIMS, SCRIPT, CAPTION = "paper.yaml", "published.tsv", "recall.py", "captions/spikes.rst"
SCRIPT_KEYS = "    script: recall.py\n    pipelines: [quasi-poisson]\n"
ONLY_MINE = ("doe2024", "--config", "datasets=my_data")


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An analysis folder with the example's dataset and paper. Of its 40 spiked proteins, 32 truly rise."""
    folder = tmp_path / "my analysis"
    means = np.full((400, 6), 200.0)
    means[:32, 3:] *= 4
    names = pd.Index([f"SPIKE{i}" if i < 40 else f"P{i}" for i in range(400)], name="protein")
    counts = pd.DataFrame(np.random.default_rng(0).poisson(means), names, [f"r{i}" for i in range(1, 7)])
    write(folder / "data/counts.tsv", counts.to_csv(sep="\t"))
    write(folder / "config/datasets/my_data.yaml", EXAMPLE["yaml"])
    write(folder / "config/datasets/my_data.tsv", EXAMPLE["csv"])
    for name, language in {DECLARATION: "yml", CLAIMS: "tsv", SCRIPT: "python3", CAPTION: "rst"}.items():
        write(folder / "papers/doe2024" / name, EXAMPLE[language])
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture
def paper(folder):
    return folder / "papers/doe2024"


def judged(folder, *arguments):
    """Run the workflow, and return the scorecard's row for the example's claim."""
    code, log = snakemake(folder, *(arguments or ONLY_MINE))
    assert code == 0, log
    return pd.read_csv(folder / "results/doe2024/scorecard.tsv", sep="\t").iloc[0]


def refusal(folder, *arguments):
    code, log = snakemake(folder, *ONLY_MINE, *arguments)
    assert code != 0, log
    return [line for line in log.splitlines() if line.startswith("lfqlab: error: ")][-1]


def test_the_example_gets_a_verdict_an_interval_a_section_and_the_check(folder, paper, lfqlab):
    assert lfqlab("init", folder)[0] == 0
    program, *arguments = shlex.split(EXAMPLE["bash"])
    row = judged(folder, *arguments)
    assert (program, row["verdict"], row["obtained"]) == ("snakemake", "consistent", 0.8)
    assert 0.6 < row["low"] < 0.8 < row["high"] < 1
    page = (folder / "results/report.html").read_text()
    assert page.index('<h2 id="leitch2012">') < page.index('<h2 id="doe2024">Doe 2024')
    assert "Real data could test its one claim, which holds." in page
    assert "Table 1. The spiked proteins." in page
    assert lfqlab("check", "--update")[0] == 0
    assert lfqlab("check", "--shipped", "--datasets", "leitch2012_printed")[0] == 0

    edit(paper / CLAIMS, "> 0.5", ">0.99")
    assert judged(folder)["verdict"] == "differs"
    edit(paper / SCRIPT, "resamples.mean(called)", "resamples.mean(~called)")
    assert judged(folder)["obtained"] == 0.2
    assert judged(folder, *ONLY_MINE, "studies={doe2024: {min_log2_change: 9}}")["obtained"] == 1
    code, out, _ = lfqlab("check")
    assert (code, "doe2024/my_data/spikes.tsv" in out) == (1, True)


def test_the_example_with_a_rule_of_its_own_in_a_module_with_a_prefix(folder, paper):
    edit(paper / DECLARATION, SCRIPT_KEYS, "")
    write(paper / "rules.smk", WITH_RULES["snakemake"])
    write(paper / "scripts/recall.py", WITH_RULES["python"])
    module = EXAMPLE["snakemake"].partition("rule mine")[0].replace("sim_yeast_control", "my_data")
    write(folder / "Snakefile", module.replace("    config:", '    prefix: "lfq"\n    config:'))
    code, log = snakemake(folder, "lfqlab_doe2024")
    assert code == 0, log
    scorecard = folder / "lfq/results/doe2024/scorecard.tsv"
    assert pd.read_csv(scorecard, sep="\t")["obtained"].tolist() == [0.8]
    edit(paper / "scripts/recall.py", "mean(called)", "mean(~called)")
    snakemake(folder, "lfqlab_doe2024")
    assert pd.read_csv(scorecard, sep="\t")["obtained"].tolist() == [0.2]


def test_a_script_saves_a_figure_and_may_leave_a_claim_untested(folder, paper):
    edit(paper / DECLARATION, "spikes.tsv", "spikes.png")
    lines = [
        "from matplotlib.figure import Figure",
        "from lfqlab.papers import Finding",
        "def analyse(analysis):",
        "    analysis.save(Figure(), 'spikes.png')",
        "    return [Finding('finds_most', float('nan'))]",
    ]
    write(paper / SCRIPT, "\n".join(lines))
    code, log = snakemake(folder, *ONLY_MINE)
    assert code == 0, log
    assert (folder / "results/doe2024/my_data/spikes.pdf").read_bytes().startswith(b"%PDF")
    assert pd.read_csv(folder / "results/doe2024/claims.tsv", sep="\t")["verdict"].tolist() == ["untestable"]


def first_mistake():
    with pytest.raises(InputError) as caught:
        check_paper(find_papers()["doe2024"], default_config()["pipelines"], rule_names=["fit"])
    assert "; " in str(caught.value)  # before the remedy
    return str(caught.value).replace("\\", "/")


@pytest.mark.parametrize(
    ("file", "old", "new", "line"),
    [
        (DECLARATION, "citation:", "citaton:", "paper.yaml: unknown key 'citaton' (nearest: 'citation')"),
        (DECLARATION, "citation: Journal of Examples 1:1\n", "", "paper.yaml: 'citation' is a required"),
        (DECLARATION, "format_version: 1", "format_version: 2", "is newer than this lfqlab reads"),
        (DECLARATION, "analyses: [recall]", "analyses: [recal]", "key exhibits.0: unknown analysis 'recal'"),
        (DECLARATION, "[truth, count]", "[truth, counts]", "key analyses.recall.needs: unknown need 'counts'"),
        (DECLARATION, "    script: recall.py\n", "", "key analyses.recall.pipelines: the analysis has no script"),
        (DECLARATION, "[quasi-poisson]", "[quasi]", "key analyses.recall.pipelines: unknown pipeline 'quasi'"),
        (DECLARATION, "recall.py", "recal.py", "key analyses.recall.script: there is no file papers/doe2024/recal.py"),
        (DECLARATION, "default: 1", "default: -1", "key settings.min_log2_change.default: -1 is less than"),
        (DECLARATION, "type: number", "type: float", "key settings.min_log2_change.type: 'float' is not one of"),
        (DECLARATION, "min_log2_change:", "analyses:", "key settings.analyses: the configuration uses this name"),
        (DECLARATION, "spikes.tsv", "other.tsv", "key exhibits.0: other.tsv has no caption; write one in papers/"),
        (DECLARATION, "spikes.tsv", "spikes.md", "key exhibits.0: a script cannot save a page"),
        (DECLARATION, "spikes.tsv", "findings_recall.tsv", "key exhibits.0: the paper already has a file"),
        (DECLARATION, "settings:", "headlines: [most]\nsettings:", "key headlines: unknown claim 'most'"),
        (CAPTION, "**", "", "captions/spikes.rst, line 1: the caption has no title"),
        (CLAIMS, "\trule", "\trules", "published.tsv, line 1: there is no column 'rule' (nearest: 'rules')"),
        (CLAIMS, "\t", "  ", "published.tsv, line 1: there is no column 'item'"),
        (CLAIMS, "\t> 0.5", "", "published.tsv, line 2, column 'rule': the cell is empty"),
        (CLAIMS, "> 0.5", "> 0.5\tmore", "published.tsv, line 2: it has 7 cells"),
        (CLAIMS, "> 0.5", "over half", "line 2, column 'rule': the rule 'over half' cannot be understood"),
        (CLAIMS, "\trecall", "\tpower", "line 2, column 'analysis': unknown analysis 'power'"),
        (CLAIMS, "0.5\n", "0.5\nfinds_most\trecall\ta\tb\tc\t> 0\n", "line 3, column 'item': 'finds_most' is already"),
    ],
)
def test_a_mistake_in_a_file_gets_one_line(paper, file, old, new, line):
    edit(paper / file, old, new)
    assert line in first_mistake()


def test_a_printed_number_must_be_a_number(paper):
    header = "item\tanalysis\twhere\tstatement\tkind\tpublished\ttolerance\toriginal\n"
    write(paper / CLAIMS, header + "n\trecall\tTable 1\tProteins\tvalue\t1,713\t0\tmy_data\n")
    assert "line 2, column 'published': '1,713' is not a number" in first_mistake()


@pytest.mark.parametrize(("file", "line"), [(DECLARATION, "has no paper.yaml"), (CLAIMS, "tsv: the file is missing")])
def test_a_missing_file_gets_one_line(paper, file, line):
    (paper / file).unlink()
    assert line in first_mistake()


@pytest.mark.parametrize(
    ("name", "problem"),
    [("plpe", "already has a paper"), ("models", "already has a target or a folder"), ("Doe 2024", "only a-z")],
)
def test_a_name_that_cannot_be_used_gets_one_line(paper, name, problem):
    paper.rename(paper.with_name(name))
    assert re.match(f"papers/{name}: .*{problem}.*; rename", first_mistake())


def test_a_name_of_a_rule_gets_one_line(folder, paper):
    paper.rename(paper.with_name("scorecard"))
    assert "papers/scorecard: the workflow already has a target" in refusal(folder, "--dry-run")


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        (SCRIPT_KEYS, "", "key exhibits.0: no rule makes results/doe2024/{dataset}/spikes.tsv; make it an output"),
        ("[my_data]", "[my_dat]", "paper.yaml, key analyses.recall.datasets: unknown dataset 'my_dat'"),
    ],
)
def test_a_declaration_that_the_workflow_cannot_meet_gets_one_line(folder, paper, old, new, line):
    edit(paper / DECLARATION, old, new)
    assert line in refusal(folder, "--dry-run")


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("    output:", "    outputs:", "rules.smk, line 5: the rules cannot be read (Unexpected keyword outputs"),
        ("DATASET,", "DATA,", "rules.smk, line 3: the rules cannot be read (NameError: name 'DATA'"),
        ("DATASET,", "DATASET 1,", "rules.smk, line 3: the rules cannot be read (invalid syntax"),
        ("findings_recall", "findings", "key analyses.recall: no rule makes results/doe2024/{dataset}/findings_recall"),
    ],
)
def test_a_mistake_in_the_rules_gets_one_line(folder, paper, old, new, line):
    edit(paper / DECLARATION, SCRIPT_KEYS, "")
    write(paper / "rules.smk", WITH_RULES["snakemake"].replace(old, new))
    assert line in refusal(folder, "--dry-run")


def test_a_mistake_in_the_script_gets_one_line(folder, paper):
    mistakes = [
        ('"finds_most"', '"find_most"', "line 2, column 'item': papers/doe2024/recall.py never reports 'finds_most'"),
        ('["q_value"] <', '["q"] <', "recall.py, line 8: on my_data the script failed with KeyError: 'q'"),
        ("(analysis):", "(analysis)", "recall.py, line 4: on my_data the script failed with SyntaxError"),
        ("def analyse", "def main", "recall.py: it has no function `analyse`"),
        ('"spikes.tsv"', '"spike.tsv"', "recall.py, line 9: the analysis has no exhibit 'spike.tsv'"),
        ("    analysis.save(", "    (", "recall.py: on my_data the script did not save spikes.tsv"),
        ('results("quasi-poisson")', 'results("g")', "recall.py, line 5: the analysis has no pipeline 'g'"),
        ('resamples.finding("finds_most", ', "(", "recall.py: a Series was reported where a Finding is expected"),
        ("Resamples(spikes.index", "Resamples(spikes.index[1:]", "recall.py, line 11: the values' index has"),
    ]
    for old, new, line in mistakes:
        write(paper / SCRIPT, EXAMPLE["python3"])
        edit(paper / SCRIPT, old, new)
        assert line in refusal(folder)


def test_the_configuration_is_checked_against_the_declaration(folder):
    assert load_config({"studies": {"doe2024": {"min_log2_change": "2.5"}}})["studies"]["doe2024"] == {
        "analyses": {"recall": ["my_data"]},
        "min_log2_change": 2.5,
        "readings": {},
    }
    assert "doe2024" not in load_config({"studies": {"doe2024": None}})["studies"]
    with pytest.raises(InputError, match=r"key studies.doe2024.min_log2_change: .*expected a number of 0 or more"):
        load_config({"studies": {"doe2024": {"min_log2_change": -1}}})
    with pytest.raises(InputError, match="unknown key 'power'"):
        load_config({"studies": {"doe2024": {"analyses": {"power": []}}}})


def test_a_new_folder_shows_every_papers_settings_with_their_defaults(tmp_path, lfqlab, monkeypatch):
    lfqlab("init", tmp_path)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "papers/to read").mkdir(parents=True)  # a folder without a paper's files is passed over
    assert "    permutations: 1500  # the number of permutations" in (tmp_path / "config/config.yaml").read_text()
    assert load_config({}) == default_config()


def test_the_check_leaves_out_the_tables_that_a_paper_names(folder, paper):
    edit(paper / DECLARATION, "settings:", "unchecked: [long_*]\nsettings:")
    for name in ("spikes.tsv", "long_list.tsv"):
        write(folder / "results/doe2024/my_data" / name, "a\n1\n")
    assert covered_files(folder / "results") == ["doe2024/my_data/spikes.tsv"]


def test_a_users_table_of_claims_takes_the_place_of_a_shipped_one(folder):
    header, first, *_ = (HOME / "papers/wu2013/published.tsv").read_text().splitlines()
    write(folder / "config/published/wu2013.tsv", f"{header}\n{first}\n")
    code, log = snakemake(folder, "results/wu2013/claims.tsv", "--config", "datasets=my_data")
    assert code == 0, log
    assert pd.read_csv(folder / "results/wu2013/claims.tsv", sep="\t")["item"].tolist() == [first.split("\t")[0]]


def test_a_reading_from_the_configuration_joins_the_papers_own(folder, paper):
    write(paper / DECLARATION, EXAMPLE["yml"] + WITH_RULES["yml"])
    row = judged(folder, *ONLY_MINE, "studies={doe2024: {readings: {huge: {min_log2_change: 9}}}}")
    assert (row["verdict"], row["obtained"], row["note"]) == ("depends", 0.8, "it turns on the reading huge")
    readings = pd.read_csv(folder / "results/doe2024/readings.tsv", sep="\t").set_index("reading")
    assert readings["obtained"].to_dict() == {"default": 0.8, "any_change": 0.925, "huge": 0}
    claim = pd.read_csv(folder / "results/doe2024/claims.tsv", sep="\t").iloc[0]
    assert claim[["verdict", "readings", "holds_in", "turns_on"]].tolist() == ["depends", 3, 2, "huge"]
    assert pd.read_csv(folder / "results/doe2024/my_data/spikes.tsv", sep="\t")["called"].mean() == 0.8
    assert judged(folder, *ONLY_MINE, "studies={doe2024: {readings: {any_change: null}}}")["verdict"] == "consistent"
    assert len(pd.read_csv(folder / "results/doe2024/readings.tsv", sep="\t")) == 1


@pytest.mark.parametrize(
    ("readings", "words"),
    [
        ({"mine": {"min_log_change": 2}}, "key studies.doe2024.readings.mine: unknown key 'min_log_change' .nearest"),
        ({"mine": {"min_log2_change": -1}}, "readings.mine.min_log2_change.*a number of 0 or more"),
        ({"mine": {}}, "readings.mine.*a setting with its value"),
        ({"default": {"seed": 1}}, "other than 'default'"),
    ],
)
def test_a_mistaken_reading_is_refused(folder, readings, words):
    with pytest.raises(InputError, match=words):
        load_config({"studies": {"doe2024": {"readings": readings}}})


def test_an_exhibit_may_lead_with_another_dataset(folder, paper):
    for ending in ("yaml", "tsv"):
        shutil.copy(folder / f"config/datasets/my_data.{ending}", folder / f"config/datasets/second.{ending}")
    edit(paper / DECLARATION, "[my_data]", "[my_data, second]")
    edit(paper / DECLARATION, "where: Table 1", "where: Table 1, first: [absent, second]")
    judged(folder, "papers", "--config", "datasets=my_data,second", "always=[]")
    section = (folder / "results/report.html").read_text().partition('id="doe2024-spikes"')[2]
    assert section.index("Data: second") < section.index("Data: my_data")


def test_claims_as_a_spreadsheet_saves_them(tmp_path):
    lines = [
        "Item;Analysis;Where;Statement;Measured;Rule;Known cause",
        'a;recall;Table 1;"Most\nare found";share;> 0;luck',
    ]
    (tmp_path / CLAIMS).write_text("\r\n".join([*lines, "b;recall;Table 1;All;share;> 0;"]))
    published = read_published(tmp_path / CLAIMS)
    assert published[["statement", "known_cause"]].to_dict("split")["data"] == [["Most are found", "luck"], ["All", ""]]
    assert list(published.index) == [2, 4]


def test_the_remeasure_script_of_a_paper_with_rules_reads_a_pipeline(folder, paper):
    edit(paper / DECLARATION, "    script: recall.py\n", "    remeasure: recall.py\n")
    edit(paper / DECLARATION, "exhibits:", "readings: {huge: {set: {min_log2_change: 9}, why: It may.}}\nexhibits:")
    write(paper / "rules.smk", WITH_RULES["snakemake"])
    write(paper / "scripts/recall.py", WITH_RULES["python"])
    judged(folder)
    readings = pd.read_csv(folder / "results/doe2024/readings.tsv", sep="\t", index_col="reading")
    assert readings["obtained"].to_dict() == {"default": 0.8, "huge": 0}
