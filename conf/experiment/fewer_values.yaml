# @package _global_
# The rule "the column with fewer distinct values is the cause" on Tübingen.
# skewd run experiment=fewer_values
defaults:
  - override /dataset: tuebingen
  - override /method: fewer_values

name: fewer_values
table: real_pairs
sample_items: 2
