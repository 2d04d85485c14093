# Our rule for pairs, with its ablation.
skewd_auto:
  _target_: skewd.methods.skewd_auto.SkewDAuto
