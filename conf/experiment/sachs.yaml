# @package _global_
# SkewD-MV and SkewD-Search on real protein measurements.
# skewd run experiment=sachs
defaults:
  - override /dataset: sachs
  - override /method: [skewd_mv, skewd_search]

name: sachs
table: graphs
sample_items: 1
scale:
  max_rows: ${by_scale:null,200}
