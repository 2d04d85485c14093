"""What MLflow's pages show at first sight: each experiment's description, and saved views of columns and charts.

A saved view is JSON in an experiment's tag, which a link names. A version of MLflow ignores the fields that it does
not know.
"""

import json
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any
from urllib.parse import quote

import yaml

from skewd.experiments.digests import digest
from skewd.files import packaged
from skewd.report.document import listing
from skewd.report.escaping import markdown
from skewd.tracking.client import all_experiments, load_mlflow
from skewd.tracking.entries import Entry, tag_of
from skewd.tracking.writing import ORDER

DESCRIPTION = "mlflow.note.content"
REPLICATION = "replication"  # the experiment that holds the parent run of each replication
_VIEW = "mlflow.sharedViewState."
_RESULTS = "results"
# The list of experiments shows every tag whose name does not start in this way.
_ABOUT = "mlflow.skewd.about"
_DESCRIBED = "mlflow.skewd.described"  # the digest of the description that SkewD last wrote
_MACHINE_LEARNING = "workflowType=machine_learning"  # MLflow's default pages are for language models
MAIN = "main"
ALL_EXPERIMENTS = f"#/experiments?{_MACHINE_LEARNING}"
_LATEST = 3
_COLUMNS = (
    *("accuracy", "paper_accuracy", "shd", "paper_shd"),
    *("audrc", "sid", "f1", "median_gap", "items", "failures"),
)
_CHARTED = ("accuracy", "audrc", "shd", "sid", "f1")
#: MLflow 3.12 takes a view as it is, and fails on one that lacks any of its fields.
_PLAIN_VIEW: dict[str, Any] = {
    "startTime": "ALL",
    "lifecycleFilter": "Active",
    "modelVersionFilter": "All Runs",
    "groupBy": None,
    **{name: [] for name in ("datasetsFilter", "runsPinned", "runsHidden")},
    **{name: {} for name in ("runsExpanded", "runsVisibilityMap", "groupsExpanded")},
}
_QUESTIONS = {
    REPLICATION: "Do the paper's results hold? Each run here is one replication, with its report among its "
    "artifacts. Its children are in the other experiments.",
    "compare": "How does a method of your own do beside the others?",
    "custom": "What do your own overrides change? Each sweep is a parent run, with its table and its plot.",
}


def note_contents(
    client: Any,
    experiment_id: str,
    entries: Sequence[Entry],
    question: str = "",
    command: str = "",
    worked_on: int = 0,
) -> None:
    """Add to what an experiment knows about itself, such as the metrics and the paper's tables of its runs.

    ``worked_on`` is the time of a run that was no part of a replication.
    """
    about = _about(client.get_experiment(experiment_id))
    metrics = {name for entry in entries for name in entry.metrics if name in _COLUMNS}
    places = {place for entry in entries for place in entry.places}
    about = {
        "question": question or about["question"],
        "command": command or about["command"],
        "worked_on": max(worked_on, about["worked_on"]),
        "metrics": sorted({*about["metrics"], *metrics}),
        "places": _in_order({*about["places"], *places}),
    }
    client.set_experiment_tag(experiment_id, _ABOUT, json.dumps(about))


def refresh(client: Any) -> dict[str, str]:
    """Bring the descriptions and views up to date. Return the links to each table, and to the ``MAIN`` results."""
    experiments = [found for found in all_experiments(client) if _ABOUT in found.tags]
    abouts = {found.experiment_id: _about(found) for found in experiments}
    feeding = {
        place: [key for key, about in abouts.items() if place in about["places"]]
        for place in _in_order({place for about in abouts.values() for place in about["places"]})
    }
    links = {place: link(ids, tag_of(place)) for place, ids in feeding.items()}
    main = _main_experiments(experiments, abouts)
    main_metrics = {name for key in main for name in abouts[key]["metrics"]}
    for found in experiments:
        about = abouts[found.experiment_id]
        created = found.creation_time
        places = list(feeding) if found.name == REPLICATION else about["places"]
        tags = {
            f"{_VIEW}{MAIN}": view("Main results", created, main_metrics),
            f"{_VIEW}{_RESULTS}": view("Results", created, about["metrics"]),
        }
        for place in about["places"]:
            metrics = {name for key in feeding[place] for name in abouts[key]["metrics"]}
            tags[f"{_VIEW}{tag_of(place)}"] = view(place, created, metrics, f"tags.{tag_of(place)} = 'true'")
        written = found.tags.get(DESCRIPTION)
        if not written or digest(written) == found.tags.get(_DESCRIBED):  # else it is the user's own
            text = _description(found, about, {place: links[place] for place in places})
            tags |= {DESCRIPTION: text, _DESCRIBED: digest(text)}
        for name, value in tags.items():
            if found.tags.get(name) != value:
                _try_to_tag(client, found.experiment_id, name, value)
    return {MAIN: link(main, MAIN) if main else ALL_EXPERIMENTS} | links


def _main_experiments(experiments: Sequence[Any], abouts: dict[str, dict[str, Any]]) -> list[str]:
    """Return those of the paper's tables and those last worked on. A page of n experiments makes n² requests."""
    by_time = sorted(abouts, key=lambda key: abouts[key]["worked_on"], reverse=True)
    latest = [key for key in by_time[:_LATEST] if abouts[key]["worked_on"]]
    of_paper = [key for key, about in abouts.items() if about["places"]]
    replication = [found.experiment_id for found in experiments if found.name == REPLICATION]
    return list(dict.fromkeys([*replication, *([*latest, *of_paper] or by_time[:_LATEST])]))


def save_view(client: Any, experiment_id: str, name: str, state: str) -> str:
    """Return the link to it."""
    _try_to_tag(client, experiment_id, f"{_VIEW}{name}", state)
    return link([experiment_id], name)


def _try_to_tag(client: Any, experiment_id: str, name: str, value: str) -> None:
    """The runs can do without a view or a description that is too long for this MLflow."""
    with suppress(load_mlflow().MlflowException):
        client.set_experiment_tag(experiment_id, name, value)


def link(experiment_ids: Sequence[str], view_name: str) -> str:
    query = f"viewStateShareKey={view_name}&{_MACHINE_LEARNING}"
    if len(experiment_ids) == 1:
        return f"#/experiments/{experiment_ids[0]}/runs?{query}"
    ids = quote(json.dumps(sorted(experiment_ids, key=int), separators=(",", ":")))
    return f"#/compare-experiments/s?experiments={ids}&{query}"


def view(
    title: str, created: int, metrics: Iterable[str], condition: str = "", swept: Sequence[str] = ()
) -> str:
    """Return a saved view. Sorted by anything but the date, the list shows children without unfolding a parent."""
    shown = [name for name in _COLUMNS if name in set(metrics)]
    parameters = ["row", "dataset", *swept] if swept else ["method", "dataset"]
    of_metrics = [(f"metrics.`{name}`", 35 + 7 * len(name)) for name in shown]
    of_parameters = [(f"params.`{name}`", 140) for name in parameters]
    # The first metrics must be in sight even beside the assistant that MLflow opens on a first visit.
    columns = dict([*of_metrics[:2], *of_parameters, *of_metrics[2:]])
    widths = {"attributes.`Run Name`": 380, "runDateAndNestInfo": 90, **columns}
    state = _PLAIN_VIEW | {
        "searchFilter": condition,
        "orderByKey": f"tags.`{ORDER}`",
        "orderByAsc": True,
        "selectedColumns": list(columns),
        "columnOrder": list(widths),
        "columnWidths": widths,
        "runsHiddenMode": "SHOW_ALL",
        "compareRunSections": [{"uuid": "results", "name": "Results", "display": True, "isReordered": True}],
        "isAccordionReordered": True,
        "compareRunCharts": [
            {"uuid": f"chart-{index}", "metricSectionId": "results", "deleted": False, "isGenerated": False}
            | chart
            for index, chart in enumerate(_charts(shown, swept))
        ],
    }
    # Later versions of MLflow want the state inside a named envelope, and earlier ones at the top.
    envelope = {"name": title, "createdAt": created, "state": json.dumps(state, separators=(",", ":"))}
    return json.dumps(state | envelope, separators=(",", ":"))


def _charts(metrics: Sequence[str], swept: Sequence[str]) -> list[dict[str, Any]]:
    main = [name for name in ("accuracy", "shd") if name in metrics]
    charts: list[dict[str, Any]] = []
    if swept and main:
        charts.append({"type": "PARALLEL", "selectedParams": ["row", *swept], "selectedMetrics": main[:1]})
    for name in main:
        if f"paper_{name}" in metrics:
            axes = {
                "xaxis": {"key": f"paper_{name}", "type": "METRIC"},
                "yaxis": {"key": name, "type": "METRIC"},
            }
            charts.append({"type": "SCATTER", **axes})
    return charts + [{"type": "BAR", "metricKey": name} for name in _CHARTED if name in metrics]


def _about(experiment: Any) -> dict[str, Any]:
    nothing = {"question": "", "command": "", "worked_on": 0, "metrics": [], "places": []}
    return nothing | dict(json.loads(experiment.tags.get(_ABOUT, "{}")))


def _description(experiment: Any, about: dict[str, Any], tables: dict[str, str]) -> str:
    shipped = next(
        (p for p in packaged("conf", "experiment").glob("*.yaml") if p.stem == experiment.name), None
    )
    usual = yaml.safe_load(shipped.read_bytes())["question"] if shipped else _QUESTIONS.get(experiment.name)
    command = f"skewd run experiment={experiment.name}" if shipped else about["command"]
    question = markdown(about["question"] or usual or _QUESTIONS["custom"])
    if about["metrics"]:  # in the first line, which is all that the page shows at first
        question += f" [Show the results]({link([experiment.experiment_id], _RESULTS)})"
    return "\n\n".join(filter(None, [question, as_code(command), fed(tables)]))


def fed(tables: dict[str, str]) -> str:
    """Name tables of the paper, each with the link to its runs."""
    named = listing(f"[{place}]({address})" for place, address in tables.items())
    return f"It feeds the paper's {named}." if tables else "It feeds none of the paper's tables."


def as_code(command: str) -> str:
    return f"    {' '.join(command.splitlines())}" if command else ""


def _in_order(places: Iterable[str]) -> list[str]:
    return sorted(places, key=lambda place: (place.startswith("Figure"), int(place.split()[1])))
