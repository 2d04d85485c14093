# Our search over DAGs without its ablation, so that the time is that of one search.
skewd_search_alone:
  _target_: skewd.methods.skewd_search.SkewDSearch
  ablation: false
