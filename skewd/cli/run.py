"""``skewd run``: one experiment, or a sweep, through Hydra's own command line."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import cache
from importlib.util import find_spec
from typing import TYPE_CHECKING
from unittest.mock import patch

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.types import RunMode
from omegaconf import DictConfig

from skewd.errors import InputError
from skewd.experiments.config import CONFIG_MODULE, config_errors, resolve

if TYPE_CHECKING:
    from skewd.studies.launch import Launcher

_SLURM = "engine=slurm"
#: Some versions of Slurm from 22.05 do not pass --cpus-per-task on to srun, which leaves a job one core.
#: The config cannot hold this, since Hydra's other launchers refuse a ``setup``.
_SLURM_SETUP = "hydra.launcher.setup=['export SRUN_CPUS_PER_TASK=$SLURM_CPUS_PER_TASK']"


@cache
def _launcher() -> "Launcher":
    """Return the launcher that the points of a sweep share."""
    from skewd.studies.launch import Launcher

    return Launcher()


def job(config: DictConfig) -> None:
    """Run one point of the sweep, in this process or in a Slurm job."""
    from skewd.studies.launch import print_summary

    launch = HydraConfig.get()
    resolved = resolve(config, launch.overrides.task)
    if launch.mode == RunMode.MULTIRUN:
        print(f"\n#{launch.job.num}: {' '.join(resolved['overrides'])}", flush=True)
    print_summary(_launcher().run(resolved).results)


def main(argv: list[str]) -> int:
    # Hydra's parser wants the overrides in one stretch, and reads them from sys.argv.
    sweep = [flag for flag in argv if flag in ("-m", "--multirun")]
    arguments = ["skewd run", *sweep, *(argument for argument in argv if argument not in sweep)]
    if _submits_to_slurm(argv):
        first_override = next(index for index, text in enumerate(arguments) if _is_override(text))
        arguments.insert(first_override, _SLURM_SETUP)  # so that the user's own setup wins
    with (
        _slurm_errors(argv) if _SLURM in argv else nullcontext(),
        config_errors(),
        patch.object(sys, "argv", arguments),
        patch.dict(os.environ, HYDRA_FULL_ERROR="1"),
    ):
        try:
            hydra.main(f"pkg://{CONFIG_MODULE}", "config", version_base="1.3")(job)()
        except OSError as error:
            raise InputError(str(error)) from error
        finally:
            _launcher.cache_clear()
    return 0


def _is_override(argument: str) -> bool:
    return "=" in argument and not argument.startswith("-")


def _submits_to_slurm(argv: list[str]) -> bool:
    launchers = {text.partition("=")[2] for text in argv if text.startswith("hydra/launcher=")}
    return _SLURM in argv and launchers <= {"submitit_slurm"}


@contextmanager
def _slurm_errors(argv: list[str]) -> Iterator[None]:
    """Check that jobs can be submitted, and say what became of those that give no result."""
    from skewd.experiments.engines import NEEDS_CLUSTER_EXTRA

    if find_spec("submitit") is None:
        raise InputError(f"The Slurm engine {NEEDS_CLUSTER_EXTRA}")
    only_prints = any(text.startswith(("--cfg", "--help", "--info")) for text in argv)
    needs_slurm = _submits_to_slurm(argv) and not only_prints
    for command in ("sbatch", "srun"):
        if needs_slurm and not shutil.which(command):
            raise InputError(
                f"Slurm's {command} is not on the PATH. To try the jobs here, add hydra/launcher=submitit_local."
            )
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
