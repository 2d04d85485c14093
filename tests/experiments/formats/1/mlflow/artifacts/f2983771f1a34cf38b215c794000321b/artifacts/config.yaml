name: embedded
table: pairs
seed: 0
scale:
  name: full
  items: null
  max_rows: null
method:
  cam:
    _target_: skewd.baselines.cam.Cam
    spline_dimension: 10
dataset:
  whole:
    _target_: toy_methods.whole_numbers
overrides:
- method=cam
- ~dataset.skew_noise
- +dataset.whole._target_=toy_methods.whole_numbers
- name=embedded
