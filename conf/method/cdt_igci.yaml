# IGCI from the Causal Discovery Toolbox. Needs the extra skewd[cdt].
cdt_igci:
  _target_: skewd.baselines.cdt_pairwise.CdtPairwise
  model: IGCI
