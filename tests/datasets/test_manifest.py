import pytest

from lfqlab.datasets.manifest import read_manifest
from lfqlab.errors import InputError
from lfqlab.experiment.from_manifest import assemble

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
    assert own.contrasts == [("01", "no")]
    assert own.truth.to_dict("index") == {"S1": {"01": 2.0, "no": 1.0}}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format_version: 1", "format_version: 2", "newer than this lfqlab"),
        ("format_version: 1\n", "", "format_version"),
        ("contrasts", "contrast", "unknown key 'contrast' \\(nearest: 'contrasts'\\)"),
        ("original", "mine", "key provenance"),
        ("[[01, no]]", "[[01, yes]]", "'yes' is no condition"),
        ("^S", "^Q", "matches no protein"),
        ("^S", "(S", "regular expression"),
        ("01: 2, ", "", "condition '01' has no amount"),
        ("01: 2,", '01: "2,5",', "an amount such as 0.25"),
        ("    measure", "\tmeasure", "line 5"),
        ("path: counts.tsv", "url: https://example.org/counts.tsv", "sha256"),
        ("path: counts.tsv", "path: absent.tsv", "there is no file 'absent.tsv'"),
        ("truth:", "provenance: original\ntruth:", "appears twice"),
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
