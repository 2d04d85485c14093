# @package _global_
# skewd run experiment=series
defaults:
  - override /dataset: suite_series
  - override /method: skewd_series

name: series
question: How does SkewD-Search do on simulated series of our own?
table: series
sample_items: 1
dataset:
  suite_series:
    series: ${by_scale:20,2}
    d: ${by_scale:null,3}
