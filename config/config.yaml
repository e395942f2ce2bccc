# docs/configuration.md describes every key. A key that is left out keeps lfqlab's default.
format_version: 1

datasets: all  # or a list of the names in config/datasets/; a dataset that is named must be available
skip: []  # datasets to leave out, such as one whose download fails
always: [leitch2012_printed]  # these run whatever `datasets` says
require_data: false  # true: fail if a dataset that has an address cannot be had
seed: 2012
fdr: 0.05
thorough: false  # true: score the cohorts by `thorough_cohorts` below, which takes much longer

studies:
  milac2012:
    analyses:
      spike_in: [cptac6, cptac6_species, synapter, sim_cptac6, cptac6_raw]
      interference: [cptac6, synapter, sim_cptac6, cptac6_raw]
      feature: [bsa, sim_biatech54, biatech54]
      mixtures: [giai_r25, cox2014, iprg2015, ionstar, giai_r2, sim_biatech54, biatech54]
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
      control: [yeast_control, proteus_yeast, ramus2016, sim_yeast_control]
      disease: [hnscc, sealion, msms_spk, cptac6_species, giai_r25, giai_r2, cox2014_ecoli, sim_hnscc]
      validated: [hnscc, msms_spk, cptac6_species, giai_r25, giai_r2, cox2014_ecoli, sim_hnscc]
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
      indices: [cptac6, cptac6_species, ramus2016, iprg2015, cox2014, msms_spk, giai_r25, giai_r2, cox2014_ecoli, sim_biatech54]
      tests: [cptac6_species, ramus2016, iprg2015, msms_spk, giai_r25, giai_r2, cox2014_ecoli, sim_hnscc]
      shared: [cptac6, sim_homologues]
      alignment: [synapter, bsa, sim_biatech54]
    contrasts: 3  # of each dataset, evenly spread over its list

  benchmark:  # runs on every dataset with truth, and splits the conditions of every real one
    null_splits: 3
    cohorts:  # datasets of biological replicates. Outside methods are always scored on them
      pipelines: [combined, combined-ion, combined-count, moderated-t, treat, moderated-quasi-poisson, g]
      sizes: [3, 5]  # samples a side; the largest that a cohort allows is added
      splits: 6  # of each size
    thorough_cohorts:
      pipelines:  # or all
        [combined, combined-ion, combined-count, moderated-t, moderated-t-trend, moderated-t-down-shifted, treat, t,
         moderated-quasi-poisson, quasi-poisson, g]
      sizes: [2, 3, 5]
      splits: 10

  comparisons:  # runs on every dataset without truth, and on any listed here
    analyses:
      compare: []
    pipeline: {test: combined}

# The leaderboard's entrants. `lfqlab methods` lists the parts, and docs/extending.md shows how a command enters.
pipelines:
  combined:
    test: combined
    developed_on: &developed
      [cptac6, cptac6_species, ramus2016, iprg2015, cox2014, msms_spk, synapter, hye124, ionstar, cox2014_ecoli,
       frohlich2022, giai_r25, giai_r2, controlmix, pmart, bxd_mice, bader2020, hiit_adipose, jones2022, smith2018,
       sealion, proteus_yeast, ubilength]
  combined-ion: {test: combined, measure: ion, developed_on: *developed}
  combined-count: {test: combined, measure: count, developed_on: *developed}
  moderated-t: {test: moderated-t, measure: ion, rollup: median-polish, normalise: median-ratio}
  moderated-t-maxlfq: {test: moderated-t, measure: ion, rollup: maxlfq, normalise: median-ratio}
  moderated-t-sum: {test: moderated-t, measure: ion, rollup: sum, normalise: median}
  moderated-t-trend: {test: moderated-t, measure: ion, options: {prior: intensity}}
  moderated-t-peptides: {test: moderated-t, measure: ion, options: {prior: peptides}}
  moderated-t-down-shifted: {test: moderated-t, measure: ion, impute: down-shifted, min_runs: 3, options: {prior: intensity}}
  moderated-t-minimum: {test: moderated-t, measure: ion, impute: minimum, min_runs: 3, options: {prior: intensity}}
  moderated-t-unchanged: {test: moderated-t, measure: ion, normalise: unchanged, options: {prior: intensity}}
  moderated-t-empirical: {test: moderated-t, measure: ion, options: {prior: intensity, "null": empirical}, developed_on: *developed}
  treat: {test: treat, measure: ion}
  treat-unchanged: {test: treat, measure: ion, normalise: unchanged}
  t-down-shifted: {test: t, measure: ion, impute: down-shifted, min_runs: 3}
  t: {test: t, measure: ion}
  lpe: {test: lpe, measure: ion}
  wilcoxon-tau: {test: wilcoxon-tau, measure: ion}
  wilcoxon-tau-count: {test: wilcoxon-tau, measure: count}
  moderated-quasi-poisson: {test: moderated-quasi-poisson}
  moderated-quasi-poisson-treat: {test: moderated-quasi-poisson, options: {min_fold: 1.2}}
  moderated-quasi-poisson-unchanged: {test: moderated-quasi-poisson, normalise: unchanged}
  moderated-quasi-poisson-empirical: {test: moderated-quasi-poisson, options: {"null": empirical}, developed_on: *developed}
  quasi-poisson: {test: quasi-poisson}
  negative-binomial: {test: negative-binomial}
  beta-binomial: {test: beta-binomial}
  qspec: {test: qspec}
  qprot: {test: qprot}
  g: {test: g}
  fisher: {test: fisher}
  audic-claverie: {test: audic-claverie}
  plgem: {test: plgem, measure: count}
  resasc: {test: resasc}
  spectral-index: {test: spectral-index}
  saspect: {test: saspect}

# Published programs. Their stored scores are shown, unless `run_peers` names them or is `all`.
run_peers: []
peers:
  limma: {command: [Rscript, "{lfqlab}/peers/limma.R", "{lfqlab}/peers/common.R", plain], measure: ion}
  limma-treat: {command: [Rscript, "{lfqlab}/peers/limma.R", "{lfqlab}/peers/common.R", treat], measure: ion}
  edger: {command: [Rscript, "{lfqlab}/peers/edger.R", "{lfqlab}/peers/common.R"], measure: count}
  deseq2: {command: [Rscript, "{lfqlab}/peers/deseq2.R", "{lfqlab}/peers/common.R"], measure: count}
  rots: {command: [Rscript, "{lfqlab}/peers/rots.R", "{lfqlab}/peers/common.R"], measure: ion, timeout: 3600}
  pydeqms: {command: ["{python}", "{lfqlab}/peers/python_peers.py", pydeqms], measure: ion}
  directlfq: {command: ["{python}", "{lfqlab}/peers/python_peers.py", directlfq], measure: ion}
