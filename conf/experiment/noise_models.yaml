# @package _global_
# skewd run experiment=noise_models
defaults:
  - override /dataset: skew_noise
  - override /method: []

name: noise_models
question: What do SkewD's rules owe to the skew-normal noise, and what to the varying scale?
table: ablation_pairs
sample_items: 1
dataset:
  skew_noise:
    classes: ${by_scale:null,["ANs(1.750)","LSs(1.750)"]}
method:
  gaussian:
    _target_: skewd.methods.variant.Variant
    label: Gaussian noise
    keep: [SkewD-LL, SkewD-IT]
    method:
      _target_: skewd.methods.skewd_pairs.SkewD
      solver: ${solver}
      noise: gaussian
  student_t:
    _target_: skewd.methods.variant.Variant
    label: t noise
    keep: [SkewD-LL, SkewD-IT]
    method:
      _target_: skewd.methods.skewd_pairs.SkewD
      solver: ${solver}
      noise: student_t
  skew_t:
    _target_: skewd.methods.variant.Variant
    label: skew-t noise
    keep: [SkewD-LL, SkewD-IT]
    method:
      _target_: skewd.methods.skewd_pairs.SkewD
      solver: ${solver}
      noise: skew_t
  constant_scale:
    _target_: skewd.methods.variant.Variant
    label: constant scale
    keep: [SkewD-LL, SkewD-IT]
    method:
      _target_: skewd.methods.skewd_pairs.SkewD
      solver: ${solver}
      constant_scale: true
