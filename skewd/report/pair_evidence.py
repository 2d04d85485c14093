"""The evidence on each of the paper's claims about pairs, in the order of ``claims``."""

from skewd.methods.variant import row_name
from skewd.report import paper
from skewd.report.ablations import GAUSSIAN
from skewd.report.cells import compared, mean_beside_paper
from skewd.report.checks import (
    LEAD,
    Check,
    Evidence,
    at_least,
    beats,
    falls,
    is_perfect,
    lead,
    ranked,
    require,
    values,
)
from skewd.report.document import Cell, listing
from skewd.report.measures import Measures
from skewd.report.paper import ADDITIVE, LOCATION_SCALE, SKEW_CLASSES
from skewd.report.uncertainty import differs

ROBUST = 95  # per cent
SIMG_LEAD = 5  # points
_CHANCE = 50  # per cent
_ACCURACY = "Accuracy in %"
_RULES = ("SkewD-LL", "SkewD-IT")
_MARGINALS = ("SkewD-LL", "SkewD-LL (KDE)")
_GAUSSIAN_NOISE = ("AN", "ANs", "LS", "LSs")


def only_perfect(pairs: Measures, _: Measures) -> Evidence:
    rival = ranked(pairs, paper.PAIR_METHODS[1:], SKEW_CLASSES)[0]
    checks = [
        Check(
            "SkewD-LL", values(pairs, "SkewD-LL", SKEW_CLASSES), is_perfect(pairs, "SkewD-LL", SKEW_CLASSES)
        ),
        Check(rival, values(pairs, rival, SKEW_CLASSES), not is_perfect(pairs, rival, SKEW_CLASSES)),
    ]
    return Evidence([_ACCURACY, *SKEW_CLASSES], checks)


def likelihood_leads(pairs: Measures, _: Measures) -> Evidence:
    on_additive = lead(pairs, *_RULES, ADDITIVE).value
    on_scaled = lead(pairs, *_RULES, LOCATION_SCALE).value
    checks = [
        beats("All six classes", pairs, _RULES, SKEW_CLASSES),
        beats("ANs classes", pairs, _RULES, ADDITIVE)._replace(holds=None),
        beats("LSs classes", pairs, _RULES, LOCATION_SCALE)._replace(holds=on_scaled > max(on_additive, 0)),
    ]
    return Evidence([_ACCURACY, *_RULES, LEAD], checks)


def roche(pairs: Measures, _: Measures) -> Evidence:
    rival = ranked(pairs, ("LOCI-LL", "LOCI-IT", "QCCD", "GRCI"), SKEW_CLASSES)[0]
    is_ahead = lead(pairs, "ROCHE", rival, SKEW_CLASSES).value > 0
    checks = [
        Check(
            "ROCHE loses accuracy",
            values(pairs, "ROCHE", SKEW_CLASSES),
            falls(pairs, "ROCHE", LOCATION_SCALE),
        ),
        Check(f"{rival}, the best other, is behind", values(pairs, rival, SKEW_CLASSES), is_ahead),
    ]
    return Evidence([_ACCURACY, *SKEW_CLASSES], checks)


def loci_and_qccd(pairs: Measures, _: Measures) -> Evidence:
    checks = []
    for method in ("LOCI-LL", "LOCI-IT", "QCCD"):
        cells = values(pairs, method, SKEW_CLASSES)
        holds = falls(pairs, method, ADDITIVE) or falls(pairs, method, LOCATION_SCALE)
        if method == "QCCD":
            holds &= pairs.mean(method, LOCATION_SCALE[-1:]) < _CHANCE
        checks.append(Check(method, cells, holds))
    return Evidence([_ACCURACY, *SKEW_CLASSES], checks)


def additive_methods(pairs: Measures, _: Measures) -> Evidence:
    checks = []
    for method in ("CAM", "RESIT"):
        require(pairs, [method], SKEW_CLASSES)
        additive = pairs.mean(method, ADDITIVE)
        scaled = [found for name in LOCATION_SCALE if (found := pairs.estimate(method, name, "accuracy"))]
        drops = pairs.mean(method, LOCATION_SCALE) < additive and differs(scaled, [additive] * len(scaled))
        cells = [mean_beside_paper(pairs, method, classes) for classes in (ADDITIVE, LOCATION_SCALE)]
        checks.append(Check(method, cells, at_least(additive, ROBUST) and drops))
    return Evidence([_ACCURACY, "ANs classes", "LSs classes"], checks)


def carefl_falls(pairs: Measures, _: Measures) -> Evidence:
    cells = values(pairs, paper.CAREFL, LOCATION_SCALE)
    check = Check(paper.CAREFL, cells, falls(pairs, paper.CAREFL, LOCATION_SCALE))
    return Evidence([_ACCURACY, *LOCATION_SCALE], [check])


def carefl_is_weak(pairs: Measures, _: Measures) -> Evidence:
    bound = paper.carefl_bound().value
    checks = [
        Check(
            dataset,
            [*values(pairs, paper.CAREFL, [dataset]), compared(pairs, "CAREFL", dataset, "accuracy")],
            at_least(bound, pairs.mean(paper.CAREFL, [dataset])),
        )
        for dataset in ("SIM", paper.TUE)
    ]
    return Evidence([_ACCURACY, paper.CAREFL, "CAREFL, symmetric"], checks)


def second_place(pairs: Measures, _: Measures) -> Evidence:
    datasets = _obtained(pairs)
    others = ranked(pairs, [m for m in paper.PAIR_METHODS if m not in ("SkewD-IT", "ROCHE")], datasets)
    is_second = all(lead(pairs, other, "SkewD-IT", datasets).low <= 0 for other in others)
    checks = [
        beats("ROCHE", pairs, ("SkewD-IT", "ROCHE"), datasets)._replace(holds=None),
        beats(others[0], pairs, ("SkewD-IT", others[0]), datasets)._replace(holds=is_second),
    ]
    return Evidence([_ACCURACY, "SkewD-IT", "The rival", LEAD], checks, _scope(datasets))


def against_loci(pairs: Measures, _: Measures) -> Evidence:
    datasets = _obtained(pairs)
    checks = []
    for rule in ("LL", "IT"):
        methods = (f"SkewD-{rule}", f"LOCI-{rule}")
        checks.append(beats(f"{rule}, benchmarks", pairs, methods, datasets, clearly=False))
        checks.append(beats(f"{rule}, skew classes", pairs, methods, SKEW_CLASSES))
    return Evidence([_ACCURACY, "SkewD", "LOCI", LEAD], checks, _scope(datasets))


def independence_leads(pairs: Measures, _: Measures) -> Evidence:
    datasets = _obtained(pairs)
    check = beats("Benchmarks", pairs, _RULES[::-1], datasets)
    return Evidence([_ACCURACY, *_RULES[::-1], LEAD], [check], _scope(datasets))


def simg(pairs: Measures, _: Measures) -> Evidence:
    rival = ranked(pairs, paper.PAIR_METHODS[1:], ["SIMG"])[0]
    ahead = beats("Ahead of all", pairs, ("SkewD-LL", rival), ["SIMG"], clearly=False)
    is_far_ahead = at_least(lead(pairs, "SkewD-LL", rival, ["SIMG"]).value, SIMG_LEAD)
    checks = [ahead, Check(f"By {SIMG_LEAD} points", [Cell("")] * len(ahead.cells), is_far_ahead)]
    return Evidence([_ACCURACY, "SkewD-LL", rival, LEAD], checks)


def gaussian_noise(pairs: Measures, _: Measures) -> Evidence:
    cells = values(pairs, "SkewD-LL", _GAUSSIAN_NOISE)
    check = Check("SkewD-LL", cells, is_perfect(pairs, "SkewD-LL", _GAUSSIAN_NOISE))
    return Evidence([_ACCURACY, *_GAUSSIAN_NOISE], [check])


def example_pattern(pairs: Measures, _: Measures) -> Evidence:
    datasets = [paper.EXAMPLE_CLASS]
    checks = [beats("Ahead of LOCI-IT", pairs, ("SkewD-IT", "LOCI-IT"), datasets)]
    notes = []
    gaussian = row_name("SkewD-IT", GAUSSIAN)
    if pairs.is_complete(gaussian, paper.EXAMPLE_CLASS):
        checks.append(beats("Ahead of itself with Gaussian noise", pairs, ("SkewD-IT", gaussian), datasets))
        without_skew = lead(pairs, gaussian, "LOCI-IT", datasets)
        notes.append(f"With Gaussian noise, SkewD-IT's lead over LOCI-IT is {without_skew.text()}.")
        if without_skew.low > 0 and not checks[-1].holds:
            notes.append(
                "So the lead does not come from modelling the skewness. We infer that it comes from penalised "
                "splines in place of LOCI's network."
            )
    else:
        notes.append("Whether the lead comes from the skewness needs the full experiment noise_models.")
    skewd, loci = (pairs.scores(method, paper.EXAMPLE_CLASS) > 0 for method in ("SkewD-IT", "LOCI-IT"))
    only_skewd = skewd & ~loci
    later = only_skewd.index[only_skewd & (only_skewd.index > paper.EXAMPLE_PAIR)]
    if len(later) and not only_skewd.get(paper.EXAMPLE_PAIR, default=True):
        notes.append(
            f"In our runs pair {paper.EXAMPLE_PAIR} is no such case. The next that is one is pair {later[0]:.0f}."
        )
    return Evidence(
        [f"{_ACCURACY} on {paper.EXAMPLE_CLASS}", "SkewD-IT", "The rival", LEAD], checks, " ".join(notes)
    )


def ecm(pairs: Measures, _: Measures) -> Evidence:
    checks = [
        beats(f"{rule}, {label}", pairs, (f"CMA-ES+ECM-{rule}{row}", f"CMA-ES-{rule}{row}"), LOCATION_SCALE)
        for label, row in (("with the floor", ""), ("without it", " (no floor)"))
        for rule in ("LL", "IT")
    ]
    return Evidence([_ACCURACY, "With ECM", "CMA-ES alone", LEAD], checks)


def gaussian_marginals(pairs: Measures, _: Measures) -> Evidence:
    groups = {"Skew classes": SKEW_CLASSES, "SIMG": ("SIMG",), listing(_GAUSSIAN_NOISE): _GAUSSIAN_NOISE}
    checks = [beats(label, pairs, _MARGINALS, datasets) for label, datasets in groups.items()]
    return Evidence([_ACCURACY, "Gaussian", "KDE", LEAD], checks)


def kde_marginals(pairs: Measures, _: Measures) -> Evidence:
    checks = [
        beats(dataset, pairs, _MARGINALS[::-1], [dataset], clearly=False) for dataset in paper.OTHER_CAUSES
    ]
    checks.append(beats("Mean", pairs, _MARGINALS[::-1], paper.OTHER_CAUSES))
    return Evidence([_ACCURACY, "KDE", "Gaussian", LEAD], checks)


def _obtained(pairs: Measures) -> list[str]:
    return [dataset for dataset in paper.BENCHMARKS if dataset in pairs.datasets()] or list(paper.BENCHMARKS)


def _scope(datasets: list[str]) -> str:
    return f"Both our means and the paper's are over the {len(datasets)} benchmarks that ran."
