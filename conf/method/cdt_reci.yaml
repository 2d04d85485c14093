# RECI from the Causal Discovery Toolbox. Needs the extra skewd[cdt].
cdt_reci:
  _target_: skewd.baselines.cdt_pairwise.CdtPairwise
  model: RECI
