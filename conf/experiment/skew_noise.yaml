# @package _global_
# skewd run experiment=skew_noise
defaults:
  - override /dataset: skew_noise
  - override /method: skewd

name: skew_noise
question: Does SkewD tell cause from effect under skewed noise, with Gaussian and with KDE marginals?
sample_items: 10
