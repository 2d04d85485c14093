# @package _global_
# SkewD on the six skew-noise classes, with the KDE ablation.
# skewd run experiment=skew_noise
defaults:
  - override /dataset: skew_noise
  - override /method: skewd

name: skew_noise
sample_items: 10
