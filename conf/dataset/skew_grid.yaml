# New draws of the authors' pairs with GNO noise: a data set for each skewness, number of rows and mechanism.
skew_grid:
  _target_: skewd.datasets.skew_noise.skew_noise_grid
  skewness: [1.75]
  n: [1000]
  mechanisms: [LSs]
  pairs: 50
  seed: 1
