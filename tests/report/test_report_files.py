"""The written report, through ``skewd report``."""

import csv
import io
import re
import shutil
import subprocess
from html.parser import HTMLParser

import numpy as np
import pytest
from markdown_it import MarkdownIt
from PIL import Image

from skewd.cli.main import main
from skewd.report import build
from skewd.report.contents import compose_report
from skewd.report.document import SAMPLE_MARK, Picture, anchor
from skewd.report.formats import first_line, report_files
from skewd.report.measures import Measures
from skewd.tracking.tracker import Tracker

METHOD = "=SkewD-LL [size=8] <b>a|b</b> *c* `d` $e_{f}^2$ 5% & #1 \\relax ~ü中"
DATASET = "[LSs] SN(3) n=500 <i>"
ERROR = (
    "ValueError: <class 'x'> at C:\\data_1 is 100% {wrong}, see [this](http://localhost) and then some more"
)


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.texts, self.links = set(), [], []
        self.feed(source)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data.strip())


@pytest.fixture(scope="module")
def results(pair_run, graph_run, results_of):
    runs = [
        pair_run("SkewD-LL", "LSs(1.750)", 30),
        pair_run(METHOD, DATASET, n=2, score=[1, np.nan], error=["", ERROR]),
        *(pair_run(f"variant {number}", "AN", n=2) for number in range(20)),
    ]
    found = results_of(*runs, overrides=[f"method.name={METHOD}"], missing={"Cha": "Set MIRROR_<dir>."})
    found.update(results_of(graph_run("SkewD-MV", "ER6", [2, 3]), name="graphs"))
    return found


@pytest.fixture(scope="module")
def folder(results, tmp_path_factory):
    root = tmp_path_factory.mktemp("project")
    results.save(root / "reports" / "results")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(root)
        assert main(["report"]) == 0
    return root / "reports"


@pytest.fixture
def built(monkeypatch):
    """Record the builds that the command asks for, in place of drawing them."""
    calls = []
    monkeypatch.setattr(build, "build_report", lambda *arguments: calls.append(arguments))
    return calls


def test_every_table_and_figure_of_the_paper_is_written(folder):
    for suffix in ("md", "csv", "tex"):
        assert sorted(int(p.name[6:8]) for p in folder.glob(f"tables/table-*.{suffix}")) == list(range(1, 17))
    for suffix in ("png", "pdf"):
        assert sorted(int(p.name[7]) for p in folder.glob(f"figures/figure-*.{suffix}")) == list(range(1, 10))


def test_no_pdf_has_a_type_3_font(folder):
    pdfs = [path.read_bytes() for path in folder.glob("figures/*.pdf")]
    assert all(b"/CIDFontType2" in pdf and b"/Type3" not in pdf for pdf in pdfs)


def test_the_replication_shows_none_of_our_own_methods(pair_run, graph_run, results_of):
    results = results_of(pair_run("SkewD-LL", "AN"), pair_run("SkewD-Auto", "AN"))
    results.update(results_of(graph_run("SkewD-Search", "ER6", [2, 3]), name="graphs"))
    replication, ours = (
        repr([block for section in part.sections for block in section.blocks])
        for part in compose_report(results).parts
    )
    for method in ("SkewD-Auto", "SkewD-Search"):
        assert (method in replication, method in ours) == (False, True)


def test_the_page_is_self_contained_and_names_stay_text(folder):
    page = Page((folder / "report.html").read_text("utf-8"))
    assert all(link.startswith(("data:", "#")) for link in page.links)
    assert {METHOD, DATASET, ERROR} <= set(page.texts)
    assert [text for text in page.texts if "MIRROR_" in text] == ["Not run: Cha. Set MIRROR_<dir>."]
    assert not any("SAMPLE" in text for text in page.texts)


def test_the_markdown_keeps_names_as_text_and_its_links_exist(folder):
    renderer = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    page = Page(renderer.render((folder / "README.md").read_text("utf-8")))
    assert {METHOD, DATASET, ERROR, "70.0 ≠", "not run (81)"} <= set(page.texts)
    assert all((folder / link).exists() for link in page.links if not link.startswith("#"))


def test_a_csv_has_ours_the_papers_and_the_comparison(folder):
    def first_rows(name):
        return list(csv.DictReader(io.StringIO((folder / "tables" / name).read_text("utf-8"))))

    row = first_rows("table-05-skew-accuracy.csv")[0]
    assert [row[f"LSs(1.750){part}"] for part in ("", " (paper)", " (differs)")] == ["70.0", "100", "yes"]
    assert first_rows("further-pairs.csv")[-1]["Method"] == f"'{METHOD}"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_latex_of_all_tables_compiles(folder, tmp_path):
    tables = shutil.copytree(folder / "tables", tmp_path / "tables")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "all-tables.tex"]
    done = subprocess.run(command, cwd=tables, capture_output=True, text=True, errors="replace", check=False)
    assert done.returncode == 0, done.stdout[-2000:]
    assert "Overfull" not in done.stdout
    inputs = re.findall(r"\\input\{(.*)\}", (tables / "all-tables.tex").read_text())
    assert {*inputs, "all-tables"} == {path.stem for path in tables.glob("*.tex")}


def test_a_second_build_gives_the_same_bytes_and_drops_stale_tables(folder, results, tmp_path):
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables" / "further-graphs.csv").write_text("from an earlier sweep")
    build.build_report(results, tmp_path)
    written = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert all(path.read_bytes() == (folder / path.relative_to(tmp_path)).read_bytes() for path in written)
    assert not any(b"CreationDate" in path.read_bytes() for path in written)


def test_a_sample_is_marked_in_every_file(pair_run, results_of):
    report = compose_report(results_of(pair_run("SkewD-LL", "LSs(1.750)", 1, n=2), scale="sample"))
    texts = {name: text for name, text in report_files(report).items() if isinstance(text, str)}
    assert [name for name, text in texts.items() if "SAMPLE" not in text] == []
    assert SAMPLE_MARK in texts["report.html"]
    assert "reproduced" not in texts["README.md"]
    for picture in report.blocks(Picture):
        top = np.asarray(Image.open(io.BytesIO(picture.png)).convert("RGB"), int)[:40]
        assert (np.abs(top - [0xD5, 0x5E, 0]).max(axis=2) < 25).mean() > 0.1, picture.name


def test_the_summary_counts_what_differs(results):
    summary = " ".join(line.text for line in compose_report(results).headlines)
    assert "5 of 7 values agree" in summary
    assert "know none for 2" in summary


def test_every_marked_cell_links_to_a_heading(folder):
    html = (folder / "report.html").read_text("utf-8")
    marked = re.findall(r'<td class="differs">(?:<a href="#([^"]*)")?', html)
    assert marked
    assert set(marked) | set(re.findall(r'href="#([^"]*)"', html)) <= set(re.findall(r' id="([^"]*)"', html))
    markdown = (folder / "README.md").read_text("utf-8")
    headings = {anchor(title) for title in re.findall(r"^#+ (.*)", markdown, re.MULTILINE)}
    assert set(re.findall(r"\]\(#([^)]*)\)", markdown)) <= headings
    table = (folder / "tables" / "table-05-skew-accuracy.md").read_text("utf-8")
    assert "[**70.0 ≠**](../README.md#no-cause-is-known)" in table


@pytest.mark.parametrize("holds", ["report", "results"])
def test_a_sample_never_replaces_a_full_run(results, pair_run, results_of, tmp_path, capsys, holds):
    if holds == "report":
        (tmp_path / "README.md").write_text(first_line(is_sample=False) + "\n")
    else:
        results.save(tmp_path / "results")
    results_of(pair_run("CAM", "AN"), scale="sample").save(tmp_path / "sample")
    assert main(["report", "--results", str(tmp_path / "sample")]) == 2
    assert "a sample must not replace" in capsys.readouterr().err
    assert not (tmp_path / "report.html").exists()


def test_someone_elses_readme_is_kept(folder, tmp_path, capsys):
    (tmp_path / "README.md").write_text("# My project\n")
    assert main(["report", "--results", str(folder / "results"), "--to", str(tmp_path)]) == 2
    assert "is not a report's" in capsys.readouterr().err
    assert (tmp_path / "README.md").read_text() == "# My project\n"


def test_results_are_looked_for_in_order(results, built, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["report"]) == 2
    assert "skewd replicate" in capsys.readouterr().err
    for place in ("outputs/sample", "outputs/full", "reports"):
        results.save(tmp_path / place / "results")
        assert main(["report"]) == 0
        assert built[-1][1].as_posix() == place


def test_runs_are_read_from_mlflow_through_a_filter(pair_run, results_of, built, tmp_path, capsys):
    Tracker(tmp_path).log(results_of(pair_run("CAM", "AN", 4), pair_run("ROCHE", "AN")))
    command = ["report", "--mlflow", "--output", str(tmp_path), "--filter"]
    assert main([*command, "tags.`skewd.method` = 'CAM'"]) == 0
    ((found, destination),) = built
    pairs = Measures(found, "pair")
    assert (list(pairs.runs), pairs.mean("CAM", ["AN"]), destination) == (
        [("CAM", "AN")],
        96,
        tmp_path / "report",
    )
    assert main([*command, "no filter at all"]) == 2
    assert "filter" in capsys.readouterr().err


def test_a_sweeps_rows_and_reused_results_are_found_in_the_markdown(pair_run, results_of):
    results = results_of(pair_run("SkewD-LL [method.skewd.location_size=6]", "_mine_"))
    results.experiments["made_up"]["origins"] = [{"method": "method", "reused": True}]
    text = report_files(compose_report(results))["README.md"]
    assert r"| SkewD-LL \[method.skewd.location_size=6\] | \_mine\_ |" in text
    assert "were reused from other or unrecorded code" in text
