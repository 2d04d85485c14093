# @package _global_
# skewd run experiment=sachs
defaults:
  - override /dataset: sachs
  - override /method: [skewd_mv, skewd_search]

name: sachs
question: What do SkewD-MV and SkewD-Search find in real protein measurements?
table: graphs
sample_items: 1
scale:
  max_rows: ${by_scale:null,200}
