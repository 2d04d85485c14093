# `make docs` builds the site. The hook adds the README as its home page, the report, the notebook's outputs and the
# API reference.
site_name: SkewD
site_description: Causal discovery under skewed noise
use_directory_urls: false # so that the pages also open from disk
hooks: [scripts/mkdocs_hook.py]
watch: [README.md, CONTRIBUTING.md]

nav:
  - Start:
      - Home: README.md
      - Installing: install.md
      - Tutorial: tutorial.md
      - Notebook: notebook.md
      - What the figures are worth: evidence.md
      - Upgrading: upgrading.md
  - Experiments:
      - Running experiments: experiments.md
      - Sweeps: sweeps.md
      - MLflow: mlflow.md
      - Data: data.md
      - Clusters: cluster.md
      - How the report is made: report.md
  - Your tables:
      - Commands: commands.md
      - Files: files.md
      - Columns: columns.md
      - Groups and time: rows.md
      - Graphs: graphs.md
      - Effects: effects.md
  - Methods:
      - Methods and assumptions: assumptions.md
      - The paper's model and rules: method.md
      - Solvers: solvers.md
      - SkewD-Auto: pairs.md
      - SkewD-Search: search.md
      - Baselines: baselines.md
      - Performance: performance.md
  - Report: reports/README.md
  - Reference:
      - Python API: api.md
      - Interface and layout: interface.md
      - Contributing: CONTRIBUTING.md

not_in_nav: /reports/*/

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # no web fonts: the site loads nothing from third parties
  palette:
    primary: blue grey
    accent: blue
  features:
    - content.code.copy
    - navigation.footer
    - navigation.tabs
    - search.highlight

extra_css: [theme/extra.css]

markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            docstring_section_style: list
            filters: ["!^_"]
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_source: false
