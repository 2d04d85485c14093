name: served
table: pairs
seed: 0
scale:
  name: full
  items: null
  max_rows: null
method:
  qccd:
    _target_: skewd.baselines.qccd.Qccd
    levels: 3
dataset:
  whole:
    _target_: toy_methods.whole_numbers
overrides:
- method=qccd
- ~dataset.skew_noise
- +dataset.whole._target_=toy_methods.whole_numbers
- name=served
