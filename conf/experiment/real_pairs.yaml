# @package _global_
# skewd run experiment=real_pairs
defaults:
  - override /dataset: real_pairs
  - override /method: [skewd_auto, skewd, loci, roche, qccd, grci, cam, resit, igci, carefl, fewer_values]

name: real_pairs
question: How does every pair method that needs no extra do on the model-labelled real pairs?
table: real_pairs
sample_items: 2
scale:
  max_rows: ${by_scale:null,200}
