# @package _global_
# The part of SkewD-Search's ablation that needs fits of its own, at d = 6.
# skewd run experiment=search_unlinked
defaults:
  - override /dataset: er6
  - override /method: skewd_search_unlinked

name: search_unlinked
table: graphs
sample_items: 1
