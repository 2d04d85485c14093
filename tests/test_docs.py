"""The manual's Python examples run, and its links lead somewhere."""

import json
import os
import re
from pathlib import Path

import pytest

import skewd

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    "page", ["README.md", *(f"docs/{name}.md" for name in ("method", "graphs", "pairs", "rows", "effects"))]
)
def test_python_examples_run(page, monkeypatch, capsys):
    if page == "docs/effects.md" and not os.environ.get("SKEWD_REQUIRE_DOWHY"):
        pytest.importorskip("dowhy", reason="install dowhy, as docs/effects.md says")
    monkeypatch.chdir(ROOT)
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    exec(code, {})
    printed = capsys.readouterr().out
    assert all(shown in printed for shown in re.findall(r"print\(.*  # (.*)", code))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        assert not anchor or anchor in anchors(path)


def test_the_readme_lists_every_page():
    listed = re.findall(r"\]\(docs/(\w+\.\w+)\)", (ROOT / "README.md").read_text(encoding="utf-8"))
    assert set(listed) == {
        page.name for page in (ROOT / "docs").glob("*.*") if page.suffix in (".md", ".ipynb")
    }


def test_the_api_page_lists_the_public_names():
    cells = re.findall(r"^\| (`.*?) \|", (ROOT / "docs/api.md").read_text(encoding="utf-8"), re.MULTILINE)
    assert sorted(re.findall(r"\w+", " ".join(cells))) == sorted(skewd.__all__)


def test_the_notebook_is_stored_without_outputs():
    cells = json.loads((ROOT / "docs/notebook.ipynb").read_text(encoding="utf-8"))["cells"]
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    assert code
    assert all(cell["outputs"] == [] and cell["execution_count"] is None for cell in code)
