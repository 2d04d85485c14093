# @package _global_
# skewd run experiment=carefl
defaults:
  - override /dataset: [skew_noise, benchmarks]
  - override /method: [carefl_runner, carefl]

name: carefl
question: How accurate is CAREFL, by the original's runner and symmetric, on the data where the paper ran it?
sample_items: 1
dataset:
  skew_noise:
    mechanisms: [LSs]
  benchmarks:
    names: [SIM, Tue]
