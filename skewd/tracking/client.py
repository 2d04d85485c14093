"""Loading MLflow quietly, and searching it to the last page."""

import logging
import os
import time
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


def now() -> int:
    return int(time.time() * 1000)


def all_experiments(client: Any) -> list[Any]:
    return list(_all_pages(client.search_experiments))


def search_runs(
    client: Any,
    condition: str,
    experiments: list[str] | None = None,
    *,
    with_tag: str = "skewd.key",
    deleted_too: bool = False,
) -> list[Any]:
    """Return the runs that meet a filter, from some experiments or from all: by default those with SkewD's results."""
    if experiments is None:
        experiments = [experiment.experiment_id for experiment in all_experiments(client)]
    kinds = load_mlflow().entities.ViewType
    view = kinds.ALL if deleted_too else kinds.ACTIVE_ONLY
    runs = _all_pages(partial(client.search_runs, experiments, condition, view))
    return [run for run in runs if not with_tag or with_tag in run.data.tags]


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
