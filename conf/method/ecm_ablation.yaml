# CMA-ES with and without the floor, each before and after ECM.
ecm_ablation:
  _target_: skewd.methods.ecm_ablation.EcmAblation
  solver: ${solver}
  polish_iterations: 500
