# @package _global_
# CAREFL, by the original's runner and symmetric, on the data where the paper ran it.
# skewd run experiment=carefl
defaults:
  - override /dataset: [skew_noise, benchmarks]
  - override /method: [carefl_runner, carefl]

name: carefl
sample_items: 1
dataset:
  skew_noise:
    mechanisms: [LSs]
  benchmarks:
    names: [SIM, Tue]
