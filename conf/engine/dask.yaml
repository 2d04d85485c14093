_target_: skewd.experiments.engines.DaskEngine
address: ${oc.env:DASK_SCHEDULER_ADDRESS,tcp://127.0.0.1:8786}
