"""Run every experiment of the paper and write the report, as ``skewd replicate`` does.

python scripts/replicate.py [scale=full] [OVERRIDE ...]
"""

import sys

from skewd.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main(["replicate", *sys.argv[1:]]))
