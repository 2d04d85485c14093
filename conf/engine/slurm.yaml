# @package _global_
# One Slurm job for each experiment or point of a sweep. `output` must be on a shared file system.
defaults:
  - local@engine
  - override /hydra/launcher: submitit_slurm
  - _self_

hydra:
  mode: MULTIRUN
  launcher:
    cpus_per_task: 8
    mem_gb: 16
    timeout_min: 240
