"""Running a sweep to its answer: one table in the terminal, and the same as files with a plot."""

from collections.abc import Mapping
from pathlib import Path

from skewd.experiments.progress import console
from skewd.files import make_folder, write_atomically
from skewd.report.document import Table
from skewd.report.formats import table_files
from skewd.studies.launch import Study
from skewd.studies.scores import Scores, score_points
from skewd.studies.tables import NAME, print_table, scores_csv, summary_table

Files = Mapping[str, str | bytes]


def answer(study: Study) -> int:
    """Return the exit status."""
    sweep = study.sweep
    if sweep.is_multirun:
        make_folder(sweep.folder)
    with study:
        points = [(finished.results, point.values) for point, finished in study.run()]
        scores = score_points(points, sweep.keys, sweep.points[0].config["metric"])
        table = summary_table(scores)
        print_table(table, scores.is_sample)
        if sweep.is_multirun and table.rows:
            study.ending.files = summary_files(scores, table)
            save(study.ending.files, sweep.folder)
    return study.status()


def summary_files(scores: Scores, table: Table, highlighted: tuple[str, ...] = ()) -> Files:
    from skewd.studies.plots import summary_plots  # slow to import

    files = {f"{NAME}.csv": scores_csv(scores.frame)} | table_files(table, scores.is_sample)
    return files | summary_plots(scores, highlighted)


def save(files: Files, folder: Path) -> None:
    for name, content in files.items():
        write_atomically(folder / name, content)
    console.print(f"The plot is {folder / NAME}.png. Beside it are {NAME}.pdf, .csv, .md and .tex.")
