# @package _global_
# skewd run experiment=log_spline_marginal
defaults:
  - override /dataset: [skew_noise, benchmarks]
  - override /method: []

name: log_spline_marginal
question: Does a log-spline density of the cause serve SkewD-LL better than a Gaussian or KDE?
table: ablation_pairs
sample_items: 1
method:
  log_spline:
    _target_: skewd.methods.variant.Variant
    label: log-spline
    keep: [SkewD-LL]
    method:
      _target_: skewd.methods.skewd_pairs.SkewD
      solver: ${solver}
      marginal: log_spline
