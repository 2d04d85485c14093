# @package _global_
# skewd run experiment=baselines_graphs
defaults:
  - override /dataset: [er6, er10]
  - override /method: [host, grandag, cam_graph]

name: baselines_graphs
question: How close do the multivariate baselines come to the paper's random graphs?
table: graphs
sample_items: 1
