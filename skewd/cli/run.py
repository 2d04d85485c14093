"""``skewd run``: one experiment, or a sweep that ends with its table and plot."""

import argparse

from skewd.experiments.config import command_line
from skewd.studies import jobs

#: The options of Hydra's that say where configs are.
_CONFIG_OPTIONS = (("--config-dir", "-cd"), ("--config-name", "-cn"), ("--config-path", "-cp"))


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="skewd run", add_help=False, allow_abbrev=False)
    parser.add_argument("--multirun", "-m", action="store_true")
    parser.add_argument("--run", "-r", action="store_true")
    where = [(flags[0], parser.add_argument(*flags).dest) for flags in _CONFIG_OPTIONS]
    arguments, overrides = parser.parse_known_args(argv)
    options = [f"{flag}={value}" for flag, name in where if (value := getattr(arguments, name))]
    if any(text.startswith("-") for text in overrides):  # Hydra's other options only print, as --help does
        jobs.call_hydra([*options, *(["--multirun"] if arguments.multirun else []), *overrides], jobs.job)
        return 0

    from skewd.studies.launch import Study
    from skewd.studies.summary import answer

    studies: list[Study] = []

    def prepare(config_name: str) -> None:
        sweep = jobs.plan(overrides, arguments.multirun, config_name)
        studies.append(Study(sweep, command_line(["skewd", "run", *argv])))

    if options:
        jobs.with_configs(options, prepare)
    else:
        prepare("config")
    (study,) = studies
    if study.sweep.runs_as_jobs:
        jobs.fill_store_from_jobs(study.sweep, options)
    return answer(study)
