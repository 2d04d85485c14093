# The column with fewer distinct values is the cause.
fewer_values:
  _target_: skewd.baselines.fewer_values.FewerValues
