# Our search over DAGs with the checks that users get: which edges are settled, and whether a hidden cause is likely.
skewd_search_checked:
  _target_: skewd.methods.skewd_search.SkewDSearchChecked
