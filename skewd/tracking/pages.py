"""What MLflow's pages show at first sight: each experiment's description, and saved views of columns and charts.

A saved view is JSON in an experiment's tag, which a link names. A version of MLflow that does not know a field, or
saved views at all, shows its usual list of runs.
"""

import json
from collections.abc import Iterable, Sequence
from typing import Any
from urllib.parse import quote

import yaml

from skewd.experiments.digests import digest
from skewd.files import packaged
from skewd.report.document import listing
from skewd.report.escaping import markdown
from skewd.tracking.client import all_experiments
from skewd.tracking.entries import Entry, tag_of
from skewd.tracking.writing import ORDER

DESCRIPTION = "mlflow.note.content"
REPLICATION = "replication"  # the experiment that holds the parent run of each replication
_VIEW = "mlflow.sharedViewState."
_RESULTS = "results"
_ABOUT = "skewd.about"
_MACHINE_LEARNING = "workflowType=machine_learning"  # MLflow's default pages are for language models
_COLUMNS = (
    *("accuracy", "paper_accuracy", "accuracy_minus_paper", "audrc"),
    *("shd", "paper_shd", "sid", "f1", "median_gap", "items", "failures"),
)
_CHARTED = ("accuracy", "audrc", "shd", "sid", "f1")
_QUESTIONS = {
    REPLICATION: "Do the paper's results hold? Each run here is one replication, with its report among its "
    "artifacts. Its children are in the other experiments.",
    "compare": "How does a method of your own do beside the others?",
    "custom": "What do your own overrides change? Each sweep is a parent run, with its table and its plot.",
}


def note_contents(
    client: Any, experiment_id: str, entries: Sequence[Entry], question: str = "", command: str = ""
) -> None:
    """Add to what an experiment knows about itself: the metrics and the paper's tables of its runs."""
    about = _about(client.get_experiment(experiment_id))
    metrics = {name for entry in entries for name in entry.metrics if name in _COLUMNS}
    places = {place for entry in entries for place in entry.places}
    about = {
        "question": question or about["question"],
        "command": command or about["command"],
        "metrics": sorted({*about["metrics"], *metrics}),
        "places": _in_order({*about["places"], *places}),
    }
    client.set_experiment_tag(experiment_id, _ABOUT, json.dumps(about))


def refresh(client: Any) -> dict[str, str]:
    """Bring the descriptions and views up to date. Return the links to all results and to each table, by name."""
    experiments = [found for found in all_experiments(client) if _ABOUT in found.tags]
    abouts = {found.experiment_id: _about(found) for found in experiments}
    feeding = {
        place: [key for key, about in abouts.items() if place in about["places"]]
        for place in _in_order({place for about in abouts.values() for place in about["places"]})
    }
    links = {place: link(ids, tag_of(place)) for place, ids in feeding.items()}
    all_metrics = {name for about in abouts.values() for name in about["metrics"]}
    for found in experiments:
        about = abouts[found.experiment_id]
        places = list(feeding) if found.name == REPLICATION else about["places"]
        tags = {f"{_VIEW}all": view(all_metrics), f"{_VIEW}{_RESULTS}": view(about["metrics"])}
        for place in about["places"]:
            metrics = {name for key in feeding[place] for name in abouts[key]["metrics"]}
            tags[f"{_VIEW}{tag_of(place)}"] = view(metrics, f"tags.{tag_of(place)} = 'true'")
        written = found.tags.get(DESCRIPTION)
        if not written or digest(written) == found.tags.get("skewd.described"):  # else it is the user's own
            text = _description(found, about, {place: links[place] for place in places})
            tags |= {DESCRIPTION: text, "skewd.described": digest(text)}
        for name, value in tags.items():
            if found.tags.get(name) != value:
                client.set_experiment_tag(found.experiment_id, name, value)
    everything = link(list(abouts), "all") if abouts else f"#/experiments?{_MACHINE_LEARNING}"
    return {"all": everything} | links


def save_view(client: Any, experiment_id: str, name: str, state: str) -> str:
    """Return the link to it."""
    client.set_experiment_tag(experiment_id, f"{_VIEW}{name}", state)
    return link([experiment_id], name)


def link(experiment_ids: Sequence[str], view_name: str) -> str:
    query = f"viewStateShareKey={view_name}&{_MACHINE_LEARNING}"
    if len(experiment_ids) == 1:
        return f"#/experiments/{experiment_ids[0]}/runs?{query}"
    ids = quote(json.dumps(sorted(experiment_ids, key=int), separators=(",", ":")))
    return f"#/compare-experiments/s?experiments={ids}&{query}"


def view(metrics: Iterable[str], condition: str = "", swept: Sequence[str] = ()) -> str:
    """Return a saved view. Sorted by anything but the date, the list shows children without unfolding a parent."""
    shown = [name for name in _COLUMNS if name in set(metrics)]
    parameters = ["rule", "dataset", *swept] if swept else ["method", "dataset"]
    widths = {
        "attributes.`Run Name`": 380,
        **{f"params.`{name}`": 150 for name in parameters},
        **{f"metrics.`{name}`": 45 + 7 * len(name) for name in shown},
    }
    state = {
        "searchFilter": condition,
        "orderByKey": f"tags.`{ORDER}`",
        "orderByAsc": True,
        "selectedColumns": list(widths)[1:],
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
    return json.dumps(state)


def _charts(metrics: Sequence[str], swept: Sequence[str]) -> list[dict[str, Any]]:
    main = [name for name in ("accuracy", "shd") if name in metrics]
    charts: list[dict[str, Any]] = []
    if swept and main:
        charts.append({"type": "PARALLEL", "selectedParams": ["rule", *swept], "selectedMetrics": main[:1]})
    for name in main:
        if f"paper_{name}" in metrics:
            axes = {
                "xaxis": {"key": f"paper_{name}", "type": "METRIC"},
                "yaxis": {"key": name, "type": "METRIC"},
            }
            charts.append({"type": "SCATTER", **axes})
    return charts + [{"type": "BAR", "metricKey": name} for name in _CHARTED if name in metrics]


def _about(experiment: Any) -> dict[str, Any]:
    nothing = {"question": "", "command": "", "metrics": [], "places": []}
    return nothing | dict(json.loads(experiment.tags.get(_ABOUT, "{}")))


def _description(experiment: Any, about: dict[str, Any], tables: dict[str, str]) -> str:
    shipped = next(
        (p for p in packaged("conf", "experiment").glob("*.yaml") if p.stem == experiment.name), None
    )
    usual = yaml.safe_load(shipped.read_bytes())["question"] if shipped else _QUESTIONS.get(experiment.name)
    command = f"skewd run experiment={experiment.name}" if shipped else about["command"]
    named = listing(f"[{place}]({address})" for place, address in tables.items())
    paragraphs = [
        markdown(about["question"] or usual or _QUESTIONS["custom"]),
        as_code(command),
        f"The paper's {named} {'show' if tables.keys() - {next(iter(tables))} else 'shows'} its runs."
        if tables
        else "It feeds none of the paper's tables.",
        f"[Show the results as columns]({link([experiment.experiment_id], _RESULTS)})"
        if about["metrics"]
        else "",
    ]
    return "\n\n".join(filter(None, paragraphs))


def as_code(command: str) -> str:
    return f"    {' '.join(command.splitlines())}" if command else ""


def _in_order(places: Iterable[str]) -> list[str]:
    return sorted(places, key=lambda place: (place.startswith("Figure"), int(place.split()[1])))
