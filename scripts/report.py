"""Rebuild the tables and figures from stored results, as ``skewd report`` does.

python scripts/report.py [--results DIR] [--to DIR]
"""

import sys

from skewd.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main(["report", *sys.argv[1:]]))
