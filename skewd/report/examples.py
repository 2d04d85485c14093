"""The figures that show data and fits. They depend on no results, so a process draws them once."""

from functools import cache
from importlib import import_module
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from scipy.stats import gaussian_kde, norm

from skewd.arrays import FloatArray, standardise
from skewd.datasets.items import Pair
from skewd.datasets.skew_noise import skew_noise_classes
from skewd.model.regressor import SkewNormalRegressor
from skewd.present.canvas import BLUE, GREY, ORANGE
from skewd.report import paper
from skewd.report.document import Picture, listing
from skewd.report.drawing import drawing, render
from skewd.stats.hsic import hsic_test

_BAND = (0.025, 0.975)
_NUMBERS = (paper.EXAMPLE_PAIR, paper.EXAMPLE_PAIR + 1)


class _Fit(NamedTuple):
    method: str
    names: tuple[str, str]  # of the predictor and the response
    predictor: FloatArray
    response: FloatArray
    mean: FloatArray
    band: FloatArray  # of shape (n, 2)
    residuals: FloatArray
    hsic: float
    pvalue: float


class _Example(NamedTuple):
    number: int
    forward: list[_Fit]  # of each method
    backward: list[_Fit]

    @property
    def outcome(self) -> str:
        fits = zip(self.forward, self.backward, strict=True)
        right = [causal.method for causal, reverse in fits if causal.hsic < reverse.hsic]
        return f"only {right[0]} is right" if len(right) == 1 else f"both are {'right' if right else 'wrong'}"

    @property
    def title(self) -> str:
        return f"Pair {self.number}: {self.outcome}"


@cache
def fit_pictures(is_sample: bool) -> tuple[Picture, Picture]:
    """Figures 1 and 3: LOCI and SkewD on the paper's example and the next pair, in one direction and in both."""
    examples = [_example(number) for number in _NUMBERS]
    with drawing(11, 5.4) as figure:
        for panel, example in zip(
            figure.subfigures(1, len(examples), squeeze=False).flat, examples, strict=True
        ):
            _draw_fits(panel, example.title, example.forward)
        one = render(figure, is_sample)
    with drawing(11, 10) as figure:
        for panel, example in zip(
            figure.subfigures(len(examples), squeeze=False).flat, examples, strict=True
        ):
            _draw_fits(panel, example.title, example.forward + example.backward)
        both = render(figure, is_sample)
    subject = f"LOCI and SkewD on pairs {listing(map(str, _NUMBERS))} of {paper.EXAMPLE_CLASS}"
    outcomes = (
        f"The paper shows only pair {paper.EXAMPLE_PAIR}, and has LOCI wrong on it. In our fits, "
        f"{', and '.join(f'{example.outcome} on pair {example.number}' for example in examples)}."
    )
    return (
        Picture(
            "figure-1-example",
            f"Figure 1. {subject}, in the causal direction",
            "Above, the standardised data with each fitted mean and central 95 % band. Below, the standardised "
            f"residuals with contours of their density, and their HSIC with the cause. {outcomes}",
            *one,
        ),
        Picture(
            "figure-3-example-both",
            f"Figure 3. {subject}, in both directions",
            f"X is the cause. Independence testing picks the direction with the smaller HSIC statistic. {outcomes}",
            *both,
        ),
    )


@cache
def scatter_pictures(is_sample: bool) -> tuple[Picture, ...]:
    """Figures 4 to 9: four pairs of each skew-noise class."""
    pictures, half = [], paper.PAIRS_PER_NOISE
    for place, (name, pairs) in enumerate(_classes().items(), start=4):
        numbers = (half + 1, half + 2, 1, 2) if len(pairs) > half else (1, 2, 3, 4)
        with drawing(11, 2.5) as figure:
            for axes, number in zip(figure.subplots(1, 4), numbers, strict=True):
                _points(axes, *_oriented(pairs[number - 1]), BLUE)
                axes.set(
                    title=f"{name}, pair {number}: {'skew-normal' if number > half else 'GNO'}",
                    xlabel="cause",
                )
            figure.axes[0].set_ylabel("effect")
            files = render(figure, is_sample)
        pictures.append(
            Picture(
                f"figure-{place}-{name[:3].lower()}-{name[4:-1].replace('-', 'minus-').replace('.', '')}",
                f"Figure {place}. Pairs of {name}",
                "The first pairs of each noise, drawn again from the authors' seed.",
                *files,
            )
        )
    return tuple(pictures)


@cache
def _classes() -> dict[str, list[Pair]]:
    return {d.name: [item for item in d.items if isinstance(item, Pair)] for d in skew_noise_classes()}


def _oriented(pair: Pair) -> tuple[FloatArray, FloatArray]:
    return (pair.x, pair.y) if pair.x_is_cause else (pair.y, pair.x)


@cache
def _example(number: int) -> _Example:
    cause, effect = map(standardise, _oriented(_classes()[paper.EXAMPLE_CLASS][number - 1]))
    return _Example(number, _fits(cause, effect, ("X", "Y")), _fits(effect, cause, ("Y", "X")))


def _fits(x: FloatArray, y: FloatArray, names: tuple[str, str]) -> list[_Fit]:
    mean, std = import_module("skewd.baselines.loci").Loci().fit_direction(x, y)
    column = x[:, np.newaxis]
    model = SkewNormalRegressor().fit(column, y)
    fits = []
    for method, centre, spread, band in (
        ("LOCI", mean, std, mean[:, np.newaxis] + np.outer(std, norm.ppf(_BAND))),
        ("SkewD", model.predict(column), model.predict_std(column), model.predict_quantile(column, _BAND)),
    ):
        residuals = (y - centre) / spread
        test = hsic_test(x, residuals)
        fits.append(_Fit(method, names, x, y, centre, band, residuals, test.statistic, test.pvalue))
    return fits


def _points(axes: Axes, x: FloatArray, y: FloatArray, colour: str) -> None:
    axes.plot(x, y, linestyle="none", marker="o", markersize=2, markeredgewidth=0, color=colour, alpha=0.55)
    axes.locator_params(nbins=4)


def _draw_fits(panel: SubFigure, title: str, fits: list[_Fit]) -> None:
    panel.suptitle(title, weight="bold")
    for (top, bottom), fit in zip(panel.subplots(2, len(fits)).T, fits, strict=True):
        colour, x = BLUE if fit.method == "SkewD" else ORANGE, fit.predictor
        order = np.argsort(x)
        _points(top, x, fit.response, GREY)
        top.set_ylim(top.get_ylim())  # a band may fan out where there are few points
        top.fill_between(x[order], *fit.band[order].T, color=colour, alpha=0.2, linewidth=0)
        top.plot(x[order], fit.mean[order], color=colour)
        top.set(title=f"{fit.method}, {' → '.join(fit.names)}", ylabel=fit.names[1])

        _points(bottom, x, fit.residuals, GREY)
        grid = np.meshgrid(
            *(np.linspace(low, high, 45) for low, high in (bottom.get_xlim(), bottom.get_ylim()))
        )
        density = gaussian_kde([x, fit.residuals])(np.reshape(grid, (2, -1))).reshape(grid[0].shape)
        levels = density.max() * np.array([0.04, 0.15, 0.4, 0.7])
        bottom.contour(*grid, density, levels=levels, colors=colour, linewidths=1)
        bottom.set(title=f"HSIC {fit.hsic:.3g}, p = {fit.pvalue:.2g}", xlabel=fit.names[0], ylabel="residual")
        top.set_xlim(bottom.get_xlim())
