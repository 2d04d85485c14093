# @package _global_
# skewd run experiment=search_unlinked
defaults:
  - override /dataset: er6
  - override /method: skewd_search_unlinked

name: search_unlinked
question: What does SkewD-Search lose at d = 6 if the scale cannot depend on the location?
table: graphs
sample_items: 1
