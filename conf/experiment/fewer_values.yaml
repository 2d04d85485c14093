# @package _global_
# skewd run experiment=fewer_values
defaults:
  - override /dataset: tuebingen
  - override /method: fewer_values

name: fewer_values
question: How often is the column with fewer distinct values the cause on Tübingen?
table: real_pairs
sample_items: 2
