"""Loading MLflow quietly, and searching it to the last page."""

import logging
import os
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

#: Read by MLflow on import. A server that is down should cost seconds, and nothing is reported elsewhere.
ENVIRONMENT = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "1",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "20",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
}


def load_mlflow() -> Any:
    for name, value in ENVIRONMENT.items():
        os.environ.setdefault(name, value)
    import mlflow

    for noisy in ("mlflow", "alembic", "urllib3"):
        logging.getLogger(noisy).setLevel(logging.ERROR)
    return mlflow


def connect(uri: str) -> Any:
    return load_mlflow().MlflowClient(uri)


def search_runs(client: Any, condition: str, experiments: list[str] | None = None) -> list[Any]:
    """Return SkewD's runs that meet a filter, from some experiments or from all."""
    if experiments is None:
        experiments = [experiment.experiment_id for experiment in _all_pages(client.search_experiments)]
    runs = _all_pages(partial(client.search_runs, experiments, condition))
    return [run for run in runs if "skewd.key" in run.data.tags]


def is_whole(run: Any) -> bool:
    """Whether a run was written to its end. It is FAILED if its method failed on every item."""
    return bool(run.info.status in ("FINISHED", "FAILED"))


def logged_at(run: Any) -> int:
    """When a run was logged, or last asked to be, in milliseconds."""
    return int(run.data.tags.get("skewd.logged_again", run.info.start_time))


def _all_pages(search: Callable[..., Any]) -> Iterator[Any]:
    page = search()
    yield from page
    while page.token:
        page = search(page_token=page.token)
        yield from page
