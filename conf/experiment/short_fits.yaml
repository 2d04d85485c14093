# @package _global_
# Whether fits that stop short of their optimum would give the paper's values for SkewD-MV-O.
# skewd run experiment=short_fits
defaults:
  - override /dataset: [er6, er10]
  - override /method: short_fits

name: short_fits
table: graphs
sample_items: 1
