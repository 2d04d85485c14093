# HOST (Duong and Nguyen 2023) with the original's defaults.
host:
  _target_: skewd.baselines.host.Host
  order_epochs: 30
  edge_epochs: 100
  level: 0.001
