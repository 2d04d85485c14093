name: pairs
table: pairs
seed: 0
scale:
  name: full
  items: null
  max_rows: null
method:
  igci:
    _target_: skewd.baselines.igci.Igci
dataset:
  specimen:
    _target_: specimen_data.pairs
overrides:
- ~dataset.skew_noise
- +dataset.specimen._target_=specimen_data.pairs
- method=igci
- name=pairs
- table=pairs
