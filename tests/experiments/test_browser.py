"""MLflow's pages in a real browser, from the link that `skewd ui` prints."""

import os
import re
import shutil
import subprocess

import pandas as pd
import pytest

from skewd.cli.main import main
from skewd.files import packaged

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
QUIET = ("--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run")
PATIENCE = 60_000  # milliseconds; it only keeps a fault from hanging

pytestmark = pytest.mark.skipif(
    not CHROMIUM and not os.environ.get("SKEWD_REQUIRE_BROWSER"), reason="install Chromium"
)


@pytest.fixture
def page():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
        page = browser.new_page(viewport={"width": 1500, "height": 900})
        page.set_default_timeout(PATIENCE)
        yield page
        browser.close()


def cell(page, run_name, column):
    """Read the list of runs as it is on the screen."""
    row = page.locator(".ag-row").filter(has=page.get_by_role("link", name=run_name, exact=True))
    found = page.locator(f'.ag-row[row-id="{row.first.get_attribute("row-id")}"] [col-id="{column}"]')
    box = found.bounding_box()
    assert 0 < box["x"] < page.viewport_size["width"] - box["width"]
    return found.inner_text()


def test_the_printed_link_leads_to_a_sweep_its_plot_and_a_cell_of_table_5(bench, processes, page):
    port = processes.free_port()
    address = f"http://127.0.0.1:{port}/"
    command = ["ui", "--output", bench.output, "--port", port]
    server = processes.start("skewd", *command, stdout=subprocess.PIPE, text=True)
    link = next(found[0] for line in server.stdout if (found := re.search(r"http://\S+", line)))
    assert "viewStateShareKey" in link  # with nothing run yet, it has loaded the committed results
    processes.end(server)

    sweep = [
        "noise=skew_normal,gaussian",
        "dataset.skew_noise.skewness=3",
        "dataset.skew_noise.n=200",
        "items=4",
    ]
    assert main(["run", *sweep, f"output='{bench.output}'", "engine.workers=1", "--multirun"]) == 0
    server = processes.start("skewd", *command, stdout=subprocess.PIPE, text=True)
    link = next(found[0] for line in server.stdout if (found := re.search(r"http://\S+", line)))
    processes.wait_until(lambda: processes.listens(port), server)
    # MLflow's assistant would look for language models on this machine.
    page.route(lambda url: not url.startswith(address) or "/assistant/" in url, lambda route: route.abort())

    page.goto(link)
    for row in pd.read_csv(bench.summary("csv")).to_dict("records"):
        name = f"noise={row['noise']}: {row['method']} on {row['dataset']}"
        assert float(cell(page, name, "metrics.`accuracy`")) == row["accuracy"]
    page.get_by_role("link", name="Sweep of noise").click()
    page.get_by_text("Show more").click()
    plot = page.locator("img[src*=summary]")
    page.wait_for_function("plot => plot.naturalWidth > 500", arg=plot.element_handle())
    assert page.request.get(plot.evaluate("plot => plot.src")).body() == bench.summary("png").read_bytes()

    page.goto(link)
    page.reload()
    page.get_by_role("link", name="Sweep of noise").wait_for()
    search = page.get_by_placeholder("metrics.rmse")
    search.fill("tags.table_5 = 'true'")
    search.press("Enter")
    page.get_by_text("78 matching runs").wait_for()  # 13 methods on six classes
    run = "SkewD-IT on LSs(1.750)"
    columns = ("metrics.`accuracy`", "metrics.`paper_accuracy`", "params.`method`")
    ours = pd.read_csv(packaged("results", "pairs.csv"), low_memory=False)
    ours = ours.query("method == 'SkewD-IT' and dataset == 'LSs(1.750)'")["score"]
    assert [cell(page, run, column) for column in columns] == [
        f"{100 * (ours > 0).mean():g}",
        "92",
        "SkewD-IT",
    ]
