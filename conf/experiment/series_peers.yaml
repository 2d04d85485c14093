# @package _global_
# skewd run experiment=series_peers
defaults:
  - override /dataset: suite_series
  - override /method: [pcmci_plus, var_lingam]

name: series_peers
question: How do PCMCI+ and VARLiNGAM do on simulated series of our own?
table: series
sample_items: 1
dataset:
  suite_series:
    series: ${by_scale:20,2}
    d: ${by_scale:null,3}
