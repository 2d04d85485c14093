# GraN-DAG++ (Lachapelle et al. 2020) with the original's defaults: raw data, no pre-selection, no pruning.
grandag:
  _target_: skewd.baselines.grandag.GranDag
  max_steps: 100000
  standardised: false
