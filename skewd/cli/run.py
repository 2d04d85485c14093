"""``skewd run``: one experiment, or a sweep, through Hydra's own command line."""

import os
import sys
from unittest.mock import patch

import hydra
from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig

from skewd.experiments.config import CONFIG_MODULE, config_errors, resolve


def job(config: DictConfig) -> None:
    from skewd.experiments.launch import print_summary, run_and_track

    print_summary(run_and_track(resolve(config, HydraConfig.get().overrides.task)).results)


def main(argv: list[str]) -> int:
    # Hydra's parser wants the overrides in one stretch, and reads them from sys.argv.
    sweep = [flag for flag in argv if flag in ("-m", "--multirun")]
    arguments = ["skewd run", *sweep, *(argument for argument in argv if argument not in sweep)]
    with config_errors(), patch.object(sys, "argv", arguments), patch.dict(os.environ, HYDRA_FULL_ERROR="1"):
        hydra.main(f"pkg://{CONFIG_MODULE}", "config", version_base="1.3")(job)()
    return 0
