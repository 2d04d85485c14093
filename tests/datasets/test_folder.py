import pytest

from skewd.cli.main import main
from skewd.datasets.folder import load_folder
from skewd.errors import InputError
from skewd.experiments.config import compose_config
from skewd.experiments.results import Results
from skewd.experiments.runner import run_experiment
from skewd.report.further import further_tables
from skewd.report.measures import Measures

TABLE = "a,b,c\n" + "".join(f"{row % 3},{row % 3 + row / 100},{row * 7 % 11}\n" for row in range(60))
PAIRS = {"labels.csv": "file,cause,effect,weight\nt.csv,a,b,3\nt.csv,c,a,1\n", "t.csv": TABLE}
GRAPHS = {"labels.csv": "file,edges\nt.csv,e.csv\n", "t.csv": TABLE, "e.csv": "effect,cause\nb,c\n"}


def write(folder, files):
    folder.mkdir(exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def test_pairs_keep_their_files_order_and_lose_only_incomplete_rows(tmp_path):
    table = "\ufeffa, b,c,site\r\n1,2,3,north\r\n4,NA,6,\r\n\r\n7,8,9,south\r\n"
    dataset = load_folder(write(tmp_path / "Tue", PAIRS | {"t.csv": table}))
    found = [(p.number, list(p.x), list(p.y), p.x_is_cause, p.weight) for p in dataset.items]
    assert found == [(1, [1, 7], [2, 8], True, 3), (2, [1, 4, 7], [3, 6, 9], False, 1)]
    assert (dataset.name, dataset.note) == ("Folder Tue", "incomplete rows were left out (1 in all)")


def test_edges_point_from_row_to_column(tmp_path):
    (graph,) = load_folder(write(tmp_path, GRAPHS)).items
    assert graph.truth.tolist() == [[0, 0, 0], [0, 0, 0], [0, 1, 0]]
    assert graph.table[1].tolist() == [1, 1.01, 7]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({}, "labels.csv cannot be read"),
        ({"labels.csv": ""}, "labels.csv is empty"),
        ({"labels.csv": "file;cause;effect\n"}, "labels.csv needs either"),
        ({"labels.csv": "file,cause,effect,edges\n"}, "labels.csv needs either"),
        ({"labels.csv": "file,edges\n"}, "labels.csv lists nothing"),
        ({"labels.csv": "file,cause,effect\nt.csv,a,\n"}, "labels.csv, line 2: 'effect' is empty"),
        ({"labels.csv": "file,cause,effect\nt.csv,a,a\n"}, "line 2: 'a' is both"),
        ({"labels.csv": "file,cause,effect,weight\nt.csv,a,b,0\n"}, "line 2: the weight"),
        ({"labels.csv": "file,cause,effect\ngone.csv,a,b\n"}, "gone.csv cannot be read"),
        (PAIRS | {"t.csv": "a,c\n1,2\n"}, "t.csv has no column 'b'"),
        (PAIRS | {"t.csv": "a,a,b\n1,2,3\n"}, "t.csv has more than one column 'a'"),
        (PAIRS | {"t.csv": "a,b\n\n1,low\n"}, "t.csv, line 3: 'low' in column 'b' is not a number"),
        (PAIRS | {"t.csv": "a,b\n1,5,2\n"}, "t.csv, line 2: 3 cells"),
        (PAIRS | {"t.csv": "a,b\n1,\n"}, "t.csv has no row with"),
        (PAIRS | {"t.csv": "a,b\n"}, "t.csv has no row with"),
        (PAIRS | {"t.csv": b"a,b\xff\n"}, "t.csv is not CSV in UTF-8"),
        (GRAPHS | {"t.csv": ",b,c\n1,2,3\n"}, "t.csv has a column without a name"),
        (GRAPHS | {"t.csv": "b;c\n1;2\n"}, "t.csv has one column"),
        (GRAPHS | {"e.csv": "cause,effect\na,z\n"}, "e.csv, line 2: 'z' is not a column of t.csv"),
        (GRAPHS | {"e.csv": "cause,effect\na,a\n"}, "e.csv, line 2: 'a' is both"),
        (GRAPHS | {"e.csv": "a,b\n"}, "e.csv has no column 'cause'"),
    ],
)
def test_a_fault_names_the_file_and_the_cause(tmp_path, files, message):
    with pytest.raises(InputError, match=message):
        load_folder(write(tmp_path, files))


@pytest.mark.parametrize(
    ("overrides", "message"),
    [([], "dataset.folder.path=DIR"), (["dataset.folder.path=2024"], "2024 is not a folder")],
)
def test_the_command_asks_for_a_folder(tmp_path, monkeypatch, capsys, overrides, message):
    monkeypatch.chdir(tmp_path)
    assert main(["run", "dataset=folder", "method=igci", "tracking=none", *overrides]) == 2
    assert message in capsys.readouterr().err


def test_pairs_and_graphs_reach_the_report_even_from_one_table(tmp_path):
    results = Results()
    for name, files, method in (("<b>Tue $1", PAIRS, "fewer_values"), ("Sachs", GRAPHS, "cam_graph")):
        data = ["dataset=folder", f"dataset.folder.path='{write(tmp_path / name, files)}'"]
        run = [f"method={method}", f"name={method}", f"output='{tmp_path}'", "engine.workers=1"]
        results.update(run_experiment(compose_config([*data, *run])).results)
    results.save(tmp_path / "results")
    stored = Results.load(tmp_path / "results")
    on_pairs, on_graphs = further_tables(Measures(stored, "pair"), Measures(stored, "graph"))
    assert [[cell.ours for cell in row.cells[:3]] for row in on_pairs.rows] == [
        ["Folder <b>Tue $1", "2", "75.0"]
    ]
    assert {row.cells[0].ours for row in on_graphs.rows} == {"Folder Sachs"}
