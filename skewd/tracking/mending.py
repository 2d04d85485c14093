"""Giving the runs of earlier releases what the pages show. Nothing that they hold is changed."""

from typing import Any

from skewd.errors import InputError
from skewd.experiments.progress import with_progress
from skewd.tracking import pages
from skewd.tracking.client import is_whole, search_runs
from skewd.tracking.embedded import EmbeddedStore
from skewd.tracking.entries import Entry
from skewd.tracking.reading import fetch
from skewd.tracking.writing import ORDER, log_values, name_dataset, order_of


def mend_earlier_runs(client: Any, embedded: EmbeddedStore | None) -> None:
    if embedded and not embedded.has_run_without(ORDER):  # which is much faster to ask
        return
    earlier = [run for run in search_runs(client, "") if is_whole(run) and ORDER not in run.data.tags]
    for run in with_progress(earlier, len(earlier), "Preparing earlier runs"):
        held = run.data
        if not (run.inputs and run.inputs.dataset_inputs):
            name_dataset(client, run.info.run_id, held.tags)
        try:
            items, record = fetch(client, run, embedded)
        except InputError:  # its files are lost, but it can still be browsed
            continue
        entry = Entry(held.tags["skewd.method"], held.tags["skewd.dataset"], record, items)
        pages.note_contents(client, run.info.experiment_id, [entry], worked_on=run.info.start_time)
        metrics = {name: value for name, value in entry.metrics.items() if name not in held.metrics}
        parameters = {name: value for name, value in entry.parameters.items() if name not in held.params}
        tags = {name: value for name, value in entry.tags.items() if name not in held.tags}
        log_values(
            client, run.info.run_id, metrics, parameters, tags | {ORDER: order_of(run.info.start_time)}
        )
