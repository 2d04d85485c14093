# The authors' ten skew-noise sets, in the paper's six classes.
skew_noise:
  _target_: skewd.datasets.skew_noise.skew_noise_classes
  seed: 752
  n: 1000
  pairs: 100
  noise: null # such as SN:20, GNO:-0.5, T:3, GAMMA:2, LOGNORMAL:0.5 or UNIFORM; with skewness, only the family
  skewness: null
  cause: null # a law, written like the noise; null is the paper's nearly Gaussian cause
  mechanisms: [ANs, LSs]
  classes: null # such as ["LSs(0.985)"]; null is all
