# @package _global_
# The multivariate baselines.
# skewd run experiment=baselines_graphs
defaults:
  - override /dataset: [er6, er10]
  - override /method: [host, grandag, cam_graph]

name: baselines_graphs
table: graphs
sample_items: 1
