# GRCI (Strobl and Lasko 2023), its rule for pairs.
grci:
  _target_: skewd.baselines.grci.Grci
  neighbours: 10
