# LOCI (Immer et al. 2023): rows LOCI-LL and LOCI-IT from one fit per direction.
loci:
  _target_: skewd.baselines.loci.Loci
  hidden_units: 100
  steps: 5000
