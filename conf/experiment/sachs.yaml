# @package _global_
# The graph methods on real protein measurements.
# skewd run experiment=sachs
defaults:
  - override /dataset: sachs
  - override /method: [skewd_mv, skewd_search, host, grandag, cam_graph]

name: sachs
table: graphs
sample_items: 1
method:
  grandag:
    standardised: true # it diverges on the raw values
