defaults:
  - _self_
  - dataset: skew_noise
  - method: skewd
  - solver: newton
  - scale: full
  - engine: local
  - tracking: local
  - experiment: null
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

name: custom # the MLflow experiment
question: null # what it asks, for its description in MLflow
table: pairs # the file of the results that takes the rows
seed: 0 # of the methods; each data set has its own
noise: skew_normal # of the paper's model; or gaussian, student_t, skew_t
items: null # per data set at full scale; null is all
sample_items: 4 # per data set at sample scale
metric: null # what a sweep shows; null is accuracy for pairs and shd for graphs
output: outputs # holds the result store and the MLflow store
destination: ${output}/${scale.name} # where `skewd replicate` writes results and report
only_missing_benchmarks: false # true has `skewd replicate` add only the benchmarks that the results there lack
store:
  reuse_other_code: false # true takes stored results though the method's source has changed since
  retry_failures: false # true runs the units again whose failure is stored

# What `skewd replicate` runs, SkewD's own rows first.
experiments:
  - skew_noise
  - benchmarks
  - multivariate
  - floored_search
  - noise_models
  - log_spline_marginal
  - graphs_by_independence
  - by_skewness
  - by_sample_size
  - auto
  - search
  - search_unlinked
  - sachs
  - ecm_ablation
  - solver_agreement_skew
  - solver_agreement
  - authors_budget
  - baselines_pairs
  - carefl
  - real_pairs
  - level_pairs
  - fewer_values
  - baselines_graphs
  - suite_pairs
  - suite_graphs
  - suite_wide
  - real_graphs
  - settled
  - series
  - series_peers

hydra:
  output_subdir: null
  run:
    dir: ${output}
  sweep:
    dir: ${output}/sweeps/${now:%Y-%m-%d_%H-%M-%S}
  job:
    name: skewd
  help:
    template: |
      usage: skewd run [experiment=NAME] [OVERRIDE ...] [--multirun]

      Run one experiment, or sweep it with --multirun. For example:
        skewd run experiment=benchmarks method=[skewd,roche] dataset=tuebingen
        skewd run experiment=skew_noise method.skewd.location_size=8,14 --multirun

      Groups, chosen with GROUP=OPTION:

      $APP_CONFIG_GROUPS
      Settings, changed with KEY=VALUE:

      $CONFIG
