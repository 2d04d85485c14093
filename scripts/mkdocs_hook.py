"""Build the site from pages that are written to be read in the repository. ``mkdocs.yml`` names this hook.

In the site, the files of ``docs/`` stand at the top, beside whatever they link to elsewhere in the repository.
"""

import posixpath
import re
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page
from nbclient import NotebookClient
from pymdownx.slugs import slugify
from traitlets.config import Config

import skewd

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"
NOTEBOOK = DOCS / "notebook.ipynb"
#: The path of a relative Markdown link, without its anchor.
LINK = re.compile(r"(?<=\]\()(?![a-z]+:)[^)#\s]+")
#: A browser shows these as text only under a name that ends in .txt.
PLAIN_TEXT = {"", ".cff", ".py", ".toml", ".yaml"}


def on_config(config: MkDocsConfig) -> None:
    """Name anchors as git hosts do, so that one link serves both."""
    config.mdx_configs["toc"]["slugify"] = slugify(case="lower")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the executed notebook, and the files outside ``docs/`` that the pages link to."""
    files.append(File.generated(config, site_path(NOTEBOOK), content=notebook_page()))
    for path in linked_files():
        if path.is_dir():
            file = File.generated(config, site_path(path), content=folder_page(path))
        else:
            file = File.generated(config, site_path(path), abs_src_path=str(path))
        if path.parent != ROOT:
            file.inclusion = InclusionLevel.NOT_IN_NAV
        files.append(file)
    return files


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    """Point each link at its target's place in the site, and fill in the API reference."""
    name = page.file.src_uri
    if name == site_path(NOTEBOOK):
        return markdown
    if name == "api.md":
        markdown += "".join(f"\n\n::: skewd.{public}" for public in public_names(markdown))
    source = DOCS / name if (DOCS / name).exists() else ROOT / name
    return relinked(markdown, source)


def public_names(markdown: str) -> list[str]:
    """Return ``skewd.__all__`` in the order in which a page mentions the names."""
    return sorted(skewd.__all__, key=lambda name: markdown.index(f"`{name}`"))


def site_path(path: Path) -> str:
    """Return where a file or folder of the repository stands among the site's sources."""
    name = path.relative_to(DOCS if path.is_relative_to(DOCS) else ROOT)
    if path.is_dir():
        return (name / "index.md").as_posix()
    if path == NOTEBOOK:
        return name.with_suffix(".md").as_posix()
    return name.as_posix() + (".txt" if path.suffix in PLAIN_TEXT else "")


def relinked(markdown: str, source: Path) -> str:
    """Rewrite the links of the page ``source`` for the site. Broken ones are left for MkDocs to report."""
    folder = posixpath.dirname(site_path(source)) or "."

    def in_site(link: re.Match[str]) -> str:
        target = (source.parent / link[0]).resolve()
        return posixpath.relpath(site_path(target), folder) if target.exists() else link[0]

    return LINK.sub(in_site, markdown)


def targets(path: Path) -> list[Path]:
    """Return the files and folders that a page links to, or the files of a folder."""
    if path.is_dir():
        return sorted(file for file in path.iterdir() if file.is_file())
    links = LINK.findall(path.read_text(encoding="utf-8")) if path.suffix == ".md" else []
    return [target for link in links if (target := (path.parent / link).resolve()).exists()]


def linked_files() -> list[Path]:
    """Return all outside ``docs/`` that links lead to from the README and the manual, directly or in turn."""
    waiting = [ROOT / "README.md", *DOCS.glob("*.md")]
    seen = set(waiting)
    while waiting:
        found = set(targets(waiting.pop())) - seen
        seen |= found
        waiting += found
    return sorted(path for path in seen if not path.is_relative_to(DOCS))


def folder_page(folder: Path) -> str:
    """List a folder's files, as a git host does."""
    links = [f"- [{file.name}]({file.name})" for file in targets(folder)]
    return "\n".join([f"# {folder.relative_to(ROOT).as_posix()}", "", *links])


def notebook_page() -> str:
    """Execute the notebook, and return it with its outputs as Markdown. An error in a cell is raised."""
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    with TemporaryDirectory() as folder:  # for the kernel's sockets, so that it opens no port
        sockets = Config(KernelManager={"transport": "ipc", "ip": f"{folder}/kernel"})
        NotebookClient(
            notebook, config=sockets, timeout=600, resources={"metadata": {"path": DOCS}}
        ).execute()
    blocks = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            blocks.append(relinked(cell.source, NOTEBOOK))
        else:
            blocks.append(f"```python\n{cell.source}\n```")
            blocks += [shown(output.data) for output in cell.outputs if "data" in output]
    blocks.append(f'<a href="{NOTEBOOK.name}" download>Download this notebook</a>')
    return "\n\n".join(blocks)


def shown(output: dict[str, str]) -> str:
    """Return the richest form of a cell's output."""
    if "image/png" in output:
        return f"![The plot of the code above](data:image/png;base64,{output['image/png'].strip()})"
    if "text/html" in output:
        return f'<div class="notebook-output">{output["text/html"]}</div>'
    return f"```text\n{output['text/plain']}\n```"
