import pytest
from chain import assemble, fitted

from lfqlab.datasets.manifest import read_manifest
from lfqlab.messages import InputError
from lfqlab.pipelines.pipeline import Pipeline
from lfqlab.studies.comparisons import results_and_summary

GOOD = """format_version: 1
provenance: original
files:
  - path: counts.tsv
    measure: count
contrasts: [[01, no]]
truth:
  spikes:
    - proteins: ^S
      amounts: {01: 2, no: 1e0}
"""


def dataset(folder, text, encoding="utf-8"):
    (folder / "counts.tsv").write_text("protein\tx\ty\nS1\t4\t2\nP2\t3\t3\n")
    (folder / "own.tsv").write_text("run\tcondition\nx\t01\ny\tno\n")
    (folder / "own.yaml").write_bytes(text.encode(encoding))
    return assemble(read_manifest(folder / "own.yaml"))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (GOOD, "utf-8"),
        (GOOD, "utf-8-sig"),
        (GOOD, "utf-16"),
        (GOOD + "title: 5 µg\n", "cp1252"),
        (GOOD.replace("\n", "\r"), "utf-8"),
        (GOOD.replace("\n", "  \r\n\r\n"), "utf-8"),
        (
            GOOD.replace("provenance: original", "Provenance: Original").replace("measure: count", "MEASURE: Count"),
            "utf-8",
        ),
    ],
)
def test_a_manifest_as_people_save_it(tmp_path, text, encoding):
    own = dataset(tmp_path, text, encoding)
    assert own.condition_pairs == [("01", "no")]
    assert own.truth.to_dict("index") == {"S1": {"01": 2.0, "no": 1.0}}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format_version: 1", "format_version: 2", "newer than this lfqlab"),
        ("format_version: 1\n", "", "format_version"),
        ("contrasts", "contrast", "unknown key 'contrast' \\(nearest: 'contrasts'\\)"),
        ("original", "mine", "key provenance"),
        ("[[01, no]]", "[[01, yes]]", "'yes' is not a condition"),
        ("^S", "^Q", "matches no protein"),
        ("^S", "(S", "regular expression"),
        ("01: 2, ", "", "condition '01' has no amount"),
        ("01: 2,", '01: "2,5",', "an amount such as 0.25"),
        ("    measure", "\tmeasure", "line 5"),
        ("path: counts.tsv", "url: ftp://example.org/counts.tsv", "only http and https"),
        ("path: counts.tsv", "path: absent.tsv", "there is no file 'absent.tsv'"),
        ("truth:", "provenance: original\ntruth:", "appears twice; keep one"),
        ("truth:", "simulate: {model: spike-in, seed: 1}\ntruth:", "must say so"),
    ],
)
def test_a_faulty_manifest_is_named(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message) as error:
        dataset(tmp_path, GOOD.replace(old, new))
    assert "own.yaml" in str(error.value)


def test_aliases_cannot_unfold_without_end(tmp_path):
    lines = ["a0: &a0 [x, x]"] + [f"a{i}: &a{i} [{f'*a{i - 1}, ' * 9}]" for i in range(1, 12)]
    with pytest.raises(InputError, match="aliases"):
        dataset(tmp_path, "\n".join(lines))


def own_dataset(folder, keys, sheet, **tables):
    for name, text in {"own": sheet, **tables}.items():
        (folder / f"{name}.tsv").write_text(text.replace(" ", "\t"))
    files = ", ".join(f"{{path: {name}.tsv}}" for name in tables)
    (folder / "own.yaml").write_text(f"format_version: 1\nprovenance: original\nfiles: [{files}]\n{keys}")
    return assemble(read_manifest(folder / "own.yaml"))


TWO_RUNS = "run condition\nx A\ny B\n"
LONG = "run protein intensity\nx P1 1000\ny P1 2000\n"


def test_two_files_of_the_same_runs_are_questioned(tmp_path, caplog):
    own_dataset(tmp_path, "", TWO_RUNS, first=LONG, second=LONG)
    assert "both have ion abundances of run 'x', 'y'" in caplog.text


def test_the_search_settings_hold_for_quantities_too(tmp_path):
    table = "run protein intensity q_value\nx P1 1000 0.03\ny P1 2000 0.03\nx fake.P1 900 0\n"
    own = own_dataset(tmp_path, "search: {fdr: 0.05, decoy_tag: fake.}", TWO_RUNS, data=table)
    assert list(own.observations["protein"]) == ["P1", "P1"]


def test_the_fdr_of_proteins_is_a_search_setting(tmp_path):
    hits = [(f"P{i}", 100 - i) for i in range(12)] + [("rev_Q1", 95.5), ("rev_Q2", 93.5)]
    rows = [f"{run} {i} {'A' * i}K {name} {score} 0" for run in "xy" for i, (name, score) in enumerate(hits, 1)]
    table = "\n".join(["run spectrum peptide proteins score q_value", *rows]) + "\n"
    loose, strict = (own_dataset(tmp_path, keys, TWO_RUNS, data=table) for keys in ("", "search: {protein_fdr: 0.05}"))
    assert (len(loose.proteins), len(strict.proteins)) == (12, 5)


def test_a_covariate_that_differs_between_fractions_is_averaged(tmp_path):
    sheet = "run condition sample fraction order\nx A s 1 1\ny A s 2 2\nv B t 1 5\nw B t 2 8\n"
    own = own_dataset(tmp_path, "covariates: [order]", sheet, data=LONG + "v P1 1000\nw P1 500\n")
    assert list(own.sheet.table["order"]) == ["1.5", "6.5"]


def test_setting_aside_the_datas_own_samples_is_not_silent(tmp_path, caplog):
    runs = [(f"r{number}", "AB"[number // 4], number // 2) for number in range(8)]
    table = "ProteinName PeptideSequence PrecursorCharge Run Condition BioReplicate Intensity\n"
    table += "".join(f"P1 PEPK 2 {run} {condition} s{sample} 1000\n" for run, condition, sample in runs)
    sheet = "run condition\n" + "".join(f"{run} {condition}\n" for run, condition, _ in runs)
    own = own_dataset(tmp_path, "replicates: technical", sheet, data=table)
    assert "BioReplicate" not in own.sheet.table
    assert "each run is treated as a sample" in caplog.text


@pytest.mark.parametrize("keys", ["", "contrasts: []\nomnibus: true"])
def test_a_measure_that_the_data_lack_costs_only_the_comparison(tmp_path, keys):
    own = own_dataset(tmp_path, keys, TWO_RUNS + "v A\nw B\n", data=LONG + "v P1 1100\nw P1 2100\n")
    assert read_manifest(tmp_path / "own.yaml").has_contrasts
    pipeline = Pipeline("combined", "count")
    _, summary = results_and_summary(own, fitted(own, "mine", pipeline), pipeline)
    assert "there are no spectral counts" in summary["note"][0]


def test_the_stated_measures_must_be_those_of_the_data(tmp_path):
    assert own_dataset(tmp_path, "measures: [ion]", TWO_RUNS, data=LONG).measures == ["ion"]
    with pytest.raises(InputError, match="key measures: the data have 'ion'"):
        own_dataset(tmp_path, "measures: [count]", TWO_RUNS, data=LONG)


def test_a_file_that_lacks_its_stated_measure_is_refused(tmp_path):
    own_dataset(tmp_path, "", TWO_RUNS, data=LONG)
    manifest = tmp_path / "own.yaml"
    manifest.write_text(manifest.read_text().replace("data.tsv", "data.tsv, measure: count"))
    with pytest.raises(InputError, match="has no spectral counts"):
        assemble(read_manifest(manifest))
