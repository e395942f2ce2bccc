# docs/configuration.md describes every key. A key that is left out keeps lfqlab's default.
format_version: 1

datasets: all  # or a list of the names in config/datasets/; a dataset that is named must be available
always: [leitch2012_printed]  # these run whatever `datasets` says
require_data: false  # true: fail if a dataset that has an address cannot be had
seed: 2012
fdr: 0.05

studies:
  milac2012:
    analyses:
      spike_in: [cptac6, cptac6_species, synapter, sim_cptac6, cptac6_raw]
      interference: [cptac6, synapter, sim_cptac6, cptac6_raw]
      feature: [bsa, sim_biatech54, biatech54]
      mixtures: [cox2014, iprg2015, sim_biatech54, biatech54]
      semi_tryptic: [sim_biatech54, biatech54]
    min_runs: 3
    permutations: 1500
    more_permutations: 50000  # for table2_more_permutations.tsv; enough to enumerate 9 + 9 runs
    within_blocks: false
    distance_over_runs: mean  # or max
    extent_sigmas: 2  # a feature spans this many measured sigmas either side of its apex
    other_extent_sigmas: [0.5, 1, 3]
    assumed_extent_seconds: 5  # or this many seconds, where no widths were measured
    other_extent_seconds: [1, 2.5, 10, 20]

  leitch2012:
    analyses:
      printed: [leitch2012_printed]
      control: [yeast_control, ramus2016, sim_yeast_control]
      disease: [hnscc, sealion, msms_spk, cptac6_species, sim_hnscc]
      validated: [hnscc, msms_spk, cptac6_species, sim_hnscc]
    contrasts:  # [case, control], for datasets whose first contrast is not the one wanted
      cptac6_species: [C, A]
    null_splits: 5

  plpe:
    analyses:
      vignette: [platelet]
    q: 0.1
    weight: 0.5
    resamples: 100

  wu2013:
    analyses:
      indices: [cptac6, cptac6_species, ramus2016, iprg2015, cox2014, msms_spk, sim_biatech54]
      tests: [cptac6_species, ramus2016, iprg2015, msms_spk, sim_hnscc]
      shared: [cptac6, sim_homologues]
      alignment: [synapter, bsa, sim_biatech54]
    contrasts: 3  # of each dataset, evenly spread over its list

  benchmark:  # runs on every dataset with truth, and splits the conditions of every real one
    null_splits: 3

  comparisons:  # runs on every dataset without truth, and on any listed here
    analyses:
      compare: []
    pipeline: {test: combined}

# The leaderboard's entrants. `lfqlab methods` lists the parts.
pipelines:
  combined: {test: combined}
  combined-ion: {test: combined, measure: ion}
  combined-count: {test: combined, measure: count}
  moderated-t: {test: moderated-t, measure: ion, rollup: median-polish, normalise: median-ratio}
  moderated-t-maxlfq: {test: moderated-t, measure: ion, rollup: maxlfq, normalise: median-ratio}
  moderated-t-sum: {test: moderated-t, measure: ion, rollup: sum, normalise: median}
  t: {test: t, measure: ion}
  lpe: {test: lpe, measure: ion}
  wilcoxon-tau: {test: wilcoxon-tau, measure: ion}
  wilcoxon-tau-count: {test: wilcoxon-tau, measure: count}
  moderated-quasi-poisson: {test: moderated-quasi-poisson}
  quasi-poisson: {test: quasi-poisson}
  negative-binomial: {test: negative-binomial}
  beta-binomial: {test: beta-binomial}
  qspec: {test: qspec}
  g: {test: g}
  fisher: {test: fisher}
  audic-claverie: {test: audic-claverie}
  plgem: {test: plgem, measure: count}
  resasc: {test: resasc}
  spectral-index: {test: spectral-index}
  saspect: {test: saspect}
