from functools import cache

import pytest
from helpers import manifest, study_settings

from lfqlab.experiment.from_manifest import assemble
from lfqlab.studies.milac2012 import competition, spike_in

SETTINGS = study_settings("milac2012") | {"more_permutations": 100, "other_extent_sigmas": []}


@cache
def twin(strength):
    simulated = manifest("sim_cptac6")
    simulated.content["simulate"]["competition"] = strength
    return assemble(simulated)


def test_the_twin_has_the_papers_design():
    assert twin(1).samples["condition"].value_counts().to_dict() == dict.fromkeys(["QC2", *"ABCDE"], 12)
    assert len(twin(1).spiked) == 48


def test_competition_is_found_when_it_is_on():
    top = competition.analyse(twin(1), SETTINGS)["table3_by_width"].iloc[-1]
    assert top["spearman"] < -0.1
    assert top["spearman_p"] < 1e-5
    assert top["zero_excess"] > 0.1


def test_no_competition_is_found_when_it_is_off():
    results = competition.analyse(twin(0), SETTINGS)
    cohorts, findings = results["table3_by_width"], results["findings"].set_index("item")["obtained"]
    assert cohorts["spearman"].min() > -0.05
    assert findings["spearman_significant"] > 0.05
    assert cohorts["zero_excess"].abs().max() < 0.02
    assert cohorts["zero_excess_p"].min() > 0.01


@pytest.mark.parametrize(("strength", "least", "most"), [(0, 0, 3), (1, 50, 900)])
def test_the_background_falls_only_with_competition_once_normalisation_is_fair(strength, least, most):
    results = spike_in.analyse(twin(strength), SETTINGS)
    assert len(results["table2"]) == 3 * 2 * 5
    top = results["table2_median_ratio"].set_index(["level", "measure", "case"]).loc["species", "ion", "E"]
    assert least <= top["background_down"] <= most
    assert top["spiked_up"] >= 45
    if not strength:  # the spike takes a share of the total count, which passes for a fall of the background
        assert results["table2"].query("measure == 'count' and case == 'E'")["background_down"].max() > 50
