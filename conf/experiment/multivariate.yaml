# @package _global_
# skewd run experiment=multivariate
defaults:
  - override /dataset: [er6, er10]
  - override /method: [skewd_mv, skewd_mv_oracle]

name: multivariate
question: >-
  How close does SkewD-MV come to random graphs, from the estimated and the true class, and with KDE
  marginals?
table: graphs
sample_items: 1
