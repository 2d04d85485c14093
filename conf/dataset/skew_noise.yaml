# The authors' ten skew-noise sets, in the paper's six classes.
skew_noise:
  _target_: skewd.datasets.skew_noise.skew_noise_classes
  seed: 752
  n: 1000
  pairs: 100
  noise: null # such as SN:20 or GNO:-0.5; with skewness, only SN or GNO
  skewness: null
  mechanisms: [ANs, LSs]
  classes: null # such as ["LSs(0.985)"]; null is all
