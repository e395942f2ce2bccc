"""Small made-up inputs that are easy to misread, each with its right values in cases.jsonl."""

import json
import random
import shutil
from pathlib import Path

import pytest
from helpers import table

import lfqlab as api

HERE = Path(__file__).parent
CASES = [json.loads(line) for line in (HERE / "cases.jsonl").read_text().splitlines()]
MUTATIONS = 12
JUNK = [b"", b"\t", b"\n", b'"', b"-1", b"1e999", b"NaN", b"null", b"\xff", b"\x00", b"<", b"0", b";", b"[", b"%"]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_the_right_values(case, lfqlab, refused, monkeypatch):
    monkeypatch.chdir(HERE / case["name"])
    if "refused" in case:
        assert case["refused"] in refused(*case["args"])
        return
    code, out, err = lfqlab(*case["args"])
    assert code == 0, err
    rows = table(out)
    assert len(rows) == case.get("rows", len(rows))
    assert all(words.lower() in err.lower() for words in case.get("stderr_mentions", []))
    tested = rows.dropna(subset=rows.columns.intersection(["p_value"]))
    assert not set(tested.get("protein", [])) & set(case.get("absent", []))
    called = set(rows["protein"][rows["q_value"] <= 0.05]) if "p_value" in rows else set()
    assert called >= set(case.get("called", []))
    assert not called & set(case.get("not_called", []))
    for wanted in case.get("values", []):
        is_meant = (rows[list(wanted["where"])] == list(wanted["where"].values())).all(axis=1)
        (value,) = rows[wanted["column"]][is_meant]
        assert value == pytest.approx(wanted["value"], abs=wanted["tolerance"])


def mutated(content, rng):
    """With a stretch replaced by junk, cut off, or with two lines swapped."""
    at, lines = rng.randrange(len(content)), content.splitlines(keepends=True)
    if rng.random() < 0.7:
        return content[:at] + rng.choice(JUNK) + content[at + rng.choice([0, 1, 5, 40]) :]
    if rng.random() < 0.5:
        return content[:at]
    first, second = rng.randrange(len(lines)), rng.randrange(len(lines))
    lines[first], lines[second] = lines[second], lines[first]
    return b"".join(lines)


READ_FILES = {
    case["name"]: case["args"][1] for case in CASES if not case["name"].startswith(("answer", "design", "mzml"))
}


@pytest.mark.parametrize("name", READ_FILES)
def test_a_mutated_file_gives_a_result_or_an_input_error(name, tmp_path):
    path = Path(shutil.copy(HERE / name / READ_FILES[name], tmp_path))
    content, rng = path.read_bytes(), random.Random(name)
    for _ in range(MUTATIONS):
        path.write_bytes(mutated(content, rng))
        try:
            assert "run" in api.read(path)
            assert "protein" in api.index(path, "spcn" if b"Count" in content else "top3")
        except api.InputError as error:
            assert path.name in str(error)
