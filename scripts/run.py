"""Run one experiment, or sweep it, as ``skewd run`` does.

python scripts/run.py experiment=NAME [OVERRIDE ...] [--multirun]
"""

import sys

from skewd.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main(["run", *sys.argv[1:]]))
