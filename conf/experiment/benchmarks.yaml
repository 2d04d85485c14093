# @package _global_
# skewd run experiment=benchmarks
defaults:
  - override /dataset: benchmarks
  - override /method: skewd

name: benchmarks
question: How accurate is SkewD on the established benchmarks, with Gaussian and with KDE marginals?
sample_items: 10
