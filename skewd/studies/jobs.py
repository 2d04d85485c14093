"""Hydra's own command line: its help, its search path for configs, and its launchers, such as Slurm's."""

import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from importlib.util import find_spec
from unittest.mock import patch

import hydra
from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig

from skewd.errors import InputError
from skewd.experiments.config import CONFIG_MODULE, config_errors, key_of, resolve
from skewd.studies.sweep import Sweep, plan_sweep

_SLURM = "engine=slurm"
#: Some versions of Slurm from 22.05 do not pass --cpus-per-task on to srun, which leaves a job one core.
#: The config cannot hold this, since Hydra's other launchers refuse a ``setup``.
_SLURM_SETUP = "hydra.launcher.setup=['export SRUN_CPUS_PER_TASK=$SLURM_CPUS_PER_TASK']"


def call_hydra(arguments: Sequence[str], task: Callable[[DictConfig], None]) -> None:
    with (
        config_errors(),
        patch.object(sys, "argv", ["skewd run", *arguments]),
        patch.dict(os.environ, HYDRA_FULL_ERROR="1"),
    ):
        try:
            hydra.main(f"pkg://{CONFIG_MODULE}", "config", version_base="1.3")(task)()
        except OSError as error:
            raise InputError(str(error)) from error


def with_configs(options: Sequence[str], work: Callable[[str], None]) -> None:
    """Call ``work`` with the primary config's name, while Hydra finds configs as options like --config-dir say."""

    def task(_: DictConfig) -> None:
        work(HydraConfig.get().job.config_name or "config")

    call_hydra([*options, "hydra.mode=RUN", "hydra.run.dir=.", "hydra.output_subdir=null"], task)


def plan(overrides: Sequence[str], multirun: bool, config_name: str = "config") -> Sweep:
    if _SLURM in overrides and find_spec("submitit") is None:
        from skewd.experiments.engines import NEEDS_CLUSTER_EXTRA

        raise InputError(f"The Slurm engine {NEEDS_CLUSTER_EXTRA}")
    return plan_sweep(overrides, multirun, config_name)


def fill_store_from_jobs(sweep: Sweep, options: Sequence[str] = ()) -> None:
    """Have Hydra's launcher compute the points, and wait. Logging and summing up are left to this process."""
    launchers = {text.partition("=")[2] for text in sweep.overrides if key_of(text) == "hydra/launcher"}
    submits_to_slurm = _SLURM in sweep.overrides and launchers <= {"submitit_slurm"}
    for command in ("sbatch", "srun"):
        if submits_to_slurm and not shutil.which(command):
            raise InputError(
                f"Slurm's {command} is not on the PATH. To try the jobs here, add hydra/launcher=submitit_local."
            )
    # Hydra refuses a setting of a method that some point lacks, unless it may add it.
    overrides = [
        f"++{text}" if text.startswith(("method.", "dataset.")) else text for text in sweep.overrides
    ]
    overrides.append(f"hydra.sweep.dir='{sweep.folder}'")
    if submits_to_slurm:
        overrides.insert(0, _SLURM_SETUP)  # so that the user's own setup wins
    with _slurm_errors() if _SLURM in sweep.overrides else nullcontext():
        call_hydra([*options, *(["--multirun"] if sweep.is_multirun else []), *overrides], job)
    for point in sweep.points:
        point.config["store"]["retry_failures"] = False  # the jobs have done that


def job(config: DictConfig) -> None:
    """Compute one point into the store."""
    from skewd.experiments.runner import run_experiment

    resolved = resolve(config, HydraConfig.get().overrides.task)
    for group in ("method", "dataset"):
        resolved[group] = {key: section for key, section in resolved[group].items() if "_target_" in section}
    run_experiment(resolved)


@contextmanager
def _slurm_errors() -> Iterator[None]:
    """Say what became of the jobs that give no result."""
    from submitit.core.utils import FailedSubmissionError, UncompletedJobError

    try:
        yield
    except FailedSubmissionError as error:
        raise InputError(f"Slurm gave no job number for the submission. {error}") from error
    except UncompletedJobError as error:
        if isinstance(error.__cause__, subprocess.CalledProcessError):  # sbatch itself failed
            raise InputError(
                f"Slurm rejected the submission. Check the settings under hydra.launcher. It said: {error}"
            ) from error
        raise InputError(f"A job did not finish; what it computed is stored. {error}") from error
