"""``skewd run``: one experiment, or a sweep, through Hydra's own command line."""

import os
import shutil
import sys
from importlib.util import find_spec
from unittest.mock import patch

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.types import RunMode
from omegaconf import DictConfig

from skewd.errors import InputError
from skewd.experiments.config import CONFIG_MODULE, config_errors, resolve


def job(config: DictConfig) -> None:
    """Run one point of the sweep, in this process or in a Slurm job."""
    from skewd.experiments.launch import print_summary, run_and_track

    launch = HydraConfig.get()
    resolved = resolve(config, launch.overrides.task)
    if launch.mode == RunMode.MULTIRUN:
        print(f"\n#{launch.job.num}: {' '.join(resolved['overrides'])}", flush=True)
    print_summary(run_and_track(resolved).results)


def main(argv: list[str]) -> int:
    # Hydra's parser wants the overrides in one stretch, and reads them from sys.argv.
    sweep = [flag for flag in argv if flag in ("-m", "--multirun")]
    arguments = ["skewd run", *sweep, *(argument for argument in argv if argument not in sweep)]
    job_errors = _prepare_slurm(argv) if "engine=slurm" in argv else ()
    with config_errors(), patch.object(sys, "argv", arguments), patch.dict(os.environ, HYDRA_FULL_ERROR="1"):
        try:
            hydra.main(f"pkg://{CONFIG_MODULE}", "config", version_base="1.3")(job)()
        except OSError as error:
            raise InputError(str(error)) from error
        except job_errors as error:
            raise InputError(f"A job did not finish; what it computed is stored. {error}") from error
    return 0


def _prepare_slurm(argv: list[str]) -> tuple[type[Exception], ...]:
    """Check that jobs can be submitted, and return the errors that mean that one has failed."""
    from skewd.experiments.engines import NEEDS_CLUSTER_EXTRA

    if find_spec("submitit") is None:
        raise InputError(f"The Slurm engine {NEEDS_CLUSTER_EXTRA}")
    needs_slurm = not any(text.startswith(("hydra/launcher=", "--cfg", "--help", "--info")) for text in argv)
    if needs_slurm and not shutil.which("sbatch"):
        raise InputError(
            "Slurm's sbatch is not on the PATH. To try the jobs here, add hydra/launcher=submitit_local."
        )
    from submitit.core.utils import UncompletedJobError

    return (UncompletedJobError,)
