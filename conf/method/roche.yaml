# ROCHE (Tran et al. 2024): a Student-t network and HSIC.
roche:
  _target_: skewd.baselines.roche.Roche
  hidden_units: 100
  steps: 5000
