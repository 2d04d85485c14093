# @package _global_
# skewd run experiment=floored_search
defaults:
  - override /dataset: skew_noise
  - override /method: floored_search

name: floored_search
question: >-
  Does the floor of the authors' CMA-ES steer their search for the penalties, and is that why SkewD-IT differs
  from the paper?
table: penalties
items: 100
sample_items: 1
dataset:
  skew_noise:
    classes: ["LSs(-0.455)", "LSs(0.985)"]
