# @package _global_
# skewd run experiment=level_pairs
defaults:
  - override /dataset: level_pairs
  - override /method: skewd_auto

name: level_pairs
question: How does SkewD-Auto do on model-labelled real pairs of few levels and a measurement?
table: real_pairs
sample_items: 2
scale:
  max_rows: ${by_scale:null,200}
