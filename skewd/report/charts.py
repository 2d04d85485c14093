"""The figures that show results."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.lines import Line2D

from skewd.arrays import FloatArray
from skewd.experiments.metrics import decision_rate_curve
from skewd.present.canvas import BLUE, GREEN, GREY, ORANGE, PINK, SAND, SKY
from skewd.report import paper
from skewd.report.comparisons import Comparison
from skewd.report.document import NOT_RUN, Picture, listing
from skewd.report.drawing import drawing, mark_if_empty, render
from skewd.report.measures import Measures

_NOT_FOR_LOCATION_SCALE = ("CAM", "RESIT", "IGCI", "IGCI-G")
#: Each panel's title and metrics, and how far its axes reach at least.
_PANELS = (
    ("Accuracy, %", ("accuracy", "oriented"), 100.0),
    ("AUDRC, %", ("audrc",), 100.0),
    ("SHD and SID", ("shd", "sid"), 1.0),
    ("Precision, recall and F1", ("precision", "recall", "f1"), 1.0),
)
_CURVES = {
    "SkewD-LL": BLUE,
    "SkewD-IT": SKY,
    "ROCHE": ORANGE,
    "LOCI-LL": PINK,
    "LOCI-IT": SAND,
    "GRCI": GREEN,
}


def accuracy_chart(pairs: Measures) -> Picture:
    methods = paper.PAIR_METHODS
    colours = dict.fromkeys(_NOT_FOR_LOCATION_SCALE, "#c8c8c8") | dict.fromkeys(("SkewD-LL", "SkewD-IT"), SKY)
    with drawing(11, 6) as figure:
        for axes, dataset in zip(figure.subplots(2, 3).flat, paper.SKEW_CLASSES, strict=True):
            ours = [pairs.mean(method, [dataset]) for method in methods]
            theirs = [p.value if (p := paper.printed(m, dataset, "accuracy")) else np.nan for m in methods]
            places = np.arange(len(methods))
            axes.barh(places, np.nan_to_num(ours), color=[colours.get(method, SAND) for method in methods])
            for place, method in enumerate(methods):
                if interval := pairs.accuracy_interval(method, dataset):
                    axes.hlines(place, interval.low, interval.high, color="black", linewidth=1)
                else:
                    axes.text(1, place, NOT_RUN, va="center", color=GREY, fontsize=8)
            axes.plot(theirs, places, "D", markersize=4, markerfacecolor="white", color="black", zorder=3)
            axes.set(
                title=dataset, xlim=(0, 103), ylim=(len(methods) - 0.4, -0.6), xticks=[0, 50, 100], yticks=[]
            )
            if dataset in (paper.ADDITIVE[0], paper.LOCATION_SCALE[0]):
                axes.set_yticks(places, methods)
        figure.supxlabel(
            "Accuracy in %. Bars and 95 % intervals: this replication. Diamonds: the paper.", fontsize=9
        )
        files = render(figure, pairs.is_sample)
    return Picture(
        "figure-2-accuracy",
        "Figure 2. Accuracy on the skew-noise classes",
        "SkewD is blue. Orange baselines model location-scale noise; grey ones do not. The intervals are "
        "Wilson's.",
        *files,
    )


def decision_rates(pairs: Measures) -> Picture:
    synthetic = [d for d in paper.BENCHMARKS if d != paper.TUE and d in pairs.datasets()]
    groups = {"ANs classes": paper.ADDITIVE, "LSs classes": paper.LOCATION_SCALE}
    groups_of_sets: dict[str, Sequence[str]] = {
        **groups,
        "Synthetic benchmarks": synthetic,
        "Tübingen": [paper.TUE],
    }
    rates = np.linspace(0.01, 1, 100)
    with drawing(11, 3.4) as figure:
        for axes, (title, datasets) in zip(figure.subplots(1, 4), groups_of_sets.items(), strict=True):
            for method in _CURVES:
                if datasets and len(pairs.shared([method], datasets)) == len(datasets):
                    curves = [_accuracy_at(pairs, method, dataset, rates) for dataset in datasets]
                    axes.plot(100 * rates, np.mean(curves, axis=0), **_line(method))
            axes.set(title=title, xlabel="decision rate, %", xlim=(0, 100), xticks=[0, 50, 100])
            lowest = min([95.0, *(float(np.min(line.get_ydata())) for line in axes.lines)])
            margin = (100 - lowest) / 25
            axes.set_ylim(lowest - margin, 100 + margin)
            mark_if_empty(axes)
        figure.axes[0].set_ylabel("accuracy, %")
        keys = [Line2D([], [], label=method, **_line(method)) for method in _CURVES]
        figure.legend(handles=keys, loc="outside lower center", ncols=len(keys))
        files = render(figure, pairs.is_sample)
    return Picture(
        "decision-rates",
        "Decision-rate curves",
        "The accuracy among a method's surest decisions, as more of them are included. Each curve is the "
        "mean of the curves of its data sets, and Tübingen is weighted and uncut. The vertical axes differ."
        + (f" The synthetic benchmarks are {listing(synthetic)}." if synthetic else ""),
        *files,
    )


def against_paper(compared: Sequence[Comparison], is_sample: bool) -> Picture:
    kinds = ((GREY, "o", "other methods"), (BLUE, "o", "SkewD"), (ORANGE, "X", "beyond sampling error"))
    with drawing(11, 3.3) as figure:
        for axes, (title, metrics, least_top) in zip(figure.subplots(1, len(_PANELS)), _PANELS, strict=True):
            shown = [found for found in compared if found.metric in metrics]
            points = np.array([(float(found.cell.paper), float(found.cell.ours)) for found in shown]).reshape(
                -1, 2
            )
            kind_of = np.array(
                [2 if found.cell.differs else found.method.startswith("SkewD") for found in shown]
            )
            for kind, (colour, marker, _) in enumerate(kinds):
                if len(chosen := points[kind_of == kind]):
                    axes.plot(*chosen.T, marker, color=colour, markersize=5.5, markeredgewidth=0, alpha=0.75)
            mark_if_empty(axes)
            top = points.max(initial=least_top)
            limits = (-0.03 * top, 1.03 * top)
            axes.plot(limits, limits, color="black", linewidth=0.6, zorder=0)
            axes.set(title=title, xlabel="the paper", xlim=limits, ylim=limits)
        figure.axes[0].set_ylabel("this replication")
        handles = [Line2D([], [], color=c, marker=m, linestyle="none", label=text) for c, m, text in kinds]
        figure.legend(handles=handles[:2] if is_sample else handles, loc="outside lower center", ncols=3)
        files = render(figure, is_sample)
    return Picture(
        "ours-against-paper",
        "Our values against the paper's",
        "One point for each method, data set and metric.",
        *files,
    )


def _line(method: str) -> dict[str, Any]:
    """Curves often coincide at 100 %, so the baselines' are dashed and SkewD's are wide."""
    is_skewd = method.startswith("SkewD")
    return {
        "color": _CURVES[method],
        "linestyle": "-" if is_skewd else "--",
        "linewidth": 2.2 if is_skewd else 1.3,
    }


def _accuracy_at(pairs: Measures, method: str, dataset: str, rates: FloatArray) -> FloatArray:
    items = pairs.runs[method, dataset]
    weights, accuracies = decision_rate_curve(items["score"], items["weight"])
    return np.interp(rates, np.cumsum(weights) / weights.sum(), accuracies)
