# @package _global_
# skewd run experiment=short_fits
defaults:
  - override /dataset: [er6, er10]
  - override /method: short_fits

name: short_fits
question: Would fits that stop short of their optimum give the paper's values for SkewD-MV-O?
table: graphs
sample_items: 1
