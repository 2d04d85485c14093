_target_: skewd.experiments.engines.LocalEngine
workers: -1 # one per core
