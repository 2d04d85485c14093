# Part of engine=slurm, apart because Hydra's other launchers have no `setup`.
# Some versions of Slurm from 22.05 do not pass --cpus-per-task on to srun, which leaves a job one core.
setup:
  - export SRUN_CPUS_PER_TASK="$SLURM_CPUS_PER_TASK"
