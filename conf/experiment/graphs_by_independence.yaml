# @package _global_
# skewd run experiment=graphs_by_independence
defaults:
  - override /dataset: [er6, er10]
  - override /method: []

name: graphs_by_independence
question: Does SkewD-MV orient better by the independence of its residuals than by their likelihood?
table: ablation_graphs
sample_items: 1
scale:
  max_rows: ${by_scale:null,200}
method:
  estimated_class:
    _target_: skewd.methods.variant.Variant
    label: independence
    keep: [SkewD-MV]
    method:
      _target_: skewd.methods.skewd_graphs.SkewDMV
      solver: ${solver}
      orient_by: independence
  true_class:
    _target_: skewd.methods.variant.Variant
    label: independence
    keep: [SkewD-MV-O]
    method:
      _target_: skewd.methods.skewd_graphs.SkewDMVOracle
      solver: ${solver}
      orient_by: independence
