"""The parent run of a sweep or a replication."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from skewd.tracking import pages
from skewd.tracking.client import now, search_runs
from skewd.tracking.writing import ORDER, Writer, log_files, order_of

STUDY = "skewd.study"  # a parent's key, which its children carry too
_IS_PARENT = "skewd.parent"
_LONGEST_TAG = 8000
_PLOTS = ("summary.png", "figures/ours-against-paper.png")


@dataclass(frozen=True)
class Parent:
    key: str  # the same work finds the same parent
    name: str
    experiment: str
    command: str
    swept: tuple[str, ...] = ()  # the parameters that differ between the children

    @property
    def is_replication(self) -> bool:
        return self.experiment == pages.REPLICATION


@dataclass
class Ending:
    """What a parent is left with."""

    status: str = "FINISHED"
    seconds: float = 0.0  # computed, in all
    files: Mapping[str, str | bytes] = field(default_factory=dict)


def find(writer: Writer, parent: Parent) -> Any | None:
    found = writer.client.get_experiment_by_name(parent.experiment)
    condition = f"tags.`{STUDY}` = '{parent.key}' and tags.`{_IS_PARENT}` = 'true'"
    runs = search_runs(writer.client, condition, [found.experiment_id], with_tag=STUDY) if found else []
    return runs[0] if runs else None


def start(writer: Writer, parent: Parent) -> Any:
    """Return the parent's run, which is running from now on."""
    if run := find(writer, parent):
        writer.client.update_run(run.info.run_id, status="RUNNING")
        return run
    started = now()
    experiment_id = writer.experiment_id(parent.experiment)
    pages.note_contents(writer.client, experiment_id, [], command=parent.command)
    tags = {STUDY: parent.key, _IS_PARENT: "true", "skewd.writer": writer.name, ORDER: order_of(started)}
    tags[pages.DESCRIPTION] = pages.as_code(parent.command)[:_LONGEST_TAG]
    return writer.client.create_run(experiment_id, started, tags, parent.name)


def end(writer: Writer, parent: Parent, ending: Ending) -> None:
    """A parent that was never started, or that the user has deleted, is left as it is."""
    if not (run := find(writer, parent)):
        return
    client, run_id, experiment_id = writer.client, run.info.run_id, run.info.experiment_id
    if ending.files:
        log_files(client, run_id, ending.files)
    tables = {name: address for name, address in pages.refresh(client).items() if name != pages.MAIN}
    if parent.is_replication:
        paragraphs = [
            pages.fed(tables) + " The whole report is report.html under Artifacts." * bool(ending.files)
        ]
    else:
        condition = f"tags.`{STUDY}` = '{parent.key}'"
        children = search_runs(client, condition, [experiment_id])
        metrics = {name for child in children for name in child.data.metrics}
        view = pages.view(parent.name, run.info.start_time, metrics, condition, parent.swept)
        paragraphs = [f"[Show its runs]({pages.save_view(client, experiment_id, parent.key, view)})"]
    paragraphs.append(pages.as_code(parent.command))
    paragraphs += [
        f"![The plot](get-artifact?path={name}&run_uuid={run_id})" for name in _PLOTS if name in ending.files
    ]
    written = run.data.tags.get(pages.DESCRIPTION, "")
    has_only_a_command = written == pages.as_code(written.strip())  # else it may be the user's
    if (ending.files or parent.is_replication) and has_only_a_command:
        client.set_tag(run_id, pages.DESCRIPTION, "\n\n".join(paragraphs)[:_LONGEST_TAG])
    client.set_terminated(run_id, ending.status, run.info.start_time + round(1000 * ending.seconds))


def unfinished(writer: Writer) -> list[Any]:
    condition = f"tags.`{_IS_PARENT}` = 'true' and attributes.status = 'RUNNING'"
    return search_runs(writer.client, condition, with_tag=STUDY)
