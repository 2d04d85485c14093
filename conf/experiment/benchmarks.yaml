# @package _global_
# SkewD on the established benchmarks, with the KDE ablation.
# skewd run experiment=benchmarks
defaults:
  - override /dataset: benchmarks
  - override /method: skewd

name: benchmarks
sample_items: 10
