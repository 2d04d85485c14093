# @package _global_
# SkewD-MV with the estimated and the true class, with the KDE ablation.
# skewd run experiment=multivariate
defaults:
  - override /dataset: [er6, er10]
  - override /method: [skewd_mv, skewd_mv_oracle]

name: multivariate
table: graphs
sample_items: 2
